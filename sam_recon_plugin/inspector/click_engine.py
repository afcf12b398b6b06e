"""The engine that answers clicks. It stays alive between them, since SAM takes seconds to load."""

from __future__ import annotations

import os
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QProcess, QProcessEnvironment, pyqtSignal

from ...bridge.errors import EngineError
from ...bridge.interpreter import engine_environment, find_interpreter
from ...bridge.recent_log import RunLog
from ...bridge.runner import diagnosis, engine_command, not_started
from ...bridge.settings import engine_defaults, interpreter_setting
from ...bridge.wording import in_words
from ...core.spec.events import Failure, Result, decode
from ...core.spec.results.clicks import Answer, Question
from ...core.spec.results.inspection import ANSWER_CLICKS

_NOISE_BYTES = 4000


@dataclass(frozen=True)
class Errand:
    """`question` is put when its turn has come, so that it knows the earlier answers. None withdraws it."""

    question: Callable[[], Question | None]
    answered: Callable[[Answer], None]


class ClickEngine(QObject):
    """It starts at the first question. It reads from a pipe, so it also ends if QGIS crashes."""

    failed = pyqtSignal(str)

    def __init__(self, parent: QObject, pictures: Path) -> None:
        super().__init__(parent)
        self._pictures = pictures
        self._running: _Process | None = None
        self._waiting: deque[Errand] = deque()
        self._asked: Errand | None = None

    @property
    def busy(self) -> bool:
        return self._asked is not None

    @property
    def process_id(self) -> int:
        return int(self._running.processId()) if self._running else 0

    def ask(self, errand: Errand) -> None:
        self._waiting.append(errand)
        self._ask_next()

    def stop(self) -> None:
        process, self._running, self._asked = self._running, None, None
        self._waiting.clear()
        if process is not None:
            process.end()
            sip.delete(process)

    def _ask_next(self) -> None:
        while self._waiting and not self.busy:
            errand = self._waiting.popleft()
            if question := errand.question():
                try:
                    process = self._process()
                except EngineError as error:
                    self._lose(error)
                else:
                    self._asked = errand
                    process.write(question.to_json().encode("ascii") + b"\n")

    def _process(self) -> _Process:
        """A new one when the options name another engine or checkpoint."""
        values = {**engine_defaults(), "pictures": str(self._pictures)}
        command = engine_command(find_interpreter(interpreter_setting()), ANSWER_CLICKS, values)
        if self._running is None or self._running.command != command:
            self._discard()
            self._running = _Process(self, command)
            self._running.heard.connect(self._hear)
            self._running.lost.connect(self._lose)
        return self._running

    def _hear(self, event: Result | Failure) -> None:
        errand, self._asked = self._asked, None
        if isinstance(event, Failure):
            self.failed.emit(in_words(event.text))
        elif errand is not None:
            errand.answered(Answer.from_json(str(event.outputs["answer"])))
        self._ask_next()

    def _lose(self, error: EngineError) -> None:
        self._discard()
        self._waiting.clear()
        self._asked = None
        self.failed.emit(str(error).partition("\n")[0])

    def _discard(self) -> None:
        process, self._running = self._running, None
        if process is not None:
            process.end()
            process.deleteLater()  # This may be one of its own signals.


class _Process(QProcess):
    heard = pyqtSignal(object)  # a Result or a Failure
    lost = pyqtSignal(object)  # an EngineError

    def __init__(self, parent: QObject, command: list[str]) -> None:
        super().__init__(parent)
        variables, environment = engine_environment(os.environ), QProcessEnvironment()
        for name, value in variables.items():
            environment.insert(name, value)
        self.command, self._log, self._noise = command, RunLog(command, variables), b""
        self.setProcessEnvironment(environment)
        self.start(command[0], command[1:])
        if not self.waitForStarted():
            self.deleteLater()
            raise not_started(command[0], self.errorString())
        self.readyReadStandardOutput.connect(self._read)
        self.readyReadStandardError.connect(self._read_noise)
        self.finished.connect(self._report)

    def end(self) -> None:
        """It writes nothing that must be finished. SAM's process ends with it."""
        self.blockSignals(True)
        self.kill()
        self.waitForFinished()

    def _read(self) -> None:
        while self.canReadLine():
            line = bytes(self.readLine()).decode(errors="replace")
            self._log.note(line)
            event = decode(line)
            if isinstance(event, Failure) and not event.bad_input:  # It ends after one that it did not expect.
                self.lost.emit(EngineError(event.text))
            elif isinstance(event, (Result, Failure)):
                self.heard.emit(event)

    def _read_noise(self) -> None:
        self._noise = (self._noise + bytes(self.readAllStandardError()))[-_NOISE_BYTES:]

    def _report(self, status: int, how: QProcess.ExitStatus) -> None:
        noise = self._noise.decode(errors="replace").rstrip()
        if how == QProcess.ExitStatus.CrashExit:
            status = -status if os.name == "posix" else status & 0xFFFFFFFF
        self._log.end(status, noise)
        self.lost.emit(diagnosis(self.command[0], status, None, noise))
