"""An analyst's session in the QGIS desktop. Each step returns what there is to see, for test_desktop.py to judge.

It reads `request.json` in the current folder, and leaves `report.json` and screenshots there.
"""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import processing
from desktop_driver import (
    click,
    click_on_map,
    close_3d_view,
    layer_tree,
    pause,
    play,
    screenshot,
    settled_screenshot,
    views_3d,
    wait_for_tasks,
    wait_until,
)
from processes import survivors, wait_for_workers
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QTextEdit
from samrecon.bridge.settings import Settings

REQUEST = json.loads(Path("request.json").read_text())
iface, project, OUT = utils.iface, QgsProject.instance(), Path(REQUEST["out"])
FIRST, SECOND = REQUEST["ids"]


def dock():
    return utils.plugins["samrecon"].desktop.dock


def inspector():
    return utils.plugins["samrecon"].desktop.inspector


def layer(name):
    return project.mapLayersByName(name)[0]


def rows():
    model = dock().table.model()
    return sorted([model.index(row, column).data() for column in range(4)] for row in range(model.rowCount()))


def act(name, *ids):
    dock().table.choose(ids)
    assert dock().row_actions[name].isEnabled()
    dock().row_actions[name].trigger()


def wait_for_run():
    wait_until(lambda: not dock().panel.job.running, "the run")


def start_engine():
    click(dock().panel.start_button)
    with ThreadPoolExecutor(1) as pool:
        engine = pool.submit(wait_for_workers, OUT)
        wait_until(lambda: engine.done() or not dock().panel.job.running, "a worker")
        assert dock().panel.job.running, dock().panel.log.toPlainText()
    return engine.result()


def choose_inputs():
    iface.mainWindow().setGeometry(QApplication.primaryScreen().geometry())
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    iface.mainWindow().resizeDocks(
        [iface.mainWindow().findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal
    )
    form, hints = dock().form, [dock().selection.text()]
    form.survey.setFilePath(REQUEST["survey"])
    hints.append(dock().selection.text())
    footprints = project.addMapLayer(QgsVectorLayer(REQUEST["footprints"], "Footprints"))
    hints.append(dock().selection.text())
    form.out.setFilePath(str(OUT))
    form.preset.setCurrentText("Fast")
    Settings(workers=1).save()  # so that the buildings finish one after the other
    hints.append(dock().selection.text())
    enabled = [dock().panel.start_button.isEnabled()]
    footprints.selectByExpression(f"identificatie IN ('{FIRST}', '{SECOND}')")
    pause(0.3)
    iface.mapCanvas().setExtent(footprints.extent().scaled(1.5))
    return {"hints": [*hints, dock().selection.text()], "enabled": [*enabled, dock().panel.start_button.isEnabled()]}


def inspect_before():
    panel = inspector()
    panel.start_picking()
    pause(0.3)
    building = next(own for own in layer("Footprints").getFeatures() if own["identificatie"] == FIRST)
    click_on_map(building.geometry().pointOnSurface().asPoint())
    wait_for_tasks()
    seen = {
        "title": panel.title.text(),
        "tabs": [panel.strip.tabs.tabText(tab) for tab in range(panel.strip.tabs.count())],
        "parts": sorted(panel.view.parts),
        "toggles": [name for name, toggle in panel.toggles.items() if toggle.isEnabled()],
        "covers": panel.highlight.bands["coverage"].asGeometry().contains(building.geometry()),
        "camera": list(panel.highlight.bands["camera"].getPoint(0, 0)),
        "building": list(building.geometry().centroid().asPoint()),
        "folder_made": OUT.exists(),
        "left_out": panel.strip.current.name,
    }
    click(panel.leave_out)
    pause(0.2)
    screenshot().save("inspector-before.png")
    panel.close()
    return {**seen, "bands_after_closing": len(panel.highlight.bands)}


def cancel():
    engine = start_engine()
    started = time.monotonic()
    click(dock().panel.cancel_button)
    wait_for_run()
    left = survivors(engine)
    return {
        "seconds": time.monotonic() - started,
        "left": len(left),
        "notice": dock().panel.notice.text(),
        "rows": rows(),
    }


def kill_engine():
    engine = start_engine()
    os.kill(engine, signal.SIGKILL)
    wait_for_run()
    bar = iface.messageBar().currentItem().text()
    iface.messageBar().clearWidgets()
    return {"left": len(survivors(engine)), "notice": dock().panel.notice.text(), "bar": bar}


def find_heights():
    panel = inspector()
    act("photos", FIRST)
    wait_until(lambda: panel.pictures.listing, "the photos")
    click(panel.find_heights)
    wait_for_run()
    wait_until(lambda: panel.pictures.listing, "the photos")
    seen = {"title": panel.title.text(), "offered_again": panel.find_heights.isVisible()}
    panel.close()
    return seen


def reconstruct():
    states, meshes, drawn = set(), set(), []

    def watch():
        states.update((row[1], row[2]) for row in rows())
        meshes.update(own.featureCount() for own in project.mapLayersByName("Meshes"))
        return not dock().panel.job.running

    start_engine()
    watching = iface.mapCanvas().mapCanvasRefreshed.connect(lambda: drawn.append(dock().panel.job.running))
    iface.mapCanvas().refreshAllLayers()
    wait_until(watch, "the run")
    QObject.disconnect(watching)
    wait_for_tasks()
    screenshot().save("dock.png")
    return {
        "states": sorted(states),
        "meshes_meanwhile": sorted(meshes),
        "drawn_meanwhile": any(drawn),
        "notice": dock().panel.notice.text(),
        "rows": rows(),
        "tree": layer_tree(),
        "cloud_points": layer(FIRST).pointCount(),
        "chosen_layer": dock().form.layer.name(),
    }


def show_in_3d():
    project.layerTreeRoot().findLayer(layer("Footprints")).setItemVisibilityChecked(False)
    act("3d", FIRST)
    pause(0.5)
    act("3d", FIRST, SECOND)
    wait_for_tasks()
    views = views_3d()
    settled_screenshot(views[0]).save("3d.png")
    screenshot().save("desktop.png")
    names = [name for name in ("Meshes", "Textured models") if project.mapLayersByName(name)]
    shown = [node for node in map(project.layerTreeRoot().findLayer, map(layer, names)) if node.isVisible()]
    for node in shown:
        node.setItemVisibilityChecked(False)
    settled_screenshot(views[0]).save("3d-ground.png")
    for node in shown:
        node.setItemVisibilityChecked(True)
    project.write("with-view.qgs")
    identify = iface.mainWindow().findChild(QDockWidget, "IdentifyResultsDock")
    is_crowded = identify is not None and identify.isVisible()
    close_3d_view()
    return {"views": len(views), "shown": [node.name() for node in shown], "identify_panel": is_crowded}


def inspect_after():
    panel = inspector()
    act("photos", FIRST)
    wait_for_tasks()
    photos = panel.pictures.listing.photos
    panel.strip.show_photos(photos, next(photo.name for photo in photos if photo.used))
    panel.toggles["depth"].trigger()
    pause(0.2)
    screenshot().save("inspector.png")
    seen = {
        "title": panel.title.text(),
        "used": [photo.name for photo in photos if photo.used],
        "visible": sorted(name for name, part in panel.view.parts.items() if part.isVisible()),
        "toggles": [name for name, toggle in panel.toggles.items() if toggle.isEnabled()],
    }
    panel.close()
    return seen


def open_report():
    opened = []

    class Browser(QObject):
        @pyqtSlot(QUrl)
        def open(self, url):
            opened.append(url.toLocalFile())

    browser = Browser()
    QDesktopServices.setUrlHandler("file", browser.open)
    act("report", FIRST)
    QDesktopServices.unsetUrlHandler("file")
    return opened


def zoom():
    act("zoom", SECOND)
    outline = next(own for own in layer("Footprints").getFeatures() if own["identificatie"] == SECOND).geometry()
    return iface.mapCanvas().extent().center().distance(outline.boundingBox().center())


def run_again():
    """With the layers that it replaces on show in a 3D view."""
    act("cloud", SECOND)
    act("3d", SECOND)
    wait_for_tasks()
    act("again", SECOND)
    wait_for_run()
    wait_for_tasks()
    close_3d_view()
    return {
        "notice": dock().panel.notice.text(),
        "rows": rows(),
        "tree": layer_tree(),
        "meshes": layer("Meshes").featureCount(),
    }


def processing_dialog():
    layer("Footprints").selectByExpression(f"identificatie = '{SECOND}'")
    selected = QgsProcessingFeatureSourceDefinition(layer("Footprints").id(), selectedFeaturesOnly=True)
    parameters = {"SURVEY": REQUEST["survey"], "BUILDINGS": selected, "OUT": str(OUT), "PRESET": "fast"}
    dialog = processing.createAlgorithmDialog("samrecon:reconstruct", {**parameters, "PROXY_SHAPE": "convex"})
    dialog.show()
    dialog.runButton().click()
    wait_for_tasks()
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    return {"log": log, "tree": layer_tree()}


def reopen():
    def settings():
        form = dock().form
        return [
            form.survey.filePath(),
            form.out.filePath(),
            form.preset.currentData(),
            form.layer and form.layer.name(),
        ]

    project.write("project.qgs")
    project.clear()
    cleared = {"rows": rows(), "settings": settings()}
    iface.addProject(str(Path("project.qgs").absolute()))
    return {
        "cleared": cleared,
        "rows": rows(),
        "settings": settings(),
        "tree": layer_tree(),
        "dirty": project.isDirty(),
    }


def stray_footprint():
    """One that lies far from the photos, and has not been saved."""
    footprints = layer("Footprints")
    footprints.startEditing()
    stray = QgsFeature(footprints.fields())
    stray["identificatie"] = "<b>stray's"
    stray.setGeometry(QgsGeometry.fromWkt("MULTIPOLYGON (((9e4 4e5, 90010 4e5, 90010 400010, 9e4 4e5)))"))
    footprints.addFeature(stray)
    footprints.selectByExpression(f"identificatie IN ('{FIRST}', '<b>stray''s')")
    click(dock().panel.start_button)
    wait_for_run()
    act("photos", "<b>stray's")
    wait_for_tasks()
    seen = {
        "rows": rows(),
        "reason": dock().reason.text(),
        "actions": [name for name, action in dock().row_actions.items() if action.isEnabled()],
        "inspector": inspector().notice.text(),
    }
    inspector().close()
    footprints.rollBack()
    return seen


def unload():
    def census():
        pause(0.3)
        pause(0)
        canvas, footprints = iface.mapCanvas(), layer("Footprints")
        return {
            "widgets": len(QApplication.allWidgets()),
            "own_widgets": [str(own) for own in QApplication.allWidgets() if "samrecon" in type(own).__module__],
            "menu": [action.text() for action in iface.pluginMenu().actions()],
            "toolbar": len(iface.pluginToolBar().actions()),
            "map_items": len(canvas.scene().items()),
            "map_children": len(canvas.children()),
            "listeners": [
                *(
                    project.receivers(own)
                    for own in (project.readProject, project.writeProject, project.cleared, project.layersAdded)
                ),
                canvas.receivers(canvas.destinationCrsChanged),
                footprints.receivers(footprints.selectionChanged),
            ],
            "providers": sorted(own.id() for own in QgsApplication.processingRegistry().providers()),
        }

    assert utils.unloadPlugin("samrecon")
    without = census()
    assert utils.loadPlugin("samrecon") and utils.startPlugin("samrecon")
    reloaded = rows()
    inspector().start_picking()
    act("photos", FIRST)
    wait_until(lambda: inspector().highlight.bands, "a photo")
    layer("Footprints").selectAll()
    engine = start_engine()
    busy = census()
    assert utils.unloadPlugin("samrecon")
    left = len(survivors(engine))
    iface.actionPan().trigger()
    after = census()
    return {
        "without": without,
        "busy": busy,
        "after": after,
        "rows": reloaded,
        "left": left,
        "tasks": QgsApplication.taskManager().countActiveTasks(),
    }


play(
    choose_inputs,
    inspect_before,
    cancel,
    kill_engine,
    find_heights,
    reconstruct,
    show_in_3d,
    inspect_after,
    open_report,
    zoom,
    run_again,
    processing_dialog,
    reopen,
    stray_footprint,
    unload,
)
