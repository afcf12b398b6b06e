"""One picture with its overlays and outlines. The wheel zooms, dragging pans, a double click fits."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QPolygonF
from qgis.PyQt.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView

from ...core.spec.results.photo_listing import Line, ListedPhoto

FOOTPRINT_COLOUR, BOX_COLOUR = QColor("#ffe100"), QColor("#00e5ff")
_COMPARED_COLOUR = QColor("#ff3df2")
_ZOOM_PER_NOTCH = 1.25
_LARGEST_ZOOM = 16.0


class PhotoView(QGraphicsView):
    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setBackgroundBrush(QColor("#202020"))
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.parts: dict[str, QGraphicsItem] = {}
        self._fitted = True

    def clear(self) -> None:
        self.parts = {}
        self.scene().clear()

    def show_photo(self, photo: ListedPhoto, folder: Path) -> None:
        self.clear()
        for name, file in {"picture": photo.picture, **photo.overlays}.items():
            self.parts[name] = self.scene().addPixmap(QPixmap(str(folder / file)))
            self.parts[name].setTransformationMode(Qt.TransformationMode.SmoothTransformation)
        self.parts["box"] = self._add_lines(photo.box_px, BOX_COLOUR, 1.0)
        self.parts["footprint"] = self._add_lines(photo.footprint_px, FOOTPRINT_COLOUR, 2.0)
        if photo.compared_px:
            self.parts["compared"] = self._add_lines(photo.compared_px, _COMPARED_COLOUR, 2.0)
        self.setSceneRect(QRectF(self.parts["picture"].pixmap().rect()))
        self._fit()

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

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self._fit()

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
        return self.scene().addPath(path, pen)
