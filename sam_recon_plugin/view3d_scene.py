"""Where a 3D view opens, on every version of QGIS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsProject,
    QgsReferencedRectangle,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QPoint, QRect, QSize

from ..bridge.saved_view import Target

VIEW_NAME = "SAM Recon 3D"
_SMALLEST = QSize(640, 440)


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
