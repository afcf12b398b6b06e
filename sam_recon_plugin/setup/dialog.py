"""The window that installs and tests the engine."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...bridge.interpreter import find_interpreter
from ...bridge.settings import Settings, interpreter_setting
from ...bridge.translation import tr
from .base_python import NEWEST, NoPythonError
from .diagnostics import copy_diagnostics
from .engine_check import EngineCheck, State
from .installation import Installation, environment_folder, self_test
from .job import Job, Work
from .labels import plain_label
from .machine import dotted
from .proxy import proxy_variables
from .system import System


class SetupDialog(QDialog):
    """Closing it leaves the work running, as a task in the status bar."""

    installed = pyqtSignal()
    failed = pyqtSignal()

    def __init__(self, check: EngineCheck, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._check = check
        self._job: Job | None = None
        self.setWindowTitle(tr("Set up the SAM Recon engine"))
        self.resize(640, 460)
        introduction = tr(
            "The engine makes the models. It runs apart from QGIS, in a Python environment of its own, and changes "
            "nothing in QGIS. Installing it downloads its libraries and takes about 1.5 GB in {folder}."
        )
        self.status, self.outcome = plain_label(), plain_label()
        self.sam = QCheckBox(tr("Also install Segment Anything (SAM): optional, about 1.5 GB more"))
        self.sam.setToolTip(tr("Adds PyTorch, and downloads the SAM 2 checkpoint from its publisher."))
        self.gpu = QCheckBox(tr("Run SAM on an NVIDIA graphics card: 5 GB more"))
        self.gpu.setEnabled(False)
        self.sam.toggled.connect(self.gpu.setEnabled)
        self.progress = QProgressBar()
        self.progress.setValue(0)
        self.log = QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox()
        self.fetch_button = QPushButton(tr("Fetch Python {version} and install").format(version=dotted(NEWEST)))
        offer = tr(
            "SAM Recon can fetch a Python for itself. It downloads the program uv and a Python from their publisher, "
            "Astral, into the engine's data folder. Nothing else on this computer changes."
        )
        self._offer = QWidget()
        row = QHBoxLayout(self._offer)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(plain_label(offer), 1)
        row.addWidget(self.fetch_button)
        self._offer.hide()
        self.diagnostics_button = buttons.addButton(tr("Copy diagnostics"), QDialogButtonBox.ButtonRole.HelpRole)
        self.install_button, self.test_button, self.cancel_button = (
            buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            for text in (tr("Install"), tr("Test the engine"), tr("Cancel"))
        )
        buttons.addButton(QDialogButtonBox.StandardButton.Close)
        self.install_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(introduction.format(folder=environment_folder(System.current()))))
        for widget in (self.status, self.sam, self.gpu, self.progress, self.outcome, self._offer, self.log, buttons):
            layout.addWidget(widget)
        self.gpu.setVisible(System.current().platform == "linux")

        self.install_button.clicked.connect(lambda: self._install(fetch_python=False))
        self.fetch_button.clicked.connect(lambda: self._install(fetch_python=True))
        self.diagnostics_button.clicked.connect(lambda: self.outcome.setText(copy_diagnostics()))
        self.test_button.clicked.connect(self._test)
        self.cancel_button.clicked.connect(self._cancel)
        buttons.rejected.connect(self.reject)
        check.changed.connect(self._refresh)
        self._refresh()

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def abandon(self) -> None:
        if self._job is not None:
            self._job.abandon()
            self._job = None

    def _install(self, fetch_python: bool) -> None:
        system, variables, sam = System.current(), proxy_variables(), self.sam.isChecked()
        named, gpu = Settings.load().checkpoint, self.gpu.isChecked()
        checkpoint = not (named and Path(named).exists())
        self._start(
            tr("Installing the SAM Recon engine"),
            lambda listener, cancelled: Installation(system, listener, cancelled, variables).run(
                sam, checkpoint, fetch_python, gpu
            ),
        )

    def _test(self) -> None:
        setting, sam = interpreter_setting(), self.sam.isChecked()
        self._start(
            tr("Testing the engine"),
            lambda listener, cancelled: self_test(find_interpreter(setting), sam, listener, cancelled),
        )

    def _cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def _start(self, description: str, work: Work) -> None:
        self._offer.hide()
        self.log.clear()
        self.progress.setValue(0)
        self.outcome.setText(description)
        self._job = Job(description, work, self._finish)
        self._job.percentage.connect(self.progress.setValue)
        self._job.stepped.connect(self.outcome.setText)
        self._job.said.connect(self.log.appendPlainText)
        self._job.start()
        self._refresh()

    def _finish(self, job: Job) -> None:
        self._job = None
        self.progress.setValue(0 if job.error else 100)
        if job.error is not None:
            self._say(str(job.error))
            self._offer.setVisible(isinstance(job.error, NoPythonError))
            self.failed.emit()
        elif job.value is None:
            self._say(tr("The engine passed its test."))
        else:
            before = Settings.load()
            replace(
                before, python=str(job.value.python), checkpoint=str(job.value.checkpoint or before.checkpoint)
            ).save()
            self._say(job.value.warning or tr("The engine is installed, and passed its test."))
            self.installed.emit()
        self._check.start(interpreter_setting())

    def _say(self, text: str) -> None:
        self.outcome.setText(text.partition("\n")[0])
        self.log.appendPlainText(text)

    def _refresh(self) -> None:
        status = self._check.status
        self.status.setText(status.text)
        self.install_button.setText(tr("Install again") if status.state is State.READY else tr("Install"))
        self.test_button.setEnabled(not self.is_busy and status.state is State.READY)
        self.install_button.setEnabled(not self.is_busy)
        self.sam.setEnabled(not self.is_busy)
        self.cancel_button.setEnabled(self.is_busy)
