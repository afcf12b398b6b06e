"""What a running engine tells its caller: one JSON object a line on standard output, under `--json`."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, fields
from typing import Callable, Union

from .passwords import without_passwords


@dataclass(frozen=True)
class Progress:
    """How far the whole run is, from 0 to 1."""

    fraction: float
    text: str = ""


@dataclass(frozen=True)
class Message:
    """A line for the log."""

    text: str
    warning: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", without_passwords(self.text))


@dataclass(frozen=True)
class BuildingState:
    """A building entered `stage` (status `running`), or left the run as `ok`, `fallback` or `failed`.

    A run that stops before the last stage leaves a sound building `pending`. With a `review`, its model cannot be
    signed for as it is.
    """

    id: str
    stage: str
    status: str
    reason: str = ""
    review: str = ""

    @property
    def line(self) -> str:
        """For a log."""
        remarks = " ".join(filter(None, (self.reason, self.review and f"Review: {self.review}")))
        return f"{self.id}: {self.status}" + (f". {remarks}" if remarks else "")


@dataclass(frozen=True)
class Result:
    """The last event of a finished run: the stage's declared outputs, by name."""

    outputs: dict[str, str | int | float]


@dataclass(frozen=True)
class Failure:
    """The last event of a run that did not finish."""

    text: str
    bad_input: bool

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", without_passwords(self.text))


Event = Union[Progress, Message, BuildingState, Result, Failure]
Listener = Callable[[Event], None]

_TYPES: dict[str, type[Event]] = {
    "progress": Progress,
    "message": Message,
    "building": BuildingState,
    "result": Result,
    "failure": Failure,
}
_NAMES = {event_type: name for name, event_type in _TYPES.items()}


def encode(event: Event) -> str:
    """One ASCII line, so that no console code page can damage it."""
    return json.dumps({"event": _NAMES[type(event)], **asdict(event)})


def decode(line: str) -> Event | None:
    """The event on a line, or None for anything else that a native library printed."""
    try:
        values = json.loads(line)
        event_type = _TYPES[values["event"]]
        return event_type(**{f.name: values[f.name] for f in fields(event_type) if f.name in values})
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
