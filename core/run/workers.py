"""Worker processes, each of which can die without taking another job with it."""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

from ..native.crash import WorkerCrashError, describe_exit
from ..native.openmp import only_openmp_of

Item = TypeVar("Item")
Value = TypeVar("Value")

_BYTES_PER_WORKER = 1.75 * 2**30
# Buildings run side by side, so the libraries must not each start a thread per core.
_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OPENCV_FOR_THREADS_NUM",
    "VECLIB_MAXIMUM_THREADS",
)


class StoppedError(Exception):
    """The run is ending, and took the worker with it."""


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    """One process, started when it is first needed and again after a crash."""

    def __init__(self) -> None:
        self._process: Any = None
        self._stopped = False
        self._lock = threading.Lock()

    def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """Run a module-level function there. What it raises is raised here."""
        self._start()
        try:
            self._pipe.send((function, arguments))
            raised, value = self._pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            if self._stopped:
                raise StoppedError from None
            raise WorkerCrashError(describe_exit(self._process.exitcode)) from None
        if raised:
            raise value
        return value

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self._process is not None:
                _kill_with_children(self._process)

    def _start(self) -> None:
        with self._lock:
            if self._stopped:
                raise StoppedError
            if self._process is None or not self._process.is_alive():
                context = multiprocessing.get_context("spawn")
                self._pipe, far_end = context.Pipe()
                self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
                self._process.start()
                far_end.close()


class Workers:
    def __init__(self, count: int = 0) -> None:
        """0 takes one per core, as far as memory allows."""
        count = count or max(1, min(count_cores(), int(psutil.virtual_memory().total / _BYTES_PER_WORKER) - 1))
        self._all = [Worker() for _ in range(count)]
        self._unfinished = 0
        os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
        os.environ.setdefault("GLOG_minloglevel", "2")

    @property
    def count(self) -> int:
        return len(self._all)

    @property
    def threads(self) -> int:
        """A job's share of the cores. It grows as the last jobs are left alone."""
        return -(-count_cores() // max(1, min(len(self._all), self._unfinished)))

    def each(self, job: Callable[[Worker, Item], None], items: Iterable[Item]) -> None:
        """Run `job` for every item, each on a thread with a worker to itself."""
        idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._all:
            idle.put(worker)

        def with_worker(item: Item) -> None:
            worker = idle.get()
            try:
                job(worker, item)
            finally:
                idle.put(worker)

        items = list(items)
        self._unfinished = len(items)
        finished: queue.SimpleQueue[Future[None]] = queue.SimpleQueue()
        with ThreadPoolExecutor(len(self._all)) as pool:
            try:
                for item in items:
                    pool.submit(with_worker, item).add_done_callback(finished.put)
                while self._unfinished:
                    _next(finished).result()
                    self._unfinished -= 1
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                self.close()
                raise

    def close(self) -> None:
        for worker in self._all:
            worker.stop()


def _next(finished: queue.SimpleQueue[Future[None]]) -> Future[None]:
    """On Windows, Ctrl+C does not end a wait that has no timeout."""
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=0.2)


def _kill_with_children(process: Any) -> None:
    """A library's process would notice its parent's death only after the native call that it is in."""
    children = []
    if process.is_alive():
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children()
    process.kill()
    process.join()
    for child in children:
        with suppress(psutil.Error):
            child.kill()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then stops its workers
    os.dup2(2, 1)  # standard output belongs to the parent's events
    threading.Thread(target=_die_with_parent, daemon=True).start()
    while True:
        try:
            function, arguments = pipe.recv()
        except EOFError:
            return
        try:
            with only_openmp_of("pycolmap"):
                pipe.send((False, function(*arguments)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            pipe.send((True, error))


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
