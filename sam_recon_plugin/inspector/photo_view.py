"""One picture with its overlays and outlines. The wheel zooms, dragging pans, a double click fits.

While a tool takes clicks, a right click, a double click or Enter finishes its line, and Escape cancels it.
"""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QPoint, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPixmap, QPolygonF
from qgis.PyQt.QtWidgets import QApplication, QGraphicsItem, QGraphicsScene, QGraphicsView

from ...core.spec.results.photo_listing import Line, ListedPhoto

FOOTPRINT_COLOUR, BOX_COLOUR = QColor("#ffe100"), QColor("#00e5ff")
_COMPARED_COLOUR = QColor("#ff3df2")
_SKETCH_COLOUR, _DOT_PX = QColor("#ffffff"), 7.0
_ZOOM_PER_NOTCH = 1.25
_LARGEST_ZOOM = 16.0


class PhotoView(QGraphicsView):
    clicked = pyqtSignal(float, float)  # in pixels of the picture
    finished = pyqtSignal()
    cancelled = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setScene(QGraphicsScene(self))
        self.setBackgroundBrush(QColor("#202020"))
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.parts: dict[str, QGraphicsItem] = {}
        self._fitted, self._takes_clicks = True, False
        self._sketch: list[QGraphicsItem] = []
        self._pressed_at: QPoint | None = None

    def clear(self) -> None:
        self.parts, self._sketch = {}, []
        self.scene().clear()

    def show_photo(self, photo: ListedPhoto, folder: Path) -> None:
        self.clear()
        for name, file in {"picture": photo.picture, **photo.overlays}.items():
            self.replace_overlay(name, folder / file)
        self.parts["box"] = self._add_lines(photo.box_px, BOX_COLOUR, 1.0)
        self.parts["footprint"] = self._add_lines(photo.footprint_px, FOOTPRINT_COLOUR, 2.0)
        if photo.compared_px:
            self.parts["compared"] = self._add_lines(photo.compared_px, _COMPARED_COLOUR, 2.0)
        self.setSceneRect(QRectF(self.parts["picture"].pixmap().rect()))
        self._fit()

    def replace_overlay(self, name: str, file: Path) -> None:
        if name not in self.parts:
            self.parts[name] = self.scene().addPixmap(QPixmap())
            self.parts[name].setTransformationMode(Qt.TransformationMode.SmoothTransformation)
        # A QPixmap would come from Qt's cache if the file was replaced within the second.
        self.parts[name].setPixmap(QPixmap.fromImage(QImage(str(file))))

    def show_sketch(self, pixels: Line, closed: bool) -> None:
        while self._sketch:
            self.scene().removeItem(self._sketch.pop())
        if pixels:
            line = pixels + pixels[:1] if closed else pixels
            self._sketch = [self._add_lines([line], QColor("black"), 4.0), self._add_lines([line], _SKETCH_COLOUR, 2.0)]
        for x, y in pixels:
            dot = self.scene().addEllipse(-_DOT_PX / 2, -_DOT_PX / 2, _DOT_PX, _DOT_PX, QPen(), _SKETCH_COLOUR)
            dot.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
            dot.setPos(x, y)
            self._sketch.append(dot)
        for item in self._sketch:
            item.setZValue(2)

    def take_clicks(self, taken: bool) -> None:
        self._takes_clicks = taken
        self.viewport().setCursor(Qt.CursorShape.CrossCursor if taken else Qt.CursorShape.OpenHandCursor)

    def show_only(self, names: Collection[str]) -> None:
        for name, item in self.parts.items():
            item.setVisible(name == "picture" or name in names)

    def wheelEvent(self, event: Any) -> None:
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
        zoom, picture = self.transform().m11() * factor, self.sceneRect()
        if zoom * picture.width() <= self.viewport().width() and zoom * picture.height() <= self.viewport().height():
            self._fit()
        elif zoom <= _LARGEST_ZOOM or factor < 1:
            self._fitted = False
            self.scale(factor, factor)

    def mousePressEvent(self, event: Any) -> None:
        self._pressed_at = event.pos()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: Any) -> None:
        super().mouseReleaseEvent(event)
        self.take_clicks(self._takes_clicks)  # Panning has set its own cursor.
        start, self._pressed_at = self._pressed_at, None
        is_click = start is not None and (event.pos() - start).manhattanLength() < QApplication.startDragDistance()
        if not (self._takes_clicks and is_click and self.parts):
            return
        place = self.viewportTransform().inverted()[0].map(QPointF(start) + QPointF(0.5, 0.5))
        if event.button() == Qt.MouseButton.RightButton:
            self.finished.emit()
        elif event.button() == Qt.MouseButton.LeftButton and self.sceneRect().contains(place):
            self.clicked.emit(place.x(), place.y())

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self._takes_clicks:
            self.finished.emit()
        else:
            self._fit()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finished.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._fitted:
            self._fit()

    def _fit(self) -> None:
        self._fitted = True
        self.fitInView(self.sceneRect(), Qt.AspectRatioMode.KeepAspectRatio)

    def _add_lines(self, lines: list[Line], colour: QColor, width_px: float) -> QGraphicsItem:
        path = QPainterPath()
        for line in lines:
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line]))
        pen = QPen(colour, width_px)
        pen.setCosmetic(True)
        item = self.scene().addPath(path, pen)
        item.setZValue(1)
        return item
