"""The incidents' layer. CSV and workbooks are read from the file, whatever QGIS made of them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Optional

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ..core.batch.grid import DELIMITED, Chosen, Line, Stored, from_sheets, from_text
from ..core.errors import InputError
from ..core.intake.layer import Crs
from ..core.messages import msg
from ..core.progress import Progress
from ..layers.read.crs import describe
from ..layers.read.source import Source
from .call import Call
from .parameters import Parameter

_WORKBOOKS = {".xlsx": "XLSX", ".xlsm": "XLSX", ".ods": "ODS", ".xls": "XLS"}


@dataclass(frozen=True)
class CoordinateSystem(Parameter[Optional[Crs]]):
    """None where not given."""

    def create(self, title: str) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterCrs(self.name, title)

    def read(self, call: Call) -> Crs | None:
        return describe(call.algorithm.parameterAsCrs(call.parameters, self.name, call.context))


def parse_crs(text: str) -> Crs | None:
    """A CRS from WKT or from a code such as EPSG:4326."""
    return describe(QgsCoordinateReferenceSystem(text if text[:5] == "EPSG:" else f"WKT:{text}"))


class IncidentSource:
    """Make it in ``gather``, and read it in ``compute``.

    QGIS takes a title for the header, and Windows-1251 for UTF-8. A layer with a filter, edits or
    added fields is still read as QGIS shows it, since the file holds something else.
    """

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.source, self.crs = Source(layer), describe(layer.crs())
        self.path: Path | None = None
        own_fields = layer.fields().count() == layer.dataProvider().fields().count()
        as_saved = own_fields and not (layer.subsetString() or layer.isModified())
        if layer.providerType() == "ogr" and as_saved:
            place = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
            path, self.sheet = Path(place["path"]), place.get("layerName") or None
            if path.suffix.lower() in (*DELIMITED, *_WORKBOOKS) and path.is_file():
                self.path = path

    def read(self, chosen: Chosen, progress: Progress) -> Stored:
        """The rows as they are stored."""
        path = self.path
        if path is None:
            return Stored(self.source.read(progress))
        try:
            if path.suffix.lower() in DELIMITED:
                stored = from_text(path.stem, path.read_bytes(), chosen)
            else:
                stored = from_sheets(path.stem, _sheets(path, self.sheet), chosen)
        except (OSError, RuntimeError) as error:  # GDAL's are RuntimeError
            text = msg("Can't read {path}: {reason}.", path=str(path), reason=str(error))
            raise InputError(text) from error
        return replace(stored, layer=replace(stored.layer, crs=self.crs))


@contextmanager
def _as_plain_cells(driver: str) -> Iterator[None]:
    options = {f"OGR_{driver}_HEADERS": "DISABLE", f"OGR_{driver}_FIELD_TYPES": "STRING"}
    before = {name: gdal.GetThreadLocalConfigOption(name, None) for name in options}
    try:
        for name, value in options.items():
            gdal.SetThreadLocalConfigOption(name, value)
        yield
    finally:
        for name, value in before.items():
            gdal.SetThreadLocalConfigOption(name, value)


def _sheets(path: Path, wanted: str | None) -> dict[str, list[Line]]:
    driver = _WORKBOOKS[path.suffix.lower()]
    with _as_plain_cells(driver):
        book = gdal.OpenEx(str(path), gdal.OF_VECTOR, [driver])
        if book is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        sheets = map(book.GetLayer, range(book.GetLayerCount()))
        return {s.GetName(): _lines(s) for s in sheets if wanted in (None, s.GetName())}


def _lines(sheet: Any) -> list[Line]:
    return [(row.GetFID(), [*map(row.GetField, range(row.GetFieldCount()))]) for row in sheet]
