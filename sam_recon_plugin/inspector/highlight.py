"""The current photo on the map: the ground that it covers, its camera, and its line of sight to the building."""

from __future__ import annotations

from contextlib import suppress

from qgis.core import QgsCoordinateReferenceSystem, QgsCsException, QgsGeometry, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...core.spec.results.photo_listing import ListedPhoto, Listing
from ..compatibility import LINE, POINT, POLYGON
from .photo_view import FOOTPRINT_COLOUR

_PHOTO_COLOUR = QColor("#e6007e")


class Highlight:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.bands: dict[str, QgsRubberBand] = {}

    def show(self, listing: Listing, photo: ListedPhoto) -> None:
        self.clear()
        crs = QgsCoordinateReferenceSystem(listing.crs)
        building, camera = QgsGeometry.fromWkt(listing.outline), QgsPointXY(*photo.camera[:2])
        shapes = {
            "coverage": (POLYGON, QgsGeometry.fromPolygonXY([[QgsPointXY(x, y) for x, y in photo.coverage]])),
            "building": (POLYGON, building),
            "sight": (LINE, QgsGeometry.fromPolylineXY([camera, building.centroid().asPoint()])),
            "camera": (POINT, QgsGeometry.fromPointXY(camera)),
        }
        for name, (kind, shape) in shapes.items():
            band = self.bands[name] = QgsRubberBand(self._canvas, kind)
            band.setStrokeColor(FOOTPRINT_COLOUR if name == "building" else _PHOTO_COLOUR)
            band.setFillColor(_PHOTO_COLOUR if name == "camera" else QColor(0, 0, 0, 0))
            band.setWidth(2)
            band.setIconSize(12)
            with suppress(QgsCsException):  # The map's CRS does not reach there.
                band.setToGeometry(shape, crs)
        self.bands["sight"].setLineStyle(Qt.PenStyle.DashLine)

    def zoom(self) -> None:
        shapes = [band.asGeometry() for band in self.bands.values() if band.numberOfVertices()]
        if shapes:
            extent = shapes[0].boundingBox()
            for shape in shapes:
                extent.combineExtentWith(shape.boundingBox())
            self._canvas.setExtent(extent.scaled(1.15))
            self._canvas.refresh()

    def clear(self) -> None:
        while self.bands:
            band = self.bands.popitem()[1]
            if not sip.isdeleted(band):
                self._canvas.scene().removeItem(band)
                sip.delete(band)
