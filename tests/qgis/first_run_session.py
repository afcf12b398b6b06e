"""Runs inside a QGIS desktop that has no engine: from Open demo through the installation to a demo project."""

import json
from pathlib import Path
from unittest.mock import patch

import processing
from desktop_driver import click, layer_tree, pause, play, screenshot, wait_for_tasks, wait_until
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProject,
    QgsSettings,
)
from qgis.PyQt.QtCore import QMetaObject, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialogButtonBox, QLineEdit, QWidget
from running import column
from samrecon.bridge.compatibility import HIDDEN
from samrecon.sam_recon_plugin.setup.system import System
from samrecon.sam_recon_plugin.setup.uv import BUILDS, Build

window = utils.iface.mainWindow()


def choose(text):
    (menu,) = (entry.menu() for entry in utils.iface.pluginMenu().actions() if entry.text() == "SAM Recon")
    (action,) = (entry for entry in menu.actions() if entry.text() == text)
    action.trigger()


def widgets(class_name):
    return [own for own in QApplication.allWidgets() if type(own).__name__ == class_name]


def without_an_engine():
    (banner,) = widgets("Banner")
    shown = [not banner.isHidden(), banner.label.text()]
    choose("Open demo")
    wait_until(lambda: widgets("SetupDialog"), "the offer to install")
    pause(0.2)
    screenshot().save("without_an_engine.png")
    return shown


def without_a_python():
    """On a computer whose data folder is empty, and whose only Python is too old."""
    (dialog,), home = widgets("SetupDialog"), Path("other user").absolute()
    (home / "bin").mkdir(parents=True)
    (home / "bin/python3").write_text("#!/bin/sh\necho '[[3, 9], true, []]'\n")
    (home / "bin/python3").chmod(0o755)
    offer = [dialog.fetch_button.isVisible()]
    bare, absent = System("linux", {}, home, home, home), Build("file:///nowhere/uv.tar.gz", "", "")
    with patch.object(System, "current", lambda: bare), patch.dict(BUILDS, linux=absent):
        click(dialog.install_button)
        wait_until(lambda: not dialog.is_busy, "the search")
        pause(0.2)
        screenshot().save("without_a_python.png")
        seen = {"outcome": dialog.outcome.text(), "offer": [*offer, dialog.fetch_button.isVisible()]}
        click(dialog.fetch_button)
        wait_until(lambda: not dialog.is_busy, "the download")
    seen["failed_fetch"] = dialog.outcome.text()
    choose("Copy diagnostics")
    return {**seen, "clipboard": QApplication.clipboard().text()}


def cancelled():
    (dialog,) = widgets("SetupDialog")
    click(dialog.install_button)
    wait_until(lambda: "pip install" in dialog.log.toPlainText(), "pip")
    click(dialog.cancel_button)
    wait_until(lambda: not dialog.is_busy, "the end")
    return [dialog.outcome.text(), QgsSettings().value("samrecon/python")]


def installed():
    (dialog,), (banner,) = widgets("SetupDialog"), widgets("Banner")
    click(dialog.install_button)
    wait_until(lambda: not dialog.is_busy, "the installation")
    assert dialog.progress.value() == 100, dialog.log.toPlainText()
    wait_for_tasks()
    wait_until(dialog.test_button.isEnabled, "the check of the engine")
    screenshot().save("installed.png")
    dialog.close()
    (layer,) = QgsProject.instance().mapLayersByName("Demo footprints")
    return {
        "log": dialog.log.toPlainText(),
        "python": QgsSettings().value("samrecon/python"),
        "banner": not banner.isHidden(),
        "tree": layer_tree(),
        "footprints": layer.featureCount(),
        "in_view": utils.iface.mapCanvas().extent().contains(layer.extent()),
        "survey": widgets("Dock")[0].form.survey.filePath(),
    }


def demo_again():
    survey = Path(widgets("Dock")[0].form.survey.filePath())
    made = survey.stat().st_ino
    choose("Open demo")
    wait_for_tasks()
    return {"layers": len(QgsProject.instance().mapLayers()), "rendered_again": survey.stat().st_ino != made}


def options():
    seen = {}

    def fill_in():
        (page,) = widgets("OptionsPage")
        try:
            wait_until(page.isVisible, "the options page")
            page.python.setFilePath("/nowhere")
            seen["wrong"] = page.status.text()
            page.python.setFilePath(json.loads(Path("request.json").read_text())["engine"])
            wait_until(lambda: "Checking" not in page.status.text(), "the check of the engine")
            seen["right"] = page.status.text()
            page.workers.setValue(1)
            screenshot().save("options.png")
        finally:
            # Newer versions of QGIS save at this button, and not whenever the dialog is accepted.
            page.window().findChild(QDialogButtonBox, "buttonBox").button(QDialogButtonBox.StandardButton.Ok).click()

    def when_open():
        if QApplication.activeModalWidget():
            timer.stop()
            fill_in()

    timer = QTimer()
    timer.timeout.connect(when_open)
    timer.start(100)
    choose("Options…")
    return {**seen, "workers": int(QgsSettings().value("samrecon/workers"))}


def model():
    choose("Model: stage by stage…")
    (designer,) = widgets("ModelerDialog")
    pause(0.5)
    designer.grab().save("model.png")
    children = list(designer.model().childAlgorithms())
    step = QgsProcessingModelChildAlgorithm("samrecon:reconstruct")
    keeps_tuning = not step.algorithm().parameterDefinition("MAX_VIEWS").flags() & HIDDEN
    designer.close()
    pause(0)
    return {"steps": children, "keeps_tuning": keeps_tuning}


def untouched_dialog():
    """What Reconstruct buildings would run with, once the demo has filled in the dock."""
    dialog = processing.createAlgorithmDialog("samrecon:reconstruct")
    dialog.show()
    pause(0.3)
    dialog.grab().save("dialog.png")
    values = dialog.createProcessingParameters()
    dialog.close()
    return [name for name in ("BUILDINGS", "AREA", "EXTENT", "DATABASE", "OUT") if values[name]]


def folder_inputs():
    """What a dialog, a batch row and a step of a model make of a folder, chosen with its button."""
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    folder = Path("sparse").absolute()
    folder.mkdir()

    def accept():
        (chooser,) = (shown for shown in QApplication.topLevelWidgets() if shown.inherits("QFileDialog"))
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(folder))
        QMetaObject.invokeMethod(chooser, "accept")

    def choose_in(dialog):
        dialog.show()
        dialog.activateWindow()  # There is no window manager to do so.
        wait_until(lambda: dialog.findChild(QAction, "samReconChooseFolder"), "the folder button")
        QTimer.singleShot(0, accept)  # in the chooser's own loop
        dialog.findChild(QAction, "samReconChooseFolder").trigger()
        pause(0.1)
        dialog.grab().save(f"{type(dialog).__name__}.png")

    given = {"IMAGES": str(folder), "CRS": "EPSG:28992", "ORIENTATION": str(folder / "earlier.opt")}
    dialog = processing.createAlgorithmDialog("samrecon:importsurvey", given)
    earlier = dialog.createProcessingParameters()["ORIENTATION"]
    choose_in(dialog)
    chosen = [dialog.createProcessingParameters()["ORIENTATION"]]
    dialog.close()

    registry, model = QgsApplication.processingRegistry(), QgsProcessingModelAlgorithm()
    rows = BatchAlgorithmDialog(registry.createAlgorithmById("samrecon:importsurvey"), window)
    choose_in(rows)
    chosen.append(rows.mainWidget().wrappers[0][0].parameterValue())
    rows.close()

    step = ModelerParametersDialog(registry.createAlgorithmById("samrecon:renderorthophoto"), model)
    choose_in(step)
    chosen.append(step.createAlgorithm().parameterSources()["MESH"][0].staticValue())
    step.close()
    return {"earlier": earlier, "chosen": chosen}


def batch():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("samrecon:photofootprints")
    dialog = BatchAlgorithmDialog(algorithm, window)
    panel, targets = dialog.mainWidget(), [str(Path(name).absolute()) for name in ("first.gpkg", "second.geojson")]
    panel.addRow()
    for row, target in enumerate(targets):
        context = processing.tools.dataobjects.createContext()
        panel.wrappers[row][0].setParameterValue(widgets("Dock")[0].form.survey.filePath(), context)
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUT"]).setValue(target)
    dialog.show()
    dialog.runAlgorithm()
    wait_until(dialog.runButton().isEnabled, "the batch")
    dialog.close()
    return [len(column(target, "photo")) for target in targets]


def unloaded():
    dialog = widgets("SetupDialog")[0]
    dialog.show()
    click(dialog.test_button)
    wait_until(lambda: "Loading" in dialog.outcome.text(), "the test")
    utils.unloadPlugin("samrecon")
    pause(0.3)
    return {
        "widgets": [type(own).__name__ for own in window.findChildren(QWidget) if "samrecon" in type(own).__module__],
        "tasks": QgsApplication.taskManager().countActiveTasks(),
        "children": "".join(path.read_text() for path in Path("/proc/self/task").glob("*/children")).split(),
    }


play(
    without_an_engine,
    without_a_python,
    cancelled,
    installed,
    demo_again,
    options,
    model,
    untouched_dialog,
    folder_inputs,
    batch,
    unloaded,
)
