"""The map tool that puts the damage on a pipe."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor, QCursor

REACH_PX = 14
_MOST_CANDIDATES = 2000  # under the cursor; more means that a whole city fits in a few pixels


class DamageTool(QgsMapTool):
    """Previews the pipe under the cursor, and snaps a click to it."""

    picked = pyqtSignal(QgsPointXY)  # in the map's CRS
    menuWanted = pyqtSignal(QPoint)  # noqa: N815 - Qt's style

    def __init__(self, canvas: QgsMapCanvas, pipes: Callable[[], QgsVectorLayer | None]) -> None:
        super().__init__(canvas)
        self.setCursor(QCursor(Qt.CursorShape.CrossCursor))
        self._pipes = pipes
        self._preview: list[QgsRubberBand | QgsVertexMarker] = []
        self._cursor = QgsPointXY()
        # A slow data source is asked once the cursor rests, not at every pixel.
        self._rest = QTimer(self, singleShot=True, interval=25, timeout=self._show_preview)

    def activate(self) -> None:
        super().activate()
        self.canvas().installEventFilter(self)

    def deactivate(self) -> None:
        self.canvas().removeEventFilter(self)
        self.clear()
        super().deactivate()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.clear()
        return False

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        self._cursor = event.mapPoint()
        self._rest.start()

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        self.clear()
        if event.button() == Qt.MouseButton.RightButton:
            self.menuWanted.emit(event.pixelPoint())
        elif event.button() == Qt.MouseButton.LeftButton:
            nearest = self._nearest(event.mapPoint())
            self.picked.emit(nearest[1] if nearest else event.mapPoint())

    def clear(self) -> None:
        """Take the preview off the map."""
        self._rest.stop()
        for item in self._preview:
            self.canvas().scene().removeItem(item)
        self._preview = []

    def _show_preview(self) -> None:
        self.clear()
        nearest = self._nearest(self._cursor)
        if nearest is None:
            return
        pipe, point = nearest
        band = QgsRubberBand(self.canvas(), pipe.type())
        band.setToGeometry(pipe, None)
        band.setColor(QColor(255, 193, 7, 170))
        band.setWidth(6)
        marker = QgsVertexMarker(self.canvas())
        marker.setCenter(point)
        marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        marker.setColor(QColor("black"))
        marker.setPenWidth(2)
        self._preview = [band, marker]

    def _nearest(self, point: QgsPointXY) -> tuple[QgsGeometry, QgsPointXY] | None:
        """The nearest pipe within reach and the point on it, in the map's CRS."""
        layer = self._pipes()
        if layer is None:
            return None
        reach = REACH_PX * self.canvas().mapUnitsPerPixel()
        crs = self.canvas().mapSettings().destinationCrs()
        to_map = QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance())
        around = QgsRectangle.fromCenterAndSize(point, 2 * reach, 2 * reach)
        best, nearest = reach**2, None
        try:
            request = QgsFeatureRequest(self.toLayerCoordinates(layer, around))
            request.setFlags(QgsFeatureRequest.Flag.ExactIntersect)
            for feature in layer.getFeatures(request.setNoAttributes().setLimit(_MOST_CANDIDATES)):
                pipe = feature.geometry()
                pipe.transform(to_map)
                squared, on_pipe, *_ = pipe.closestSegmentWithContext(point)
                if 0 <= squared <= best:
                    best, nearest = squared, (pipe, on_pipe)
        except QgsCsException:  # the cursor is outside the area of the layer's CRS
            return None
        return nearest
