"""The same jobs on the workers of a Dask scheduler, which see the project and the photos at the same paths."""

from __future__ import annotations

import logging
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import cv2
from filelock import FileLock, Timeout

from ..formats.base.atomic import remove
from ..spec.errors import InputError
from ..spec.events import Listener, Message
from ..spec.project_files import MANIFEST
from ..spec.version import VERSION
from .workers import Item, StoppedError, Value, Worker, WorkerCrashError, Workers

_CONNECT_WAIT_S = 20
_POLL_S = 0.5
_RETURN_WAIT_S = 600  # after the last worker is lost: time for a restart, or for a queue to start another
_JOBS = ".jobs"  # in the project: a lock for each job that is running on a cluster
_ONE_JOB = threading.Lock()  # the native libraries are not safe for two at once in a process


class _UnfitError(Exception):
    """A worker is set up wrongly. It is not the building's fault, so the run ends."""


class _ClusterError(StoppedError):
    """Carries what ends the run past the handlers that would blame a building for it."""


class Cluster(Workers):
    def __init__(self, address: str, count: int, project: Path, listener: Listener) -> None:
        """`count` jobs are out at once; 0 keeps every worker busy."""
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask, which is not installed. In the plugin's folder, run the engine's Python "
                "with: -m pip install '.[cluster]'"
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # a lost connection is told in one message
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_WAIT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Start it, or give its address as tcp://HOST:PORT."
            ) from None
        self._wanted, self._project, self._listener = count, project, listener
        self._all = []
        self._stopped = threading.Event()
        self._deserted, self._closing = threading.Event(), threading.Lock()
        self._watch = threading.Thread(target=self._watch_workers, daemon=True)
        if any(threads > 1 for threads in self._client.nthreads().values()):
            text = "A Dask worker does one job at a time, whatever its threads. Start one per core, with --nthreads 1."
            listener(Message(text, warning=True))

    @property
    def count(self) -> int:
        return self._wanted or max(1, len(self._client.nthreads()))

    @property
    def threads(self) -> int:
        return 1

    def each(self, job: Callable[[Worker, Item], None], items: Iterable[Item]) -> None:
        """Workers that have joined since the last call are used too."""
        items = list(items)
        if not items:
            return
        if self._watch.ident is None:
            if not self._client.nthreads():
                self._listener(Message("The Dask scheduler has no workers yet. Waiting for one.", warning=True))
                self._client.wait_for_workers(1)
            self._watch.start()
        try:
            self._all = [_DaskWorker(self._client, self._project, self._stopped) for _ in range(self.count)]
            super().each(job, items)
        except Exception as error:
            if self._deserted.is_set():
                raise ConnectionError(
                    f"the Dask scheduler has had no worker for {_RETURN_WAIT_S / 60:g} minutes. "
                    "Start one, and run again to carry on."
                ) from None
            if isinstance(error, _ClusterError):
                raise error.args[0] from None
            raise

    def close(self) -> None:
        self._stopped.set()
        with self._closing:
            self._client.close()

    def _watch_workers(self) -> None:
        """Dask keeps a job for a worker that may never come, and tells nobody."""
        lost_at = None
        while not self._stopped.wait(_POLL_S):
            try:
                has_workers = bool(self._client.nthreads())
            except (CancelledError, Exception):  # the jobs notice a lost scheduler by themselves
                continue
            if has_workers and lost_at is not None:
                lost_at = None
                self._listener(Message("A Dask worker has joined. Carrying on."))
            elif not has_workers and lost_at is None:
                lost_at = time.monotonic()
                text = f"The last Dask worker is gone. Waiting up to {_RETURN_WAIT_S / 60:g} minutes for another."
                self._listener(Message(text, warning=True))
            elif lost_at is not None and time.monotonic() - lost_at > _RETURN_WAIT_S:
                self._deserted.set()
                self.close()


class _DaskWorker(Worker):
    """Stands for whichever worker the scheduler picks. If that one is lost, Dask gives the job to another."""

    def __init__(self, client: Any, project: Path, stopped: threading.Event) -> None:
        self._client, self._project, self._run_stopped = client, project, stopped

    def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        from distributed import KilledWorker

        try:
            # Wrapped, since Dask would take a tuple that starts with a function for a task of its own.
            future = self._client.submit(_Job(VERSION, self._project, function, arguments), key=_key())
            raised, value = future.result()
        except KilledWorker:
            raise WorkerCrashError("it took one Dask worker after another down") from None
        except _UnfitError as error:
            raise _ClusterError(InputError(str(error))) from None
        except (CancelledError, Exception) as error:
            if self._run_stopped.is_set():
                raise StoppedError from None
            text = f"the Dask cluster failed ({' '.join(str(error).split()) or repr(error)}). Run again to carry on."
            raise _ClusterError(ConnectionError(text)) from None
        if raised:
            raise value
        return value


class _Job:
    def __init__(self, version: str, project: Path, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._version, self._project, self._function, self._arguments = version, project, function, arguments

    def __call__(self) -> tuple[bool, Any]:
        """Whether the work raised, and what it raised or returned."""
        worker = f"The Dask worker on {socket.gethostname()}"
        if self._version != VERSION:
            raise _UnfitError(f"{worker} has SAM Recon {VERSION}, and this is {self._version}. Install the same.")
        if not (self._project / ".lock").exists() and not (self._project / MANIFEST).exists():
            raise _UnfitError(f"{worker} does not see {self._project}. Mount the shared storage at the same path.")
        cv2.setNumThreads(1)
        mark = self._project / _JOBS / _key()
        try:
            mark.parent.mkdir(exist_ok=True)
            with FileLock(mark), _ONE_JOB:
                return False, self._function(*self._arguments)
        except Exception as error:
            return True, error
        finally:
            mark.unlink(missing_ok=True)


def wait_for_stray_jobs(project: Path, listener: Listener) -> None:
    """Dask cannot stop a job, so those of a run that was killed may still be writing in the project."""
    told = False
    for mark in list((project / _JOBS).glob("*")):
        while _is_held(mark):
            if not told:
                listener(Message("Waiting for the last jobs of an earlier run on the cluster."))
            told = True
            time.sleep(_POLL_S)
    remove(project / _JOBS)


def _is_held(mark: Path) -> bool:
    try:
        with FileLock(mark, timeout=0):
            return False
    except Timeout:
        return True


def _key() -> str:
    return f"sam-recon-{uuid.uuid4().hex}"
