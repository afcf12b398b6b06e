"""Opens the plugin's 3D map view, and aims it at buildings."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QWidget

from ..bridge.compatibility import set_project_terrain
from ..bridge.saved_view import GROUND_ERROR_M, HEADING_DEG, PITCH_DEG, Target
from ..bridge.translation import tr
from .compatibility import VERSION
from .ground import ground_of
from .view3d_restored import restore_view
from .view3d_scene import (
    VIEW_NAME,
    finish_deleting,
    over_the_map,
    project_extent,
)

_GROUND = "sam_recon_ground"


class No3DError(Exception):
    """This QGIS cannot show the view."""


def aim_open_view(iface: Any, target: Target, ground: str) -> QgsCoordinateReferenceSystem | None:
    """Gives the CRS of the scene, or None unless a view is open that holds the target and was made on this `ground`.

    A view's terrain cannot safely be changed, so other ground needs a new view.
    """
    crs = iface.mapCanvas().mapSettings().destinationCrs()
    for scene in _scenes(iface) if VERSION >= 33000 else ():
        settings = scene.mapSettings()
        is_ours = settings.property(_GROUND) == ground and settings.crs() == crs
        if is_ours and settings.extent().contains(target.seen_in(crs).extent):
            return _aim(settings, scene.cameraController(), target)
    return None


def show_in_3d(iface: Any, target: Target, ground: str = "") -> QgsCoordinateReferenceSystem:
    """Opens a new view, and gives the CRS of its scene. `ground` is a name by which `aim_open_view` knows it."""
    try:
        import qgis._3d  # noqa: F401 - Until it is imported, 3D objects reach Python as plain QObjects.
    except ImportError:
        raise No3DError(tr("This QGIS was built without 3D views.")) from None
    if VERSION < 32400:
        restore_view(iface, target)
        return target.crs
    if iface.mapCanvas().mapSettings().destinationCrs().isGeographic():
        problem = tr("A 3D view needs a projected CRS. Set the project's CRS to {crs}.")
        raise No3DError(problem.format(crs=target.crs.userFriendlyIdentifier()))
    target = target.seen_in(iface.mapCanvas().mapSettings().destinationCrs())
    if VERSION < 33000:
        _open_from_above(iface, target)
        return target.crs
    with _without_identify_panel(iface):
        settings, camera = _new_view(iface, target)
    settings.setProperty(_GROUND, ground)
    return _aim(settings, camera, target)


def _aim(settings: Any, camera: Any, target: Target) -> QgsCoordinateReferenceSystem:
    for window in _windows():
        window.raise_()
    target = target.seen_in(settings.crs())
    camera.setLookingAtPoint(settings.mapToWorldCoordinates(target.centre), target.distance, PITCH_DEG, HEADING_DEG)
    return target.crs


def _new_view(iface: Any, target: Target) -> tuple[Any, Any]:
    if VERSION >= 33600:
        place = next((window.geometry() for window in _windows()), over_the_map(iface))
        iface.closeMapCanvas3D(VIEW_NAME)
        finish_deleting()
        QgsProject.instance().viewsManager().remove3DView(VIEW_NAME)  # A closed one keeps its name taken.
        with project_extent(target), _project_terrain(target):
            view = iface.createNewMapCanvas3D(VIEW_NAME)
        for window in _windows():
            window.setGeometry(place)
    else:
        others = _scenes(iface)
        _trigger_new_view(iface, target)
        view = next((scene for scene in _scenes(iface) if scene not in others), None)
    if view is None:
        raise No3DError(tr("QGIS did not open a 3D view."))
    settings = view.mapSettings()
    if hasattr(settings, "terrainSettings"):
        terrain = settings.terrainSettings().clone()
        terrain.setMaximumGroundError(GROUND_ERROR_M)
        settings.setTerrainSettings(terrain)
    else:
        settings.setMaxTerrainGroundError(GROUND_ERROR_M)
    finish_deleting()
    return settings, view.cameraController()


@contextmanager
def _without_identify_panel(iface: Any) -> Iterator[None]:
    """In QGIS 3.44 a 3D view brings up an empty Identify Results, which pushes the dock's table out of sight."""
    window, name = iface.mainWindow(), "IdentifyResultsDock"
    existed = window.findChild(QDockWidget, name) is not None
    docks = [dock for dock in window.findChildren(QDockWidget) if dock.isVisible() and not dock.isFloating()]
    widths = {dock: dock.width() for dock in docks}
    yield
    if not existed and (panel := window.findChild(QDockWidget, name)) is not None:
        panel.hide()
        docks = [dock for dock in docks if not sip.isdeleted(dock)]
        window.resizeDocks(docks, [widths[dock] for dock in docks], Qt.Orientation.Horizontal)


def _windows() -> list[QWidget]:
    """That of the plugin's view, unless it is docked."""
    return [
        window for window in QApplication.topLevelWidgets() if window.isVisible() and window.windowTitle() == VIEW_NAME
    ]


def _scenes(iface: Any) -> list[Any]:
    if VERSION >= 33600:
        return iface.mapCanvases3D()
    from qgis._3d import Qgs3DMapScene

    return list(Qgs3DMapScene.openScenes().values())


def _open_from_above(iface: Any, target: Target) -> None:
    """QGIS 3.24 to 3.28 give Python no hold on a view. A new one starts as high above 0 as the map is wide."""
    side = max(target.roof_z, 0) + target.distance
    iface.mapCanvas().setExtent(QgsRectangle.fromCenterAndSize(target.extent.center(), side, side))
    iface.mapCanvas().refresh()
    _trigger_new_view(iface, target)


def _trigger_new_view(iface: Any, target: Target) -> None:
    with project_extent(target), _project_terrain(target) if VERSION >= 32600 else nullcontext():
        iface.mainWindow().findChild(QObject, "mActionNew3DMapCanvas").trigger()


@contextmanager
def _project_terrain(target: Target) -> Iterator[None]:
    """A new scene takes the project's terrain. One that the user has chosen there stays."""
    elevation = QgsProject.instance().elevationProperties()
    before = elevation.terrainProvider().clone()
    if before.type() == "flat":
        set_project_terrain(QgsProject.instance(), ground_of(target))
    try:
        yield
    finally:
        elevation.setTerrainProvider(before)
