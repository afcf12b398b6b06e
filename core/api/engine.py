"""Runs a stage in a child process, as QGIS does.

The caller then needs no `if __name__ == "__main__"` for the workers, keeps its own threads, signals and native
libraries, and outlives a crash.
"""

from __future__ import annotations

import difflib
import logging
import os
import subprocess  # nosec B404
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any

from ..spec.catalogue import STAGES
from ..spec.errors import InputError
from ..spec.events import BuildingState, Failure, Message, Progress, Result, decode
from ..spec.parameters import Kind, Parameter, Stage
from ..spec.passwords import without_passwords

OnEvent = Callable[[Progress | Message | BuildingState], object]

_LOG = logging.getLogger("sam_recon")
_BAD_INPUT = 2
_CLEAN_UP_S = 30
_TAIL_CHARACTERS = 2000


class EngineError(RuntimeError):
    """A run ended for a reason other than its input, such as a full disk or a crash."""


def run_stage(name: str, /, *, on_event: OnEvent | None = None, **parameters: object) -> dict[str, Any]:
    """Run any command, such as "plan-flight", and return its outputs by their names in lower case.

    A parameter is a flag with underscores: `--id-field` is `id_field`. None leaves it at its default.
    `on_event` hears progress, messages and each building's state. What it raises cancels the run.
    Messages also go to the logger "sam_recon".

    Raises InputError for bad input, and EngineError if the run cannot finish for another reason.
    """
    if name not in STAGES:
        raise ValueError(f"There is no command {name!r}.{_suggestion(name, STAGES)}")
    command = [sys.executable, "-P", "-m", "sam_recon", *_arguments(STAGES[name], parameters), "--json"]
    with TemporaryFile() as errors:
        status, ending = _run(command, errors, on_event)
        if isinstance(ending, Result):
            return dict(ending.outputs)
        errors.seek(0)
        printed = without_passwords(errors.read().decode(errors="replace")).strip()[-_TAIL_CHARACTERS:]
    if status == _BAD_INPUT:
        raise InputError(ending.text if ending else printed.rpartition("error: ")[2])
    cause = ending.text if ending else f"The engine ended with status {status}."
    raise EngineError(f"{cause}\n{printed}".strip())


def _arguments(stage: Stage, parameters: Mapping[str, object]) -> list[str]:
    declared = {parameter.name: parameter for parameter in stage.parameters}
    for name in parameters:
        if name not in declared:
            raise TypeError(f"{stage.name} has no parameter {name!r}.{_suggestion(name, declared)}")
    return stage.arguments(
        {name: _plain(declared[name], value) for name, value in parameters.items() if value is not None}
    )


def _plain(declared: Parameter, value: object) -> object:
    """`value` as the command line takes it."""
    if declared.kind is Kind.SWITCH and value not in (True, False):
        raise TypeError(f"{declared.name} is True or False, not {value!r}.")
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    is_many = isinstance(value, Iterable) and not isinstance(value, str)
    if declared.kind is Kind.TEXT_LIST:
        items = list(value) if is_many else [value]  # type: ignore[call-overload]
        if not items:  # On the command line it would be left out, and no ids mean every building.
            raise InputError(f"{declared.name} is empty. Give at least one, or None for the default.")
        return [os.fspath(item) if isinstance(item, os.PathLike) else item for item in items]
    if is_many:
        raise TypeError(f"{declared.name} takes one value ({declared.kind.value}), not a {type(value).__name__}.")
    declared.refuse_password(value)  # before it could show in the list of processes
    return value


def _suggestion(name: str, known: Iterable[str]) -> str:
    return "".join(f" Did you mean {close!r}?" for close in difflib.get_close_matches(name, list(known), 1))


def _run(command: list[str], errors: IO[bytes], on_event: OnEvent | None) -> tuple[int, Result | Failure | None]:
    """The exit status, and the last event."""
    ending = None
    # This Python, and no shell.
    engine = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors)  # nosec B603
    with engine:
        try:
            for line in engine.stdout or ():
                event = decode(line.decode(errors="replace"))
                if isinstance(event, Message):
                    _LOG.log(logging.WARNING if event.warning else logging.INFO, "%s", event.text)
                if isinstance(event, Result | Failure):
                    ending = event
                elif event and on_event:
                    on_event(event)
        except BaseException:
            engine.terminate()
            with suppress(subprocess.TimeoutExpired):
                engine.communicate(timeout=_CLEAN_UP_S)
            engine.kill()
            raise
    return engine.returncode, ending
