"""Runs stages of the engine in the background, under the task manager of QGIS."""

from __future__ import annotations

import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsTask,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal

from ..bridge.connections import saved_connection
from ..bridge.errors import BadInputError, EngineError
from ..bridge.interpreter import find_interpreter
from ..bridge.runner import engine_command, run_engine
from ..bridge.settings import engine_defaults, interpreter_setting
from ..bridge.sources import export_features, export_neighbours
from ..bridge.translation import tr
from ..bridge.wording import in_words
from ..core.spec.catalogue import STAGES
from ..core.spec.events import Event, Message, Progress
from .compatibility import QUIET_TASK
from .footprints import Footprints

_LINKING = ("link", "reconstruct", "check-register")  # the stages that need a building's neighbours


@dataclass(frozen=True)
class Request:
    """`footprints` become the stage's `buildings`, and the saved PostGIS `connection` its `database`."""

    stage: str
    values: Mapping[str, Any]
    footprints: Footprints | None = None
    connection: str = ""


class Job(QObject):
    """One stage at a time. Its signals arrive on the main thread, and never from a run that was replaced."""

    happened = pyqtSignal(object)  # an Event
    succeeded = pyqtSignal(dict)  # the stage's outputs
    failed = pyqtSignal(object)  # an EngineError

    def __init__(self, parent: QObject, quiet: bool = False) -> None:
        super().__init__(parent)
        self._flags = QUIET_TASK if quiet else QgsTask.Flag.CanCancel
        self._current: _Run | None = None
        self._tasks: dict[_Run, _Task] = {}

    @property
    def running(self) -> bool:
        return self._current is not None

    def start(self, request: Request) -> None:
        self.abandon()
        try:
            run = self._current = _Run(request)
        except QgsProcessingException as error:
            self.failed.emit(EngineError(str(error)))
            return
        self._tasks[run] = _Task(run, self._flags)
        QgsApplication.taskManager().addTask(self._tasks[run])
        run.happened.connect(self._pass_on)
        run.ended.connect(self._end)
        run.start()

    def cancel(self) -> None:
        """`failed` follows, once every process has ended."""
        if self._current is not None:
            self._current.feedback.cancel()

    def abandon(self) -> None:
        """Cancel, and hear no more of it."""
        self.cancel()
        self._current = None

    def close(self) -> None:
        """Abandon, and wait until no process is left."""
        self.abandon()
        for run, task in self._tasks.items():
            run.wait()
            if not sip.isdeleted(task):
                task.cancel()
        self._tasks.clear()

    def _pass_on(self, run: _Run, event: Event) -> None:
        if run is self._current:
            if isinstance(event, Progress) and not sip.isdeleted(self._tasks[run]):
                self._tasks[run].setProgress(min(100 * event.fraction, 99))
            self.happened.emit(event)

    def _end(self, run: _Run) -> None:
        run.wait()
        task = self._tasks.pop(run, None)
        if task is not None and not sip.isdeleted(task):
            task.unhold()
        if run is self._current:
            self._current = None
            if run.outputs is None:
                self.failed.emit(run.error)
            else:
                self.succeeded.emit(run.outputs)


class _Run(QThread):
    happened = pyqtSignal(object, object)
    ended = pyqtSignal(object)

    def __init__(self, request: Request) -> None:
        super().__init__()
        self.stage, self.feedback = STAGES[request.stage], QgsProcessingFeedback()
        self.outputs: dict[str, Any] | None = None
        self.error: EngineError | None = None
        self._footprints, self._interpreter = request.footprints, interpreter_setting()
        self._values, self._variables = {**engine_defaults(), **request.values}, {}
        if request.connection:  # Here, on the main thread, QGIS can ask for its master password.
            connection = saved_connection(request.connection)
            self._values["database"] = connection.keywords
            self._variables = {"PGPASSWORD": connection.password} if connection.password else {}

    def run(self) -> None:
        try:
            self.outputs = self._run_stage()
        except BadInputError as error:
            self.error = BadInputError(self._worded(str(error)))
        except EngineError as error:
            self.error = error
        except QgsProcessingException as error:
            self.error = EngineError(str(error))
        except Exception as error:
            self.error = EngineError(f"{error}\n{traceback.format_exc()}")
        self.ended.emit(self)

    def _run_stage(self) -> dict[str, Any]:
        python = find_interpreter(self._interpreter)
        if self._footprints is not None:
            context = QgsProcessingContext()
            self._values["buildings"] = export_features(self._footprints, "buildings", context, self.feedback)
            if self.stage.name in _LINKING and self._footprints.file:
                # Only in the same file as last time can the engine tell that a building was deleted.
                self._values["neighbours"] = self._footprints.file
            elif self.stage.name in _LINKING and (whole := self._footprints.whole_layer()):
                self._values["neighbours"] = export_neighbours(self._footprints, whole, context, self.feedback)
        command = engine_command(python, self.stage, self._values)
        return run_engine(command, self._hear, self.feedback.isCanceled, self._variables).outputs

    def _hear(self, event: Event) -> None:
        if isinstance(event, Message):
            event = replace(event, text=self._worded(event.text))
        self.happened.emit(self, event)

    def _worded(self, text: str) -> str:
        """The engine knows the building layer by its temporary copy only."""
        copy = self._values.get("buildings")
        text = in_words(text, self.stage)
        return text.replace(copy, self._footprints.sourceName()) if copy and self._footprints else text


class _Task(QgsTask):
    """Stands for a run in the status bar, and is held back until that has ended.

    A running task occupies a thread of the pool that draws the map, and of which a new 3D view needs every thread.
    """

    def __init__(self, run: _Run, flags: Any) -> None:
        super().__init__("SAM Recon: " + tr(run.stage.label), flags)
        self._run = run
        self.hold()

    def cancel(self) -> None:
        self._run.feedback.cancel()
        super().cancel()

    def run(self) -> bool:
        return self._run.outputs is not None
