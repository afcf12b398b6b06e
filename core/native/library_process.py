"""A child process for torch or pymeshlab, which may not meet pycolmap: see `openmp`.

It starts at the first call, serves all threads of its parent at once, and ends with the parent. It is a plain
subprocess, since multiprocessing lets neither our workers nor Dask's have children. The pickles go through pipes
that only the two hold.
"""

from __future__ import annotations

import importlib
import itertools
import os
import pickle  # nosec B403
import queue
import struct
import subprocess  # nosec B404
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import IO, Any

from .crash import WorkerCrashError, describe_exit
from .openmp import only_openmp_of

_ENGINE = __name__.removesuffix(".native.library_process")
_HEADER = struct.Struct("<QQd")  # the call's number, the bytes that follow, and the sender's CPU seconds
# Ctrl+C is for the parent. Its search path may hold the only way to the engine.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[2:]; "
    f"from {__name__} import serve; serve(sys.argv[1])"
)


class LibraryCrashError(WorkerCrashError, ChildProcessError):
    """It costs a building in a worker, and ends the run as a fault of the system elsewhere."""


class LibraryProcess:
    def __init__(self, library: str) -> None:
        self.library, self.cpu_seconds = library, 0.0
        self._process = subprocess.Popen(  # nosec B603
            [sys.executable, "-c", _START, library, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self._numbers = itertools.count()
        self._requests: queue.SimpleQueue[tuple[int, bytes] | None] = queue.SimpleQueue()
        self._waiting: dict[int, Future[bytes]] = {}
        self._ending = ""
        threading.Thread(target=self._send_requests, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._take_answers, args=(self._process.stdout,), daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return not self._ending

    def call(self, function: str, *arguments: Any) -> Any:
        """Run the engine's "package.module:function" there. It is named, since importing it here is the harm."""
        number = next(self._numbers)
        answer = self._waiting[number] = Future()
        try:
            if self._ending:
                raise LibraryCrashError(self._ending)
            self._requests.put((number, pickle.dumps((function, arguments))))
            raised, value = pickle.loads(answer.result())  # nosec B301
        finally:
            del self._waiting[number]
        if raised:
            raise value
        return value

    def tell(self, function: str, *arguments: Any) -> None:
        """As `call`, without an answer. It takes no lock, so a finalizer may use it."""
        self._requests.put((next(self._numbers), pickle.dumps((function, arguments))))

    def end(self) -> None:
        """It ends once it has read the requests so far, and answers none of them."""
        self._ending = f"the process of {self.library} was ended"
        self._requests.put(None)

    def _send_requests(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for number, request in iter(self._requests.get, None):
                _write(pipe, number, request)

    def _take_answers(self, pipe: IO[bytes]) -> None:
        with suppress(EOFError, OSError), pipe:
            while True:
                number, content, self.cpu_seconds = _read(pipe)
                if answer := self._waiting.get(number):
                    answer.set_result(content)
        self._ending = f"the process of {self.library} ended with {describe_exit(self._process.wait())}"
        self._requests.put(None)
        for answer in list(self._waiting.values()):
            if not answer.done():
                answer.set_exception(LibraryCrashError(self._ending))


_started: list[LibraryProcess] = []
_starting = threading.Lock()


def process_of(library: str) -> LibraryProcess:
    """The same one until it dies, so that the library is loaded once."""
    with _starting:
        if not (alive := [process for process in _started if process.library == library and process.is_alive]):
            _started.append(LibraryProcess(library))
        return (alive or _started)[-1]


@contextmanager
def briefly(library: str) -> Iterator[None]:
    """A process of the library that starts within the block ends with it, and gives its memory back."""
    earlier = len(_started)
    try:
        yield
    finally:
        for process in _started[earlier:]:
            if process.library == library:
                process.end()


def cpu_seconds() -> float:
    """Of this process, and of its libraries' processes up to their last answer."""
    return time.process_time() + sum(process.cpu_seconds for process in _started)


def serve(library: str) -> None:
    """The child's side."""
    # The pipes move aside, so that nothing that a library reads or prints gets into them.
    requests, answers = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    answering = threading.Lock()

    def answer(number: int, raised: bool, value: Any) -> None:
        content = pickle.dumps((raised, value))
        with answering, suppress(OSError):
            _write(answers, number, content)

    def work(number: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        try:
            answer(number, False, function(*arguments))
        except BaseException as error:
            answer(number, True, _portable(error))

    with only_openmp_of(library), suppress(EOFError, OSError):
        while True:
            number, request, _ = _read(requests)
            try:  # imports happen here, since some libraries expect the main thread
                name, arguments = pickle.loads(request)  # nosec B301
                module, _, attribute = name.partition(":")
                function = getattr(importlib.import_module(f"{_ENGINE}.{module}"), attribute)
            except Exception as error:
                answer(number, True, _portable(error))
            else:
                threading.Thread(target=work, args=(number, function, arguments)).start()
    os._exit(0)


def _portable(error: BaseException) -> BaseException:
    """To unpickle a library's own error, or one that holds a tensor, the parent would have to load that library."""
    is_known = isinstance(error, Exception) and type(error).__module__.startswith(("builtins", f"{_ENGINE}."))
    if not is_known or not all(isinstance(argument, (str, int)) for argument in error.args):
        error = (MemoryError if isinstance(error, MemoryError) else RuntimeError)(f"{type(error).__name__}: {error}")
    error.add_note(traceback.format_exc())
    return error


def _write(pipe: IO[bytes], number: int, content: bytes) -> None:
    for part in (_HEADER.pack(number, len(content), time.process_time()), content):
        rest = memoryview(part)
        while rest:
            rest = rest[pipe.write(rest) :]


def _read(pipe: IO[bytes]) -> tuple[int, bytes, float]:
    number, size, seconds = _HEADER.unpack(_read_exactly(pipe, _HEADER.size))
    return number, _read_exactly(pipe, size), seconds


def _read_exactly(pipe: IO[bytes], size: int) -> bytes:
    parts = []
    while size:
        parts.append(pipe.read(min(size, 1 << 16)))
        if not parts[-1]:
            raise EOFError
        size -= len(parts[-1])
    return b"".join(parts)
