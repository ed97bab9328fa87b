"""A line plot drawn with QPainter, for reports and the dock."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from ..core.arrays import Floats
from ..core.messages import Message
from ..i18n import number, translate

_COLOURS = ("#1f5fa8", "#c62828", "#2e7d32", "#8e5a00")
# The lines differ in black and white too.
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DashDotLine)


@dataclass(frozen=True, eq=False)
class Series:
    """One line. Points that are not finite are left out."""

    name: Message | str  # shown where there are several lines
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Plot:
    """Lines over shared axes, whose titles state the units."""

    x_title: Message | str
    y_title: Message | str
    series: Sequence[Series]


def ticks(values: Floats, most: int) -> tuple[list[float], int]:
    """Round values that span the given ones in about ``most`` steps, and the decimals they need.

    >>> ticks(np.array([3.0, 97.0]), 5)
    ([0.0, 20.0, 40.0, 60.0, 80.0, 100.0], 0)
    """
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= 1e-6 * max(abs(low), abs(high)):
        low, high = min(low, 0.0), max(high, 0.0) if low else 1.0
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * 0.999)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [i * step for i in steps], max(0, -math.floor(math.log10(step) + 1e-9))


def draw_plot(painter: QPainter, rect: QRectF, plot: Plot, language: str | None = None) -> None:
    """Draw in the painter's font and pen colour. Every size follows the font's."""
    metrics = QFontMetricsF(painter.font())
    em, ink = metrics.height(), painter.pen().color()
    lines = [np.column_stack([series.x, series.y]) for series in plot.series]
    lines = [line[np.isfinite(line).all(axis=1)] for line in lines]
    points = np.concatenate([np.empty((0, 2)), *lines])
    ys, y_decimals = ticks(points[:, 1], min(6, int(rect.height() / em / 2.5)))
    xs, x_decimals = ticks(points[:, 0], min(10, int(rect.width() / em / 5)))
    y_labels = [number(y, y_decimals, language) for y in ys]
    left = max(metrics.horizontalAdvance(label) for label in y_labels) + em / 2
    foot = 3.6 * em if len(lines) > 1 else 2.4 * em
    area = rect.adjusted(left, 1.7 * em, -1.5 * em, -foot)

    def at(x: float, y: float) -> QPointF:
        return QPointF(
            area.left() + area.width() * (x - xs[0]) / (xs[-1] - xs[0]),
            area.bottom() - area.height() * (y - ys[0]) / (ys[-1] - ys[0]),
        )

    def write(text: str, x: float, middle: float, anchor: float) -> None:
        painter.setPen(ink)
        start = x - anchor * metrics.horizontalAdvance(text)
        painter.drawText(QPointF(start, middle - em / 2 + metrics.ascent()), text)

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    grid = QPen(QColor(ink.red(), ink.green(), ink.blue(), 45), em / 20)
    for y, label in zip(ys, y_labels):
        painter.setPen(grid)
        painter.drawLine(at(xs[0], y), at(xs[-1], y))
        write(label, area.left() - em / 3, at(xs[0], y).y(), 1)
    for x in xs:
        painter.setPen(grid)
        painter.drawLine(at(x, ys[0]), at(x, ys[-1]))
        write(number(x, x_decimals, language), at(x, ys[0]).x(), area.bottom() + 0.7 * em, 0.5)
    write(translate(plot.y_title, language), rect.left(), rect.top() + 0.6 * em, 0)
    write(translate(plot.x_title, language), area.center().x(), area.bottom() + 1.8 * em, 0.5)
    painter.setPen(QPen(ink, em / 18))
    painter.drawRect(area)
    key_x, key_y = area.left(), rect.bottom() - 0.6 * em
    for i, (series, line) in enumerate(zip(plot.series, lines)):
        painter.setPen(QPen(QColor(_COLOURS[i % len(_COLOURS)]), em / 8, _DASHES[i % len(_DASHES)]))
        painter.drawPolyline(QPolygonF([at(x, y) for x, y in line.tolist()]))
        if len(lines) > 1:
            name = translate(series.name, language)
            painter.drawLine(QPointF(key_x, key_y), QPointF(key_x + 1.6 * em, key_y))
            write(name, key_x + 1.9 * em, key_y, 0)
            key_x += 3 * em + metrics.horizontalAdvance(name)
    painter.restore()
