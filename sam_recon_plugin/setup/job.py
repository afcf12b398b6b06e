"""Work in a background task of QGIS, which ends with a value or an error."""

from __future__ import annotations

import traceback
from typing import Any, Callable

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import pyqtSignal

from ...bridge.errors import CancelledError, EngineError
from ...core.spec.events import Event, Listener, Message, Progress

Work = Callable[[Listener, Callable[[], bool]], Any]

_ABANDON_MS = 5000


class Job(QgsTask):
    """`work(listener, cancelled)` runs on another thread, and `done(job)` afterwards on this one."""

    percentage = pyqtSignal(int)
    stepped = pyqtSignal(str)
    said = pyqtSignal(str)

    def __init__(self, description: str, work: Work, done: Callable[[Job], None]) -> None:
        super().__init__(description, QgsTask.Flag.CanCancel)
        self.value: Any = None
        # What a task ends with if it is cancelled before it starts.
        self.error: Exception | None = CancelledError()
        self._work = work
        self._done: Callable[[Job], None] | None = done

    def start(self) -> None:
        QgsApplication.taskManager().addTask(self)

    def abandon(self) -> None:
        """End the work and its processes now, without a word to anyone."""
        self._done = None
        self.cancel()
        self.waitForFinished(_ABANDON_MS)

    def run(self) -> bool:
        try:
            self.value, self.error = self._work(self._listen, self.isCanceled), None
        except (EngineError, OSError) as error:
            self.error = error
        except Exception:  # One that escaped from here would end QGIS.
            self.error = EngineError(traceback.format_exc())
        return self.error is None

    def finished(self, result: bool) -> None:
        if self._done is not None:
            self._done(self)

    def _listen(self, event: Event) -> None:
        if isinstance(event, Progress):
            self.setProgress(100 * event.fraction)
            self.percentage.emit(round(100 * event.fraction))
            if event.text:
                self.stepped.emit(event.text)
        elif isinstance(event, Message):
            self.said.emit(event.text)


def part_of(listener: Listener, start: float, end: float, text: str) -> Listener:
    """A listener for one step, whose progress fills `start` to `end` of the whole, under `text`."""
    listener(Progress(start, text))

    def listen(event: Event) -> None:
        listener(Progress(start + event.fraction * (end - start)) if isinstance(event, Progress) else event)

    return listen
