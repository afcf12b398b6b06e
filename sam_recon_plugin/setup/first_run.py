"""The menu entries, options page and banner that lead to a first model."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import Qgis, QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QProgressBar, QPushButton, QWidget

from ...bridge.errors import CancelledError, EngineError, StartError
from ...bridge.interpreter import find_interpreter
from ...bridge.resources import PLUGIN_FOLDER
from ...bridge.settings import interpreter_setting
from ...bridge.translation import tr
from ..compatibility import model_designer
from .banner import Banner
from .demo import add_footprints, make_demo
from .diagnostics import copy_diagnostics
from .dialog import SetupDialog
from .engine_check import EngineCheck
from .job import Job
from .labels import plain_label
from .options_page import PAGE_NAME, OptionsFactory
from .system import System

_DEMO_MARGIN = 1.5


class FirstRun(QObject):
    # The survey, the footprints, and a folder for the models.
    demo_ready = pyqtSignal(str, QgsVectorLayer, str)

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._check = EngineCheck(self)
        self._dialog: SetupDialog | None = None
        self._demo_job: Job | None = None
        self._demo_waits_for_engine = False
        self._notice: QWidget | None = None
        self._banners: list[Banner] = []
        self._options = OptionsFactory(self._check_engine)
        iface.registerOptionsWidgetFactory(self._options)
        self._set_up = self._action(tr("Set up the engine…"), self.show_setup)
        self._show_options = self._action(tr("Options…"), lambda: iface.showOptionsDialog(currentPage=PAGE_NAME))
        self._actions = [
            self._action(tr("Open demo"), self.open_demo),
            self._action(tr("Model: stage by stage…"), partial(_open_model, "stage_by_stage", iface.mainWindow())),
            self._action(
                tr("Model: from delivery to models…"), partial(_open_model, "delivery_to_models", iface.mainWindow())
            ),
            self._set_up,
            self._show_options,
            self._action(tr("Copy diagnostics"), lambda: iface.messageBar().pushInfo("SAM Recon", copy_diagnostics())),
        ]

    def actions(self) -> list[QAction]:
        return list(self._actions)

    def banner(self, parent: QWidget) -> QWidget:
        """Visible only while there is no engine of this version."""
        self._banners.append(Banner(self._check, [self._set_up, self._show_options], parent))
        self._check_engine()
        return self._banners[-1]

    def show_setup(self) -> SetupDialog:
        if self._dialog is None:
            self._dialog = SetupDialog(self._check, self._iface.mainWindow())
            self._dialog.installed.connect(self._resume_demo)
            self._dialog.failed.connect(self._dialog.show)
            self._dialog.rejected.connect(self._forget_demo)
        if not self._dialog.is_busy:
            self._check_engine()
        self._dialog.show()
        self._dialog.raise_()
        return self._dialog

    def open_demo(self) -> None:
        """In the background. Without an engine it offers to install one, and carries on afterwards."""
        if self._demo_job is not None:
            return
        setting = interpreter_setting()
        self._demo_job = Job(
            tr("Making the demo survey"),
            lambda listener, cancelled: make_demo(_demo_folder(), find_interpreter(setting), listener, cancelled),
            self._show_demo,
        )
        self._show_progress(self._demo_job)
        self._demo_job.start()

    def unload(self) -> None:
        self._iface.unregisterOptionsWidgetFactory(self._options)
        self._check.stop()
        for worker in (self._demo_job, self._dialog):
            if worker is not None:
                worker.abandon()
        self._withdraw_notice()
        for thing in (self._dialog, *self._banners, *self._actions, self._check):
            if thing is not None and not sip.isdeleted(thing):
                sip.delete(thing)
        self._demo_job, self._dialog, self._banners, self._actions = None, None, [], []

    def _action(self, text: str, run: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        # On macOS, Qt would take "Set up" and "Options" for the preferences of QGIS, and move them there.
        action.setMenuRole(QAction.MenuRole.NoRole)
        action.triggered.connect(lambda: run())
        return action

    def _check_engine(self) -> None:
        self._check.start(interpreter_setting())

    def _resume_demo(self) -> None:
        if self._demo_waits_for_engine:
            self._demo_waits_for_engine = False
            self.open_demo()

    def _forget_demo(self) -> None:
        if self._dialog is not None and not self._dialog.is_busy:
            self._demo_waits_for_engine = False

    def _show_demo(self, job: Job) -> None:
        self._demo_job = None
        self._withdraw_notice()
        try:
            if job.error is not None:
                raise job.error
            layer = add_footprints(job.value, QgsProject.instance())
        except CancelledError:
            return
        except StartError:
            self._demo_waits_for_engine = True
            self.show_setup()
            return
        except (EngineError, OSError) as error:
            self._show_notice(Qgis.MessageLevel.Critical, plain_label(str(error)))
            return
        canvas = self._iface.mapCanvas()
        view = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
        view.scale(_DEMO_MARGIN)
        canvas.setExtent(view)
        canvas.refresh()
        self._iface.setActiveLayer(layer)
        self.demo_ready.emit(job.value.survey, layer, str(_demo_folder() / "models"))

    def _show_progress(self, job: Job) -> None:
        bar, cancel = QProgressBar(), QPushButton(tr("Cancel"))
        bar.setValue(0)
        job.percentage.connect(bar.setValue)
        cancel.clicked.connect(job.cancel)
        self._show_notice(Qgis.MessageLevel.Info, plain_label(job.description()), bar, cancel)

    def _show_notice(self, level: Qgis.MessageLevel, *widgets: QWidget) -> None:
        self._withdraw_notice()
        notice = self._iface.messageBar().createMessage("SAM Recon", "")
        for widget in widgets:
            notice.layout().addWidget(widget)
        self._notice = self._iface.messageBar().pushWidget(notice, level, 0)

    def _withdraw_notice(self) -> None:
        if self._notice is not None and not sip.isdeleted(self._notice):
            self._iface.messageBar().popWidget(self._notice)
        self._notice = None


def _demo_folder() -> Path:
    return System.current().data_folder / "demo"


def _open_model(name: str, window: QWidget) -> None:
    model = QgsProcessingModelAlgorithm()
    # Without its path, so that Save asks for a place of the user's own.
    model.fromFile(str(PLUGIN_FOLDER / "models" / f"{name}.model3"))
    model.setSourceFilePath("")
    model_designer(model, window).show()
