"""The strip under a map: its legend and scale bar."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from qgis.core import QgsExpressionContextUtils, QgsRenderContext, QgsSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import QPointF, QRectF, QSize
from qgis.PyQt.QtGui import QColor, QFontMetricsF, QPainter, QPen

from ..core.messages import msg
from ..i18n import translate
from .document import figure
from .pictures import PIXELS_PER_MM, paper, picture, pixels
from .proof import WIDTH_MM, Picture
from .typeface import font

_MM = PIXELS_PER_MM
_ROW, _KEY, _SCALE = 5.0 * _MM, 7.5 * _MM, 44.0 * _MM


def _entries(layer: QgsVectorLayer) -> Iterator[tuple[QgsSymbol, str]]:
    """The symbols that some feature is drawn with, and their labels."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    renderer.startRender(context, layer.fields())
    used = set()
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        used |= set(renderer.legendKeysForFeature(feature, context))
    renderer.stopRender(context)
    for item in renderer.legendSymbolItems():
        if item.symbol() and item.ruleKey() in used:
            yield item.symbol().clone(), item.label() or layer.name()


def scale_length_m(most_m: float) -> float:
    """The longest round length within a limit.

    >>> scale_length_m(730.0), scale_length_m(199.0)
    (500.0, 100.0)
    """
    power = 10.0 ** math.floor(math.log10(most_m))
    return next(factor * power for factor in (5, 2, 1) if factor * power <= most_m)


def _draw_scale(painter: QPainter, metres_per_mm: float, language: str) -> None:
    length = scale_length_m(34 * metres_per_mm)
    span = length / metres_per_mm * _MM
    left = WIDTH_MM * _MM - span - 7 * _MM
    for half, colour in enumerate(("black", "white")):
        painter.setBrush(QColor(colour))
        painter.drawRect(QRectF(left + half * span / 2, 1.5 * _MM, span / 2, 1.2 * _MM))
    for x, text in ((left, "0"), (left + span, msg("{length} m", length=figure(length)))):
        label = translate(text, language)
        width = QFontMetricsF(painter.font()).horizontalAdvance(label)
        painter.drawText(QPointF(x - width / 2, 5.7 * _MM), label)


def legend(layers: Iterable[QgsVectorLayer], metres_per_mm: float, language: str) -> Picture:
    """As many rows as the entries need."""
    lettering = font(8.5, dots_per_mm=_MM)
    placed, x, y = [], 0.0, 0.7 * _MM
    for symbol, label in (entry for layer in layers for entry in _entries(layer)):
        width = _KEY + QFontMetricsF(lettering).horizontalAdvance(label) + 4 * _MM
        if x and x + width > WIDTH_MM * _MM - _SCALE:
            x, y = 0.0, y + _ROW
        placed.append((symbol, label, x, y))
        x += width
    image = paper(pixels(WIDTH_MM, max((y + _ROW) / _MM, 6.5)))
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(lettering)
    painter.setPen(QPen(QColor("black"), 0.15 * _MM))
    context = QgsRenderContext.fromQPainter(painter)
    context.setScaleFactor(0.7 * _MM)
    for symbol, label, x, y in placed:
        painter.drawText(QPointF(x + _KEY, y + 0.7 * _ROW), label)
        painter.save()
        painter.translate(x, y)
        symbol.drawPreviewIcon(painter, QSize(round(_KEY - 1.8 * _MM), round(_ROW)), context)
        painter.restore()
    _draw_scale(painter, metres_per_mm, language)
    painter.end()
    return picture("legend", image)
