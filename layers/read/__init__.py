"""QGIS layers as core tables. Take a snapshot on the main thread; read it on any."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsFeatureSource

from ...core.errors import InputError
from ...core.intake.assembly import assemble, place
from ...core.intake.geometry import to_table
from ...core.intake.layer import Crs
from ...core.messages import Message, msg
from ...core.progress import Progress, silent, stage
from ...core.tables import Dataset, Role, Table
from .crs import describe, frame_of, transform
from .source import Source

__all__ = ["PointSnapshot", "Snapshot", "frame_of", "preview", "snapshot", "snapshot_points"]


@dataclass(frozen=True)
class Snapshot:
    """A network's layers, with the filters and unsaved edits that they had when it was taken."""

    sources: Mapping[Role, Source]
    context: QgsCoordinateTransformContext

    def read(self, progress: Progress = silent) -> Dataset:
        """Read every feature. It touches no layer, so it may run in the background."""
        total = sum(source.count for source in self.sources.values()) or 1
        done, layers = 0, {}
        for role, source in self.sources.items():
            layers[role] = source.read(stage(progress, done / total, (done + source.count) / total))
            done += source.count
        dataset = assemble(layers, partial(transform, self.context))
        progress(1.0)
        return dataset


@dataclass(frozen=True)
class PointSnapshot:
    """A further layer of points, such as incidents."""

    source: Source
    context: QgsCoordinateTransformContext

    def read(
        self, network: Dataset, progress: Progress = silent
    ) -> tuple[Table, tuple[Message, ...]]:
        """The points in the network's CRS, and what was assumed. The table's role means nothing."""
        own = QgsCoordinateReferenceSystem.fromWkt(network.frame.crs)
        return place(
            self.source.read(progress),
            network.tables[Role.PIPES],
            describe(own) or Crs(network.frame),
            partial(transform, self.context),
        )


def snapshot(
    layers: Mapping[Role, QgsFeatureSource], transform_context: QgsCoordinateTransformContext
) -> Snapshot:
    """Freeze vector layers or feature sources. No feature is read yet."""
    if layers.get(Role.PIPES) is None:
        raise InputError(msg("Choose the layer of pipes."))
    sources = {role: Source(layer) for role, layer in layers.items() if layer is not None}
    return Snapshot(sources, QgsCoordinateTransformContext(transform_context))


def snapshot_points(
    layer: QgsFeatureSource, transform_context: QgsCoordinateTransformContext
) -> PointSnapshot:
    """Freeze one layer of points."""
    return PointSnapshot(Source(layer), QgsCoordinateTransformContext(transform_context))


def preview(layer: QgsFeatureSource, role: Role, rows: int = 20) -> Table:
    """The first rows of a layer, with the geometry in its own CRS."""
    return to_table(Source(layer, limit=rows).read(silent), role)[0]
