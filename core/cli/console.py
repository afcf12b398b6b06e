"""Shows events: to a person at a terminal, or to the QGIS plugin."""

from __future__ import annotations

import os
import sys
import threading

from tqdm import tqdm

from ..spec.events import BuildingState, Event, Failure, Message, Progress, encode

_BAR = "{percentage:3.0f}% |{bar:30}| {elapsed}<{remaining} {desc}"


class Console:
    """A progress bar on a terminal, and a line for each finished building anywhere."""

    def __init__(self) -> None:
        self._bar = tqdm(total=1.0, bar_format=_BAR, disable=None, leave=False, delay=0.5, smoothing=0)

    def __call__(self, event: Event) -> None:
        if isinstance(event, Progress):
            self._bar.set_description_str(event.text, refresh=False)
            self._bar.update(event.fraction - self._bar.n)
        elif isinstance(event, Message):
            self._line(f"Warning: {event.text}" if event.warning else event.text, error=event.warning)
        elif isinstance(event, BuildingState) and event.status not in ("running", "pending"):
            self._line(event.line)
        elif isinstance(event, Failure):
            self._line(f"Error: {event.text}", error=True)

    def close(self) -> None:
        self._bar.close()

    @staticmethod
    def _line(text: str, error: bool = False) -> None:
        stream = sys.stderr if error else sys.stdout
        encoding = stream.encoding or "utf-8"
        tqdm.write(text.encode(encoding, "replace").decode(encoding), file=stream)
        stream.flush()


class JsonLines:
    """Keeps standard output for events alone: whatever else is printed, natively too, goes to standard error."""

    def __init__(self) -> None:
        sys.stdout.flush()
        self._stream = os.fdopen(os.dup(1), "w", encoding="ascii")
        os.dup2(2, 1)
        self._lock = threading.Lock()

    def __call__(self, event: Event) -> None:
        with self._lock:
            print(encode(event), file=self._stream, flush=True)

    def close(self) -> None:
        os.dup2(self._stream.fileno(), 1)
        self._stream.close()
