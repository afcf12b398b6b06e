"""The death of a process that was at work."""

from __future__ import annotations

import signal

_WINDOWS_FAULTS = 0xC0000000  # from here on a status is a fault's code, which is known by its hexadecimal digits


class WorkerCrashError(Exception):
    """The process died in the middle of a job. The text says how."""


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exit status 0x{code:X}" if code >= _WINDOWS_FAULTS else f"exit status {code}"
    name = signal.Signals(-code).name
    return f"{name}, which usually means that memory ran out" if name == "SIGKILL" else name
