"""What a 3D view looks at and where it opens, on every version of QGIS."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProject,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVector3D,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QPoint, QRect, QSize

from .project_folder import Outcome

VIEW_NAME = "SAM Recon 3D"
PITCH_DEG, HEADING_DEG = 58.0, 25.0
GROUND_ERROR_M = 0.05  # fine enough to drape an orthophoto sharply
_SURROUNDINGS_M = 150.0
_DISTANCE_RADII = 2.8
_SMALLEST = QSize(640, 440)


@dataclass(frozen=True)
class Target:
    """What to look at."""

    extent: QgsRectangle
    crs: QgsCoordinateReferenceSystem
    ground_z: float
    roof_z: float

    @classmethod
    def around(cls, outcomes: Sequence[Outcome]) -> Target:
        extent = QgsRectangle(outcomes[0].outline.boundingBox())
        for outcome in outcomes:
            extent.combineExtentWith(outcome.outline.boundingBox())
        heights = [z for outcome in outcomes for z in (outcome.ground_z, outcome.roof_z) if z is not None]
        return cls(extent, outcomes[0].crs, min(heights, default=0.0), max(heights, default=0.0))

    def seen_in(self, crs: QgsCoordinateReferenceSystem) -> Target:
        extent = QgsCoordinateTransform(self.crs, crs, QgsProject.instance()).transformBoundingBox(self.extent)
        return Target(extent, crs, self.ground_z, self.roof_z)

    @property
    def centre(self) -> QgsVector3D:
        middle = self.extent.center()
        return QgsVector3D(middle.x(), middle.y(), (2 * self.ground_z + self.roof_z) / 3)

    @property
    def distance(self) -> float:
        diagonal = math.hypot(self.extent.width(), self.extent.height(), 1.5 * (self.roof_z - self.ground_z))
        return max(_DISTANCE_RADII * diagonal / 2, 20.0)

    @property
    def scene(self) -> QgsRectangle:
        return self.extent.buffered(_SURROUNDINGS_M)


def finish_deleting() -> None:
    """A terrain that is gone leaves its tile loaders for later. One that got its heights first would crash QGIS."""
    for _ in ("view", "terrain", "loaders"):  # Each may leave the next for later.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def over_the_map(iface: Any) -> QRect:
    """Where a new view goes: clear of the panels, and with room for its title bar."""
    canvas = iface.mapCanvas()
    place = QRect(canvas.mapToGlobal(QPoint(0, 0)), canvas.size()).adjusted(12, 44, -12, -12)
    return QRect(place.topLeft(), place.size().expandedTo(_SMALLEST))


@contextmanager
def project_extent(target: Target) -> Iterator[None]:
    """A new scene covers the whole project, which a web basemap makes the whole world."""
    project = QgsProject.instance()
    before = project.viewSettings().presetFullExtent()
    project.viewSettings().setPresetFullExtent(QgsReferencedRectangle(target.scene, target.crs))
    try:
        yield
    finally:
        project.viewSettings().setPresetFullExtent(before)
