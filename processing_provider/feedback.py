"""Connects a running engine to the log, progress bar and Cancel button of Processing."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import replace

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ..bridge.translation import tr
from ..bridge.wording import in_words
from ..core.spec.events import BuildingState, Event, Message, Progress
from ..core.spec.parameters import Stage

# Each progress text is also a line in the log, which a text per photo would flood.
_QUIET_S = 5.0


class EngineFeedback:
    def __init__(self, feedback: QgsProcessingFeedback, unloaded: threading.Event, stage: Stage | None = None) -> None:
        self._stage = stage
        self._unloaded = unloaded
        self._feedback = feedback
        self._progress_text, self._said_at = "", -math.inf

    def show(self, event: Event) -> None:
        if isinstance(event, Progress):
            self._feedback.setProgress(100 * event.fraction)
            if event.text not in ("", self._progress_text) and time.monotonic() - self._said_at >= _QUIET_S:
                self._progress_text, self._said_at = event.text, time.monotonic()
                self._feedback.setProgressText(event.text)
        elif isinstance(event, Message):
            self._log(in_words(event.text, self._stage), event.warning)
        elif isinstance(event, BuildingState) and event.status not in ("running", "pending"):
            review = event.review and tr("Review: {review}").format(review=in_words(event.review))
            remarks = " ".join(filter(None, (in_words(event.reason, self._stage), review)))
            self._log(
                replace(event, reason=remarks, review="").line, warning=event.status != "ok" or bool(event.review)
            )

    def cancelled(self) -> bool:
        # `qgis_process` runs algorithms on the main thread, and hears of Ctrl+C through its event loop.
        if QThread.currentThread() == QCoreApplication.instance().thread():
            QCoreApplication.processEvents()
        return self._feedback.isCanceled() or self._unloaded.is_set()

    def _log(self, text: str, warning: bool) -> None:
        if warning:
            self._feedback.pushWarning(text)
        else:
            self._feedback.pushInfo(text)
