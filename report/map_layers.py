"""Layers as a printed map needs them."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMapSettings,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRectangle,
    QgsRenderContext,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from .. import i18n
from ..layers.output import memory_layer
from ..layers.symbols import label
from .document import Map

CROWD = 40  # features in a layer, past which symbols shrink and only the longest are labelled


def styled(block: Map, language: str) -> dict[str, QgsVectorLayer]:
    """The map's own layers, by the names of their sheets."""
    crs = QgsCoordinateReferenceSystem.fromWkt(block.crs)
    with i18n.speaking(language):  # styles take their legends and labels from it
        layers = {sheet.name: memory_layer(sheet, crs) for sheet in block.sheets if len(sheet)}
    for name, layer in layers.items():
        if layer.featureCount() > CROWD:
            _shrink(layer, max((CROWD / layer.featureCount()) ** 0.4, 0.3))
        if name in block.labels:
            _relabel(layer, block.labels[name])
    return layers


def _shrink(layer: QgsVectorLayer, factor: float) -> None:
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        if isinstance(symbol, QgsMarkerSymbol):
            symbol.setSize(factor * symbol.size())
        elif isinstance(symbol, QgsLineSymbol):
            symbol.setWidth(factor * symbol.width())


def _relabel(layer: QgsVectorLayer, column: str | None) -> None:
    """Short upright labels, for as many of the longest lines as there is room for."""
    if column is None:
        layer.setLabelsEnabled(False)
        return
    longest = sorted(layer.getFeatures(), key=lambda line: -line.geometry().length())[:CROWD]
    text = f"if($id IN ({','.join(str(line.id()) for line in longest)}), {column}, NULL)"
    label(layer, text, bold=True, gap=1.0)
    settings = layer.labeling().settings()
    settings.priority = 10
    settings.placement = QgsPalLayerSettings.Placement.AroundPoint
    settings.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
    settings.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    settings.geometryGeneratorEnabled = True
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def step_aside(layer: QgsVectorLayer, view: QgsMapSettings, signs: Sequence[QgsRectangle]) -> None:
    """Move the labels of lines whose middle is under a sign far enough to find room beside it."""
    covered = []
    for line in layer.getFeatures():
        middle = line.geometry().interpolate(line.geometry().length() / 2)
        if not middle.isNull():
            spot = view.layerToMapCoordinates(layer, middle.asPoint())
            covered += [str(line.id())] * any(sign.contains(spot) for sign in signs)
    if covered:
        settings = layer.labeling().settings()
        gap = QgsProperty.fromExpression(f"if($id IN ({','.join(covered)}), 3.6, NULL)")
        settings.dataDefinedProperties().setProperty(
            QgsPalLayerSettings.Property.LabelDistance, gap
        )
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def grey(layer: QgsMapLayer) -> QgsMapLayer:
    """A copy of a layer that is in no project, and so has a random style."""
    if not isinstance(layer, QgsVectorLayer) or not layer.isSpatial():
        return layer
    copy = layer.clone()
    symbol = QgsSymbol.defaultSymbol(copy.geometryType())
    symbol.setColor(QColor("#666666"))
    if hasattr(symbol, "setSize"):
        symbol.setSize(1.1)
    copy.setRenderer(QgsSingleSymbolRenderer(symbol))
    copy.setLabelsEnabled(False)
    return copy
