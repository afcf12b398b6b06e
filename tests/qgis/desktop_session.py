"""An analyst's session in the QGIS desktop. Each step returns what there is to see, for test_desktop.py to judge.

Unless the request is for the `whole`, it leaves out what only tries the engine. It reads `request.json` in the
current folder, and leaves `report.json` and screenshots there.
"""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
    with_and_without,
)
from inspector_driver import click_at, inspector, show_photo, take_tool
from processes import survivors, wait_for_workers
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    edit,
)
from qgis.PyQt.QtCore import QObject, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QDockWidget, QTextEdit
from samrecon.bridge.settings import Settings
from samrecon.bridge.styles import style_result
from samrecon.sam_recon_plugin.result_group import ResultGroup

REQUEST = json.loads(Path("request.json").read_text())
iface, project, OUT = utils.iface, QgsProject.instance(), Path(REQUEST["out"])
FIRST, SECOND = REQUEST["ids"]
DELIVERY = REQUEST["delivery"]


def dock():
    return utils.plugins["samrecon"].desktop.dock


def layer(name):
    return project.mapLayersByName(name)[0]


def rows():
    model = dock().table.model()
    return sorted([model.index(row, column).data() for column in range(4)] for row in range(model.rowCount()))


def save(name):
    project.write(str(Path(name).absolute()))


def tick(name, is_on):
    project.layerTreeRoot().findLayer(layer(name)).setItemVisibilityChecked(is_on)


def outline_of(building):
    return next(own for own in layer("Footprints").getFeatures() if own["identificatie"] == building)


def redraw(building, outline):
    with edit(layer("Footprints")):
        layer("Footprints").changeGeometry(outline_of(building).id(), outline)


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


def import_survey():
    """With the dock's button. Gives what its dialog started with."""
    seen = {}

    def fill_in():
        dialog = QApplication.activeModalWidget() or next(
            own for own in QApplication.topLevelWidgets() if own.inherits("QgsProcessingAlgorithmDialogBase")
        )
        try:
            fields = dialog.mainWidget().wrappers
            seen.update(crs=fields["CRS"].parameterValue().authid(), out=fields["OUT"].parameterValue())
            dialog.setParameters({"ORIENTATION": DELIVERY["orientation"], "IMAGES": DELIVERY["images"]})
            dialog.grab().save("import.png")
            dialog.runButton().click()
            wait_until(dialog.results, "the import")
        finally:
            dialog.close()

    QTimer.singleShot(200, fill_in)
    dock().form.import_survey()
    project.removeMapLayers([own.id() for own in project.mapLayersByName("Photo footprints")])
    return seen


def choose_inputs():
    iface.mainWindow().setGeometry(QApplication.primaryScreen().geometry())
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    iface.mainWindow().resizeDocks(
        [iface.mainWindow().findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal
    )
    project.addMapLayer(QgsRasterLayer(DELIVERY["orthophoto"], "Orthophoto"))
    pause(0.3)
    save("street.qgs")
    form, hints = dock().form, [dock().selection.text()]
    started_with = import_survey()
    hints.append(dock().selection.text())
    footprints = project.addMapLayer(QgsVectorLayer(DELIVERY["buildings_layer"], "Footprints"))
    style_result(footprints, "footprints", project)
    suggested = form.out.filePath()
    form.out.setFilePath("")
    hints.append(dock().selection.text())
    form.survey.setFilePath("survey.gpkg")  # Both are beside the QGIS project.
    form.out.setFilePath(OUT.name)
    form.preset.setCurrentText("Fast")
    Settings(workers=1).save()  # so that the buildings finish one after the other
    hints.append(dock().selection.text())
    enabled = [dock().panel.start_button.isEnabled()]
    footprints.selectByExpression(f"identificatie IN ('{FIRST}', '{SECOND}')")
    pause(0.3)
    iface.mapCanvas().setExtent(footprints.extent().scaled(1.9))
    return {
        "hints": [*hints, dock().selection.text()],
        "enabled": [*enabled, dock().panel.start_button.isEnabled()],
        "import": started_with,
        "suggested_folder": suggested,
    }


def inspect_before():
    panel = inspector()
    panel.start_picking()
    pause(0.3)
    building = outline_of(FIRST)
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


def spoil_the_register():
    """The second footprint gets a wing that was never built."""
    true = outline_of(SECOND).geometry()
    box = true.boundingBox()
    box.setYMinimum(box.yMinimum() - 1.6 * box.height())
    redraw(SECOND, QgsGeometry.collectGeometry([QgsGeometry.fromRect(box)]))
    REQUEST["true_outline"] = true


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
    dock().table.choose([SECOND])
    layer("Footprints").removeSelection()
    iface.mapCanvas().waitWhileRendering()
    pause(0.5)
    screenshot().save("dock.png")
    heights = [dock().table.visualRect(dock().table.model().index(row, 0)).height() for row in range(2)]
    return {
        "states": sorted(states),
        "meshes_meanwhile": sorted(meshes),
        "drawn_meanwhile": any(drawn),
        "notice": dock().panel.notice.text(),
        "rows": rows(),
        "tree": layer_tree(),
        "cloud_points": layer(FIRST).pointCount(),
        "row_heights": heights,
        "chosen_layer": dock().form.layer.name(),
    }


def show_in_3d():
    tick("Footprints", False)
    table = dock().table.visibleRegion().boundingRect().size()
    act("3d", FIRST)
    wait_until(views_3d, "the 3D view")
    settled_screenshot(views_3d()[0])
    act("3d", FIRST, SECOND)
    wait_for_tasks()
    views = views_3d()
    settled_screenshot(views[0])
    screenshot().save("desktop.png")
    tick("Orthophoto", False)
    shown = with_and_without(views[0], "3d.png", "3d-ground.png")
    save("with-view.qgs")
    act("polygons", FIRST, SECOND)
    wait_for_tasks()
    polygons = [node.name() for node in project.layerTreeRoot().findLayers() if node.isVisible()]
    is_reused = views_3d() == views
    settled_screenshot(views_3d()[0]).save("polygons.png")
    ResultGroup(dock().form.folder, project).show_models([])
    ResultGroup(dock().form.folder, project).drop_textured()
    identify = iface.mainWindow().findChild(QDockWidget, "IdentifyResultsDock")
    is_crowded = identify is not None and identify.isVisible()
    is_kept = dock().table.visibleRegion().boundingRect().size() == table
    close_3d_view()
    tick("Orthophoto", True)
    return {
        "views": len(views),
        "shown": shown,
        "polygons": polygons,
        "reused": is_reused,
        "identify_panel": is_crowded,
        "table_kept": is_kept,
    }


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


@contextmanager
def browser():
    """Gives the files that are opened meanwhile."""
    opened = []

    class Browser(QObject):
        @pyqtSlot(QUrl)
        def open(self, url):
            opened.append(url.toLocalFile())

    program = Browser()
    QDesktopServices.setUrlHandler("file", program.open)
    yield opened
    QDesktopServices.unsetUrlHandler("file")


def open_report():
    with browser() as opened:
        act("report", FIRST)
    return opened


def zoom():
    act("zoom", SECOND)
    outline = outline_of(SECOND).geometry()
    return iface.mapCanvas().extent().center().distance(outline.boundingBox().center())


def correct():
    """The building to review: its outline on the map, and its ground in a photo."""
    redraw(SECOND, REQUEST["true_outline"])
    act("photos", SECOND)
    show_photo("north")
    take_tool("ground")
    said = click_at(REQUEST["foot"])
    screenshot().save("correction.png")
    inspector().close()
    return said


def run_again():
    """With the layers that it replaces on show in a 3D view."""
    tick("Orthophoto", False)  # which is slow to drape without a graphics card
    act("cloud", SECOND)
    act("3d", SECOND)
    wait_until(views_3d, "the 3D view")
    wait_for_tasks()
    act("again", SECOND)
    wait_for_run()
    wait_for_tasks()
    close_3d_view()
    tick("Orthophoto", REQUEST["whole"])  # for the guide's picture
    return {
        "notice": dock().panel.notice.text(),
        "rows": rows(),
        "tree": layer_tree(),
        "meshes": layer("Meshes").featureCount(),
    }


def export():
    """Each kind, with the dialog's defaults."""
    notices = {}
    with browser() as opened:
        while True:
            click(dock().export_button)
            dialog = dock().exporting.dialog
            dialog.kind.setCurrentIndex(len(notices))
            dialog.out.setFilePath(Path(dialog.out.filePath()).name)  # the same place, and fit for a picture
            pause(0.1)
            dialog.grab().save(f"export-{dialog.kind.currentData()}.png")
            click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
            wait_for_run()
            notices[dialog.kind.currentData()] = dock().panel.notice.text()
            if len(notices) == dialog.kind.count() or not REQUEST["whole"]:
                iface.messageBar().clearWidgets()
                return {"notices": notices, "opened": opened}


def processing_dialog():
    """It starts from the dock's settings, and keeps a hidden parameter, as from the history."""
    layer("Footprints").selectByExpression(f"identificatie = '{SECOND}'")
    dialog = processing.createAlgorithmDialog("samrecon:reconstruct", {"PROXY_SHAPE": "convex"})
    dialog.show()
    dialog.grab().save("dialog.png")
    dialog.runButton().parent().button(QDialogButtonBox.StandardButton.Help).click()
    manual = utils.plugins["samrecon"].desktop.manual
    heading = manual.isVisible() and manual.text.textCursor().block().text()
    manual.close()
    dialog.runButton().click()
    wait_for_tasks()
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    return {"log": log, "help": heading, "tree": layer_tree()}


def reopen():
    def settings():
        form = dock().form
        return [
            form.survey.filePath(),
            form.out.filePath(),
            form.preset.currentData(),
            form.layer and form.layer.name(),
        ]

    save("project.qgs")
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
    *[spoil_the_register, cancel, kill_engine, find_heights] * REQUEST["whole"],
    reconstruct,
    *[correct] * REQUEST["whole"],
    run_again,
    show_in_3d,
    inspect_after,
    open_report,
    zoom,
    export,
    processing_dialog,
    reopen,
    stray_footprint,
    unload,
)
