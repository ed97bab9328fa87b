"""The style of the problems that a check finds."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument

from ...core.check import problems_qml
from ...i18n import language, translate


def _problems(layer: QgsVectorLayer) -> None:
    document = QDomDocument()
    document.setContent(problems_qml(translate, language()))
    part = QgsMapLayer.StyleCategory
    layer.importNamedStyle(document, part.Symbology | part.Labeling | part.MapTips)


STYLES = {"problems": _problems}
