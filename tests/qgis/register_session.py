"""An analyst checks a register in the QGIS desktop. Each step returns what there is to see, for test_register.py.

It reads `request.json` in the current folder, and leaves `report.json` and `review.png` there.
"""

import json
from pathlib import Path

from desktop_driver import click, layer_tree, pause, play, screenshot, wait_for_tasks, wait_until
from qgis import utils
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QDockWidget

REQUEST = json.loads(Path("request.json").read_text())
iface, project = utils.iface, QgsProject.instance()


def desktop():
    return utils.plugins["samrecon"].desktop


def rows():
    table = desktop().review.table
    items = [table.topLevelItem(row) for row in range(table.topLevelItemCount())]
    return [[item.text(column) for column in (3, 0, 2)] for item in items]


def run_check():
    review = desktop().review
    click(review.run.start_button)
    wait_until(lambda: not review.run.job.running, "the check")
    wait_for_tasks()
    assert rows(), review.run.log.toPlainText()


def choose(building):
    table = desktop().review.table
    table.setCurrentItem(table.topLevelItem([row[0] for row in rows()].index(building)))
    wait_for_tasks()


def check():
    iface.mainWindow().setGeometry(0, 0, 1400, 850)
    for dock in iface.mainWindow().findChildren(QDockWidget, "Browser"):
        dock.hide()
    next(action for action in desktop().menu.actions() if action.text() == "Check the register").trigger()
    form, review = desktop().dock.form, desktop().review
    at_first = review.run.start_button.isEnabled()
    form.survey.setFilePath(REQUEST["survey"])
    form.buildings.setLayer(project.addMapLayer(QgsVectorLayer(REQUEST["register"], "BAG")))
    form.out.setFilePath(REQUEST["out"])
    review.cell_size.setValue(REQUEST["cell_size"])
    run_check()
    return {"at_first": at_first, "rows": rows(), "tree": layer_tree(), "layer": form.layer.name()}


def step_through():
    review, inspector = desktop().review, desktop().inspector
    visited = [review.table.currentItem().text(3)]
    for _ in rows()[1:]:
        click(review.buttons["next"])
        visited.append(review.table.currentItem().text(3))
    choose(REQUEST["gone"])
    click(review.buttons["reject"])
    choose(REQUEST["larger"])
    wait_until(lambda: inspector.strip.current is not None and "compared" in inspector.view.parts, "both outlines")
    (finding,) = project.mapLayersByName("Findings")[0].getFeatures(f"\"id\" = '{REQUEST['larger']}'")
    wait_until(lambda: not iface.mapCanvas().isDrawing(), "the map")
    iface.messageBar().clearWidgets()
    pause(1)
    screenshot(iface.mainWindow()).save("review.png")
    seen = {
        "visited": visited,
        "photos": [inspector.strip.current.name, finding["photo"]],
        "on_map": iface.mapCanvas().extent().contains(finding.geometry().boundingBox()),
    }
    click(review.buttons["accept"])
    return {**seen, "rows": rows(), "next": review.table.currentItem().text(3)}


def check_again():
    run_check()
    return {"rows": rows(), "tree": layer_tree()}


def reopen():
    project.write("review.qgz")
    project.clear()
    cleared = rows()
    project.read("review.qgz")
    return {"cleared": cleared, "rows": rows()}


def unload():
    utils.unloadPlugin("samrecon")
    return len(iface.mainWindow().findChildren(QDockWidget, "SamReconRegister"))


play(check, step_through, check_again, reopen, unload)
