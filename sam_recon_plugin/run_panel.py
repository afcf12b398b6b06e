"""Reconstruct and Cancel, and what a run reports while it lasts."""

from __future__ import annotations

import time
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QPlainTextEdit, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ..bridge.errors import CancelledError, EngineError
from ..bridge.translation import tr
from ..core.spec.events import Event, Message, Progress
from .estimate import duration_text
from .jobs import Job, Request
from .notices import plain_label, warn

_LOG_LINES = 5000
_STEADY = 0.15  # before this share is done, the pace says little


class RunPanel(QWidget):
    """`log` is for the caller to place."""

    started = pyqtSignal()
    ended = pyqtSignal(bool)  # whether the run finished

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._started = 0.0
        self.warnings: list[str] = []  # of the last run
        self.job = Job(self)
        self.start_button, self.cancel_button = QPushButton(tr("Reconstruct")), QPushButton(tr("Cancel"))
        self.bar, self.notice, self.log = QProgressBar(), plain_label(), QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setMaximumBlockCount(_LOG_LINES)
        self.buttons, rows = QHBoxLayout(), QVBoxLayout(self)
        self.buttons.addWidget(self.start_button, 2)
        self.buttons.addWidget(self.cancel_button, 1)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addLayout(self.buttons)
        rows.addWidget(self.bar)
        rows.addWidget(self.notice)
        self.cancel_button.clicked.connect(self._cancel)
        self.job.happened.connect(self._show)
        self.job.succeeded.connect(self._succeed)
        self.job.failed.connect(self._fail)
        self.say("")
        self._set_running(False)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def start(self, request: Request) -> None:
        self._started, self.warnings = time.monotonic(), []
        self.say("")
        self.bar.setValue(0)
        self.bar.setFormat("%p%")
        self._set_running(True)
        self.job.start(request)
        self.started.emit()

    def say(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _set_running(self, running: bool) -> None:
        self.bar.setVisible(running)
        self.cancel_button.setEnabled(running)

    def _cancel(self) -> None:
        self.cancel_button.setEnabled(False)
        self.job.cancel()

    def _show(self, event: Event) -> None:
        if isinstance(event, Progress):
            self.bar.setValue(int(100 * event.fraction))
            if event.fraction >= _STEADY:
                left = duration_text(self.seconds * (1 / event.fraction - 1))
                self.bar.setFormat("%p%, " + tr("{duration} left").format(duration=left))
        elif isinstance(event, Message):
            self.log.appendPlainText(event.text)
            if event.warning:
                self.warnings.append(event.text)
                self.say(event.text)

    def _succeed(self, outputs: dict[str, Any]) -> None:
        self._set_running(False)
        if "ok" in outputs:
            summary = tr("Finished. With a mesh: {ok}. Proxy only: {fallback}. Failed: {failed}.").format(**outputs)
            if outputs.get("to_review"):
                summary += " " + tr("Meshes to review: {to_review}.").format(**outputs)
            self.say(summary + (" " + tr("The log has warnings.") if self.notice.text() else ""))
        self.ended.emit(True)

    def _fail(self, error: EngineError) -> None:
        self._set_running(False)
        headline = str(error).partition("\n")[0]
        self.log.appendPlainText(str(error))
        self.say(headline if headline == str(error) else headline + " " + tr("The log has more."))
        if not isinstance(error, CancelledError):
            warn(self._iface, headline)
        self.ended.emit(False)
