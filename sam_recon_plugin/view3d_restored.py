"""The 3D view of QGIS 3.22, which Python cannot reach. QGIS is asked to restore one, as it does from a project file."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Q_ARG, QMetaObject, Qt
from qgis.PyQt.QtWidgets import QDockWidget, QWidget
from qgis.PyQt.QtXml import QDomDocument

from ..bridge.saved_view import Target, child, view_settings, write_view
from .ground import ground_of
from .view3d_scene import VIEW_NAME, finish_deleting, over_the_map, project_extent


def restore_view(iface: Any, target: Target) -> None:
    """An open view is replaced by one in the same place."""
    place, document = _take_place(iface), QDomDocument()
    settings = view_settings(target, ground_of(target), QgsProject.instance())
    settings.setLayers(iface.layerTreeCanvasBridge().rootGroup().checkedLayers())
    settings.setSelectionColor(iface.mapCanvas().selectionColor())
    child(document, document, "qgis")
    write_view(document, settings, target, name=VIEW_NAME, **place)
    with project_extent(target):
        QMetaObject.invokeMethod(
            iface.mainWindow(), "readProject", Qt.ConnectionType.DirectConnection, Q_ARG("QDomDocument", document)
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
