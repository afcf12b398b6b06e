"""The 3D view of QGIS 3.22, which Python cannot reach. QGIS is asked to restore one, as it does from a project file."""

from __future__ import annotations

from typing import Any

from qgis._3d import Qgs3DMapSettings, QgsDirectionalLightSettings
from qgis.core import QgsProject, QgsReadWriteContext, QgsVector3D
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Q_ARG, QMetaObject, Qt
from qgis.PyQt.QtWidgets import QDockWidget, QWidget
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from .ground import level_ground
from .view3d_scene import (
    GROUND_ERROR_M,
    HEADING_DEG,
    PITCH_DEG,
    VIEW_NAME,
    Target,
    finish_deleting,
    over_the_map,
    project_extent,
)


def restore_view(iface: Any, target: Target) -> None:
    """An open view is replaced by one in the same place."""
    window = iface.mainWindow()
    document = QDomDocument()
    views = _child(document, _child(document, document, "qgis"), "mapViewDocks3D")
    view = _child(document, views, "view", name=VIEW_NAME, **_take_place(iface))
    settings = _settings(iface, target)
    view.appendChild(settings.writeXml(document, QgsReadWriteContext()))
    centre = settings.mapToWorldCoordinates(target.centre)
    _child(
        document,
        view,
        "camera",
        x=centre.x(),
        y=centre.z(),
        elev=centre.y(),
        dist=target.distance,
        pitch=PITCH_DEG,
        yaw=HEADING_DEG,
    )
    with project_extent(target):
        QMetaObject.invokeMethod(
            window, "readProject", Qt.ConnectionType.DirectConnection, Q_ARG("QDomDocument", document)
        )


def _take_place(iface: Any) -> dict[str, int]:
    """Close the open view, and say where it was."""
    window, sides = iface.mainWindow(), ("x", "y", "width", "height")
    dock = next((dock for dock in window.findChildren(QDockWidget) if dock.findChild(QWidget, VIEW_NAME)), None)
    if dock is None:
        area = int(Qt.DockWidgetArea.RightDockWidgetArea)
        return {**dict(zip(sides, over_the_map(iface).getRect())), "floating": 1, "area": area}
    place = dict(zip(sides, dock.geometry().getRect()))
    place.update(floating=int(dock.isFloating()), area=int(window.dockWidgetArea(dock)))
    dock.close()
    sip.delete(dock)
    finish_deleting()
    return place


def _settings(iface: Any, target: Target) -> Qgs3DMapSettings:
    # Reading is the only way to give them a terrain.
    document, scene = QDomDocument(), target.scene
    root = _child(document, document, "qgis3d")
    terrain = {
        "type": "dem",
        "layer": level_ground(scene, target.crs, target.ground_z).id(),
        "resolution": 4,
        "skirt-height": 0,
    }
    _child(document, _child(document, root, "terrain"), "generator", **terrain)
    settings = Qgs3DMapSettings()
    settings.readXml(root, QgsReadWriteContext())
    settings.resolveReferences(QgsProject.instance())
    settings.setCrs(target.crs)
    # The origin is written with six digits.
    settings.setOrigin(QgsVector3D(round(scene.center().x(), -2), round(scene.center().y(), -2), 0))
    settings.setLayers(iface.layerTreeCanvasBridge().rootGroup().checkedLayers())
    settings.setMaxTerrainGroundError(GROUND_ERROR_M)
    settings.setSelectionColor(iface.mapCanvas().selectionColor())
    settings.setPointLights([])
    settings.setDirectionalLights([QgsDirectionalLightSettings()])
    return settings


def _child(document: QDomDocument, parent: Any, tag: str, **attributes: object) -> QDomElement:
    element = document.createElement(tag)
    for name, value in attributes.items():
        element.setAttribute(name, str(value))
    parent.appendChild(element)
    return element
