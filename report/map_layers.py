"""Layers as a printed map needs them."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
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

CROWD = 40  # features in a layer, past which symbols shrink and labels give way to each other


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
    """Short upright labels, so that even a short line gets one. In a crowd, only the longest do."""
    if column is None:
        layer.setLabelsEnabled(False)
        return
    longest = sorted(layer.getFeatures(), key=lambda line: -line.geometry().length())[:CROWD]
    text = f"if($id IN ({','.join(str(line.id()) for line in longest)}), {column}, NULL)"
    label(layer, text, bold=True, gap=1.0, always=layer.featureCount() <= CROWD)
    settings = layer.labeling().settings()
    settings.placement = QgsPalLayerSettings.Placement.AroundPoint
    settings.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
    settings.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    settings.geometryGeneratorEnabled = True
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def is_output(layer: QgsMapLayer, block: Map) -> bool:
    """Whether a layer holds an earlier result, which would be taken for a part of this one."""
    names = set(layer.fields().names()) if isinstance(layer, QgsVectorLayer) else set()
    own = ({column.name for column in sheet.columns} for sheet in block.sheets)
    return any(len(columns) > 3 and columns <= names for columns in own)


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
