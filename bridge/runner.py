"""Runs one stage of the engine as a child process. It knows nothing of Processing, so any task can use it."""

from __future__ import annotations

import os
import re
import signal
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from pathlib import Path
from queue import Empty, Queue
from typing import IO, Any, Callable

from ..core.spec.errors import InputError
from ..core.spec.events import Failure, Listener, Result, decode
from ..core.spec.parameters import Stage
from ..core.spec.passwords import without_passwords
from ..core.spec.setup.installation import OTHER_VERSION
from ..core.spec.version import VERSION
from .errors import BadInputError, CancelledError, CrashError, EngineError, StartError
from .interpreter import engine_environment, installation_advice
from .process_group import ProcessGroup
from .recent_log import RunLog
from .translation import tr

_POLL_S = 0.05
_GRACE_S = 1.0
_NOISE_LINES = 25
_USAGE_ERROR = 2


def engine_command(python: Path, stage: Stage, values: Mapping[str, Any]) -> list[str]:
    """A password is refused here already, since other users can read the command of a running process."""
    try:
        for declared in stage.parameters:
            declared.refuse_password(values.get(declared.name))
    except InputError as error:
        raise BadInputError(str(error)) from None
    return [str(python), "-m", "sam_recon", *stage.arguments(values), "--json"]


def run_engine(
    command: Sequence[str],
    listener: Listener,
    cancelled: Callable[[], bool],
    variables: Mapping[str, str | None] | None = None,
) -> Result:
    """Pass each event to `listener`, on this thread, and return the result or raise an `EngineError`.

    However it ends, neither the engine nor any of its workers is left running.
    """
    ending: Result | Failure | None = None
    stray: deque[str] = deque(maxlen=_NOISE_LINES)

    def read(line: str) -> None:
        nonlocal ending
        event = decode(line)
        if event is None:
            stray.append(line)
        elif isinstance(event, (Result, Failure)):
            ending = event
        else:
            listener(event)

    status, errors = run_program(command, read, cancelled, variables)
    if isinstance(ending, Result):
        return ending
    raise diagnosis(command[0], status, ending, without_passwords("".join(stray) + errors).rstrip())


def run_program(
    command: Sequence[str],
    read: Callable[[str], None],
    cancelled: Callable[[], bool],
    variables: Mapping[str, str | None] | None = None,
) -> tuple[int, str]:
    """Run in the engine's environment plus `variables`. Each line of output goes to `read`, on this thread.

    A variable that is None is unset. Returns the exit status and the end of standard error.
    """
    wanted = {**engine_environment(os.environ), **(variables or {})}
    environment = {name: value for name, value in wanted.items() if value is not None}
    log = RunLog(command, environment)
    try:
        group = ProcessGroup(command, environment)
    except OSError as error:
        log.note(str(error))
        raise not_started(command[0], error.strerror or "") from error

    def note_and_read(line: str) -> None:
        log.note(line)
        read(line)

    output = _Output(group, note_and_read)
    try:
        while group.leader.poll() is None:
            if cancelled():
                raise CancelledError
            output.deliver(wait_s=_POLL_S)
    finally:
        group.terminate()
        output.wait_until_closed(_GRACE_S)
        group.kill()
    output.wait_until_closed(_GRACE_S)
    output.deliver(wait_s=0)
    status, errors = group.leader.returncode, "".join(output.noise).rstrip()
    log.end(status, errors)
    return status, errors


def not_started(python: str, reason: str) -> StartError:
    problem = tr("{python} could not be started: {reason}.")
    return StartError(problem.format(python=python, reason=reason) + "\n" + installation_advice())


class _Output:
    """Drains both pipes on threads of their own, so that a full one never stalls the engine."""

    def __init__(self, group: ProcessGroup, read: Callable[[str], None]) -> None:
        self.noise: deque[str] = deque(maxlen=_NOISE_LINES)
        self._read = read
        # Not a SimpleQueue: in Python 3.11 its `get` waits for ever if the timeout passes while it is starting to wait.
        self._lines: Queue[str] = Queue()
        self._readers = [
            threading.Thread(target=_drain, args=pipe, daemon=True)
            for pipe in ((group.leader.stdout, self._lines.put), (group.leader.stderr, self.noise.append))
        ]
        for reader in self._readers:
            reader.start()

    def deliver(self, wait_s: float) -> None:
        """Hand over what has arrived, or else the first line that arrives in time."""
        for _ in range(max(1, self._lines.qsize())):
            try:
                line = self._lines.get(timeout=wait_s)
            except Empty:
                return
            self._read(line)

    def wait_until_closed(self, timeout_s: float) -> None:
        """Workers share the engine's pipes, so these close when the last process has left."""
        deadline = time.monotonic() + timeout_s
        for reader in self._readers:
            reader.join(max(0.0, deadline - time.monotonic()))


def _drain(pipe: IO[str], keep: Callable[[str], None]) -> None:
    with pipe:
        for line in pipe:
            keep(line)


def diagnosis(python: str, status: int, failure: Failure | None, noise: str) -> EngineError:
    """Why an engine ended without a result."""
    if failure is not None and failure.bad_input:
        return BadInputError(failure.text)
    last_words = "\n" + tr("The engine's last output:") + "\n" + noise if noise else ""
    if failure is not None:
        return EngineError(failure.text + last_words)
    if "No module named sam_recon" in noise:
        problem = tr("The SAM Recon engine is not installed in {python}.").format(python=python)
        return StartError(problem + "\n" + installation_advice())
    if status == OTHER_VERSION and re.fullmatch(r"\d\S*", found := noise.rpartition("\n")[2]):
        problem = tr("The engine in {python} is version {found}, and the plugin needs {wanted}.")
        return StartError(problem.format(python=python, found=found, wanted=VERSION) + "\n" + installation_advice())
    if status == _USAGE_ERROR:
        problem = tr("{python} did not understand the command. Its engine may be of another version.")
        return StartError(problem.format(python=python) + "\n" + installation_advice() + last_words)
    problem = tr(
        "The engine stopped unexpectedly ({cause}). Finished work is kept: run it again to carry on. "
        "If memory ran out, use fewer workers."
    )
    return CrashError(problem.format(cause=_cause(status)) + last_words)


def _cause(status: int) -> str:
    if status < 0:
        return tr("signal {number}: {name}").format(number=-status, name=signal.strsignal(-status))
    # Windows reports a crash as a status such as 0xc0000005, and is searched for by that spelling.
    return tr("exit status {status}").format(status=status if status < 256 else hex(status))
