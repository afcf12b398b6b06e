"""Finds the processes of one run of the engine, in Linux's /proc."""

import time
from pathlib import Path

_PATIENCE_S = 600
_CLEARING_S = 10


def _living():
    """The id, session and command line of every process but the zombies."""
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            state, _, _, session = (folder / "stat").read_bytes().rpartition(b")")[2].split()[:4]
            words = (folder / "cmdline").read_bytes().decode(errors="replace").split("\0")
        except OSError:
            continue
        if state != b"Z":
            yield int(folder.name), int(session), words


def survivors(engine):
    """What is left of the engine's session, once the kernel has had time to clear away what was killed."""
    deadline = time.monotonic() + _CLEARING_S
    while (left := {pid for pid, session, _ in _living() if session == engine}) and time.monotonic() < deadline:
        time.sleep(0.05)
    return left


def wait_for_workers(out):
    """The id of the engine that writes to `out`, once it has a worker."""
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        living = list(_living())
        engines = {pid for pid, _, words in living if f"--out={out}" in words}
        for _, session, words in living:
            if session in engines and "--multiprocessing-fork" in words:
                return session
        time.sleep(0.05)
    raise AssertionError("The engine started no worker.")
