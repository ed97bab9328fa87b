"""Logos and plots as pictures."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QBuffer, QIODevice, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QImage, QImageReader, QPainter

from ..core.errors import InputError
from ..core.messages import msg
from .plot import Plot, draw_plot
from .proof import WIDTH_MM, Picture
from .typeface import font

DPI = 254
PIXELS_PER_MM = DPI / 25.4
_LOGO_MM = (60, 16)
_CHART_MM = (WIDTH_MM, 42)
_LARGEST_PNG = 700_000  # bytes; a larger one is a photograph, such as a satellite basemap


def _encoded(image: QImage, kind: str, quality: int = -1) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, kind, quality)
    return bytes(buffer.data())


def pixels(width_mm: float, height_mm: float) -> QSize:
    """The size of a picture."""
    return QSize(round(width_mm * PIXELS_PER_MM), round(height_mm * PIXELS_PER_MM))


def paper(size: QSize) -> QImage:
    """A white image."""
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    return image


def picture(role: str, image: QImage, pixels_per_mm: float = PIXELS_PER_MM) -> Picture:
    """An image on white paper."""
    opaque = paper(image.size())
    painter = QPainter(opaque)
    painter.drawImage(opaque.rect(), image)
    painter.end()
    data = _encoded(opaque, "PNG")
    if len(data) > _LARGEST_PNG:
        data = _encoded(opaque, "JPEG", 88) or data
    return Picture(role, data, image.width() / pixels_per_mm, image.height() / pixels_per_mm)


def logo(path: str) -> Picture:
    """A company's logo, in any format that Qt reads."""
    reader = QImageReader(path)
    reader.setDecideFormatFromContent(True)
    box = pixels(*_LOGO_MM) * 2
    reader.setScaledSize(reader.size().scaled(box, Qt.AspectRatioMode.KeepAspectRatio))
    image = reader.read() if Path(path).is_file() else QImage()
    if image.isNull():
        raise InputError(
            msg("The logo “{path}” can't be read. Choose a PNG, JPEG or SVG file.", path=path)
        )
    return picture("logo", image, 2 * PIXELS_PER_MM)


def chart(plot: Plot, language: str) -> Picture:
    """A plot across the page."""
    image = paper(pixels(*_CHART_MM))
    painter = QPainter(image)
    try:
        painter.setFont(font(9, dots_per_mm=PIXELS_PER_MM))
        painter.setPen(QColor("black"))
        draw_plot(painter, QRectF(image.rect()), plot, language)
    finally:
        painter.end()
    return picture("chart", image)
