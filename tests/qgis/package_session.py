"""A colleague, whose QGIS lacks the plugin, opens a package. `request.json` names its project."""

import json
from pathlib import Path

from desktop_driver import layer_tree, play, screenshot, settled_screenshot, views_3d, wait_until, with_and_without
from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDockWidget


def opened():
    project, window = QgsProject.instance(), utils.iface.mainWindow()
    window.setGeometry(QApplication.primaryScreen().geometry())
    window.findChild(QDockWidget, "Browser").hide()
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal)
    utils.iface.addProject(json.loads(Path("request.json").read_text())["project"])
    wait_until(views_3d, "the 3D view")
    settled_screenshot(views_3d()[0])
    screenshot().save("package.png")
    shown = with_and_without(views_3d()[0], "package-3d.png", "package-ground.png")
    return {
        "plugins": list(utils.available_plugins),
        "tree": layer_tree(),
        "sources": {layer.source(): layer.isValid() for layer in project.mapLayers().values()},
        "shown": shown,
    }


play(opened)
