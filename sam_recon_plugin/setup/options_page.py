"""Settings > Options > SAM Recon."""

from __future__ import annotations

from typing import Callable

from qgis.gui import QgsFileWidget, QgsOptionsPageWidget, QgsOptionsWidgetFactory, QgsSpinBox
from qgis.PyQt.QtGui import QHideEvent, QShowEvent
from qgis.PyQt.QtWidgets import QFileDialog, QFormLayout, QWidget

from ...bridge.resources import plugin_icon
from ...bridge.settings import Settings
from ...bridge.translation import tr
from ...core.spec.options import Execution
from .engine_check import EngineCheck
from .labels import plain_label

PAGE_NAME = "samReconOptions"


class OptionsFactory(QgsOptionsWidgetFactory):
    def __init__(self, applied: Callable[[], None]) -> None:
        super().__init__("SAM Recon", plugin_icon())
        self._applied = applied

    def createWidget(self, parent: QWidget | None = None) -> OptionsPage:
        return OptionsPage(self._applied, parent)


class OptionsPage(QgsOptionsPageWidget):
    def __init__(self, applied: Callable[[], None], parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setObjectName(PAGE_NAME)
        self._applied = applied
        self._check = EngineCheck(self)
        self._shown = Settings.load()
        self.python, self.checkpoint, self.workers = QgsFileWidget(), QgsFileWidget(), QgsSpinBox()
        self.status = plain_label()
        # An environment's Python is a link to one that lacks the environment's packages.
        self.python.setOptions(QFileDialog.Option.DontResolveSymlinks)
        self.python.setFilePath(self._shown.python)
        self.python.setToolTip(tr("A Python that has the engine installed, or the folder of its environment."))
        self.checkpoint.setFilter(tr("Checkpoints") + " (*.safetensors *.pt *.pth);;" + tr("All files") + " (*)")
        self.checkpoint.setFilePath(self._shown.checkpoint)
        (declared,) = (parameter for parameter in Execution.parameters() if parameter.name == "workers")
        self.workers.setRange(0, int(declared.maximum or 0))
        self.workers.setClearValue(0, tr("Automatic"))
        self.workers.setValue(self._shown.workers)
        self.workers.setToolTip(tr(declared.help))
        layout = QFormLayout(self)
        layout.addRow(tr("Python of the engine"), self.python)
        layout.addRow("", self.status)
        layout.addRow(tr("SAM checkpoint"), self.checkpoint)
        layout.addRow(tr("Workers"), self.workers)
        layout.addRow(plain_label(tr("A run uses this checkpoint and these workers unless it is given its own.")))
        self._check.changed.connect(self._show_status)
        self.python.fileChanged.connect(self._check_python)

    def apply(self) -> None:
        chosen = Settings(self.python.filePath().strip(), self.checkpoint.filePath().strip(), self.workers.value())
        # An installation may have finished, and saved its Python, while this page stood open.
        if chosen != self._shown:
            chosen.save()
            self._shown = chosen
            self._applied()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._check_python()

    def hideEvent(self, event: QHideEvent) -> None:
        self._check.stop()
        super().hideEvent(event)

    def _check_python(self) -> None:
        self._check.start(self.python.filePath().strip())

    def _show_status(self) -> None:
        self.status.setText(self._check.status.text)
