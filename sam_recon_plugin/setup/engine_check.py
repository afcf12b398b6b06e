"""Whether there is an engine of the plugin's version, found out without making QGIS wait."""

from __future__ import annotations

import os
from dataclasses import dataclass
from enum import Enum, auto

from qgis.PyQt.QtCore import QObject, QProcess, QProcessEnvironment, pyqtSignal

from ...bridge.errors import EngineError, StartError
from ...bridge.interpreter import engine_environment, find_interpreter
from ...bridge.runner import diagnosis, not_started
from ...bridge.translation import tr
from ...core.spec.version import VERSION


class State(Enum):
    UNKNOWN = auto()
    UNUSABLE = auto()
    READY = auto()


@dataclass(frozen=True)
class Status:
    state: State
    text: str = ""


class EngineCheck(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.status = Status(State.UNKNOWN)
        self._process = QProcess(self)
        self._process.finished.connect(self._read)
        self._process.errorOccurred.connect(self._explain)

    def start(self, setting: str) -> None:
        """`setting` is what the options page holds, or is about to hold."""
        self.stop()
        try:
            python = find_interpreter(setting)
        except StartError as error:
            self._fail(error)
            return
        self._report(Status(State.UNKNOWN, tr("Checking the engine…")))
        environment = QProcessEnvironment()
        for name, value in engine_environment(os.environ).items():
            environment.insert(name, value)
        self._process.setProcessEnvironment(environment)
        self._process.start(str(python), ["-m", "sam_recon", "--version"])

    def stop(self) -> None:
        if self._process.state() != QProcess.ProcessState.NotRunning:
            self._process.blockSignals(True)
            self._process.kill()
            self._process.waitForFinished()
            self._process.blockSignals(False)

    def _read(self) -> None:
        python = self._process.program()
        answer = bytes(self._process.readAllStandardOutput()).decode(errors="replace").split()
        noise = bytes(self._process.readAllStandardError()).decode(errors="replace").rstrip()
        if answer[-1:] == [VERSION]:
            text = tr("The engine is ready: version {version} in {python}.")
            self._report(Status(State.READY, text.format(version=VERSION, python=python)))
            return
        error = diagnosis(python, self._process.exitCode(), None, noise)
        if not isinstance(error, StartError):
            error = not_started(python, noise.rpartition("\n")[2] or tr("it is not a Python"))
        self._fail(error)

    def _explain(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._fail(not_started(self._process.program(), self._process.errorString()))

    def _fail(self, error: EngineError) -> None:
        # The later lines tell the way to the buttons that stand beside this text.
        self._report(Status(State.UNUSABLE, str(error).partition("\n")[0]))

    def _report(self, status: Status) -> None:
        self.status = status
        self.changed.emit()
