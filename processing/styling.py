"""Styles for an algorithm's output layers, wherever they were sent."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ..core.sheets import Sheet
from ..i18n import translate
from ..layers.compat import store_style
from ..layers.output import dress


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    """Styles a layer once QGIS has loaded it, over any default style."""

    # QGIS holds only the C++ half of a post-processor, and may call it after the algorithm is gone.
    waiting: set[_Dresser] = set()

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet = sheet
        self.waiting.add(self)

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        dress(layer, self.sheet)
        self.waiting.discard(self)


def style_output(destination: str, sheet: Sheet, context: QgsProcessingContext) -> None:
    """Style a memory layer now, a GeoPackage inside its file, and any layer as it is loaded."""
    if (layer := context.temporaryLayerStore().mapLayer(destination)) is not None:
        dress(layer, sheet)
    elif destination.split("|")[0].lower().endswith(".gpkg"):
        layer = QgsVectorLayer(destination, translate(sheet.title), "ogr")
        if layer.isValid():
            dress(layer, sheet)
            store_style(layer)
    if context.willLoadLayerOnCompletion(destination):
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(_Dresser(sheet))
