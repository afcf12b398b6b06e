"""Chooses the Python that the engine's environment is made from."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from ...bridge.errors import CancelledError, StartError
from ...bridge.runner import run_program
from ...bridge.translation import tr
from ...core.spec.setup.supported import PYTHONS
from .machine import dotted

OLDEST, NEWEST = PYTHONS[0], PYTHONS[-1]
_PATIENCE_S = 20.0
_PROBE = """\
import json, os, sys, sysconfig
lacking = []
for module in ("venv", "ensurepip", "ssl", "sqlite3"):
    try:
        __import__(module)
    except ImportError:
        lacking.append(module)
processor = sysconfig.get_platform() if os.name == "nt" else os.uname().machine
is_standard = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(json.dumps([sys.version_info[:2], sys.maxsize > 2**32, lacking, processor, is_standard]))
"""


class NoPythonError(StartError):
    """The computer will do, but none of its Pythons."""


@dataclass(frozen=True)
class _Answer:
    version: Sequence[int]
    is_64_bit: bool
    lacking: Sequence[str]
    processor: str = ""  # that it runs as
    is_standard: bool = True


def choose_python(candidates: Iterable[Path], platform: str, cancelled: Callable[[], bool]) -> Path:
    """The first usable one. If there is none, the error says what is wrong with each and where to get one."""
    faults = []
    for python in candidates:
        if not (fault := fault_of(python, platform, cancelled)):
            return python
        faults.append(f"{python}: {fault}")
    raise no_python(platform, faults)


def no_python(platform: str, faults: Iterable[str]) -> NoPythonError:
    problem = tr("No usable Python was found. The engine needs Python {oldest} to {newest}, 64-bit.")
    return NoPythonError(
        "\n".join([problem.format(oldest=dotted(OLDEST), newest=dotted(NEWEST)), *faults, _cure(platform)])
    )


def fault_of(python: Path, platform: str, cancelled: Callable[[], bool]) -> str:
    """Why the engine's libraries cannot be installed in `python`, or nothing."""
    deadline = time.monotonic() + _PATIENCE_S
    lines: list[str] = []
    try:
        run_program([str(python), "-c", _PROBE], lines.append, lambda: cancelled() or time.monotonic() > deadline)
        answer = _Answer(*json.loads(lines[-1]))
        version = tuple(answer.version)
    except (CancelledError, StartError, LookupError, TypeError, ValueError):
        if cancelled():
            raise CancelledError from None
        return tr("it does not run")
    if version < OLDEST:
        return tr("version {version} is too old").format(version=dotted(version))
    if version > NEWEST:
        return tr("version {version} is too new for the engine's libraries").format(version=dotted(version))
    if not answer.is_64_bit:
        return tr("it is 32-bit")
    if platform == "darwin" and answer.processor == "x86_64":
        return tr("it runs as an Intel program. A universal Python does so when an Intel QGIS starts it")
    if platform == "win32" and answer.processor not in ("", "win-amd64"):
        return tr("it is built for {found}, and not for x64").format(found=answer.processor)
    if not answer.is_standard:
        return tr("it is a free-threaded build, or no CPython")
    return tr("it lacks {modules}").format(modules=", ".join(answer.lacking)) if answer.lacking else ""


def _cure(platform: str) -> str:
    if platform == "win32":
        cure = tr("To do it yourself, install Python {version} for x64 from python.org, and try again.")
    elif platform == "darwin":
        cure = tr("To do it yourself, install Python {version} for Apple silicon with Homebrew, and try again.")
    else:
        cure = tr("To do it yourself, install such a Python with venv, python3-venv on Debian and Ubuntu.")
    return cure.format(version=dotted(NEWEST))
