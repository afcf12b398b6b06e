"""A child process that can be ended together with every process that it starts."""

from __future__ import annotations

import os
import shlex
import signal
import subprocess  # nosec B404
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress

if sys.platform == "win32":
    from .windows_job import WindowsJob


def command_line(words: Sequence[str]) -> str:
    """`words` quoted for this system's shell, for a person to read or paste. It is never executed."""
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


class ProcessGroup:
    """A session of its own on POSIX, a job object on Windows. Both outlive their first process."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        # A list of words and no shell, so a value can never become a command.
        self.leader = subprocess.Popen(  # nosec B603
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=sys.platform != "win32",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        if sys.platform == "win32":
            try:
                self._job = WindowsJob(self.leader.pid)
            except OSError:
                self.leader.kill()
                raise

    def terminate(self) -> None:
        """Ask the leader to stop its workers and clear up. Windows cannot ask, so there they all end."""
        if sys.platform == "win32":
            self._job.close()
        else:
            # Not the whole group: the engine would take a worker's death for a crash of its building.
            self.leader.terminate()

    def kill(self) -> None:
        if sys.platform == "win32":
            self._job.close()
        else:
            # macOS refuses a signal to a group in which only zombies are left.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.leader.pid, signal.SIGKILL)
        self.leader.wait()
