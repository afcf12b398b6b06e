"""Writing files so that a crash or a cancel leaves the old ones, never half of the new ones.

Where another program holds the old file open, as QGIS does on Windows, it is updated in place.
"""

from __future__ import annotations

import os
import re
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import psutil

from .held_files import FileHeldError, delete, hindrance, move_over

SCRATCH_PREFIX = ".part-"
_SCRATCH = re.compile(re.escape(SCRATCH_PREFIX) + r"(\d{1,9})-(.+)")


@dataclass
class _Delivery:
    earlier: set[Path]
    finished: dict[Path, Path] = field(default_factory=dict)  # the scratch file of each path
    swept: set[Path] = field(default_factory=set)


_delivery: ContextVar[_Delivery | None] = ContextVar("delivery", default=None)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, with its extension, that takes its place when the block ends well.

    Inside a `delivery` it waits for the end of that. If `path` can neither be replaced nor written to, the new file
    is kept under a name that the FileHeldError gives.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    pending = None if any(map(_SCRATCH.fullmatch, path.parts)) else _delivery.get()
    if pending and path.parent not in pending.swept:
        pending.swept.add(path.parent)
        remove_scraps(path.parent)
    scratch = path.with_name(f"{SCRATCH_PREFIX}{os.getpid()}-{path.name}")
    remove(scratch)
    try:
        yield scratch
        if pending:
            pending.finished[path] = scratch
        else:
            _install({path: scratch})
    finally:
        if not (pending and path in pending.finished):
            remove(scratch)


@contextmanager
def delivery(earlier: Iterable[Path] = ()) -> Iterator[None]:
    """What is written through `replacing` in the block appears together when it ends well, or not at all.

    `earlier` are the files of the delivery that it replaces. Those that are not written again are deleted.
    """
    if outer := _delivery.get():
        outer.earlier.update(earlier)
        yield
        return
    pending = _Delivery(set(earlier))
    token = _delivery.set(pending)
    try:
        yield
        with _uninterrupted():
            _install(pending.finished)
            for path in pending.earlier:
                if not _is_among(path, pending.finished):
                    remove(path)
    finally:
        _delivery.reset(token)
        with _uninterrupted():
            for scratch in pending.finished.values():
                remove(scratch)


def free_name(path: Path) -> Path:
    """For a file that only its delivery refers to: `path`, or a name like it if someone else's file has that one."""
    pending = _delivery.get()
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not pending or name in pending.earlier or not os.path.lexists(name))


def spare_name(path: Path) -> Path:
    """An unused name beside `path`, for finished work that cannot take its place."""
    names = (path.with_stem(f"{path.stem}.new{number if number > 1 else ''}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def remove(path: Path) -> None:
    """Delete a file or folder, if it is there. A file that another program holds open is emptied instead."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
        if path.is_dir():
            for entry in list(path.iterdir()):
                remove(entry)
            with suppress(OSError):
                path.rmdir()
    else:
        delete(path)


def remove_scraps(folder: Path) -> None:
    """Delete what runs that were killed had half written in the folder."""
    with suppress(OSError):
        for path in list(folder.glob(f"{SCRATCH_PREFIX}*")):
            if (scratch := _SCRATCH.fullmatch(path.name)) and not psutil.pid_exists(int(scratch[1])):
                remove(path)


def _install(finished: dict[Path, Path]) -> None:
    waiting = dict(finished)
    try:
        if len(finished) > 1 and (cause := next(filter(None, map(hindrance, finished)), "")):
            raise FileHeldError(cause)
        for path, scratch in finished.items():
            _move(scratch, path)
            del waiting[path]
    except FileHeldError as error:
        raise FileHeldError(f"{error} The new result is kept as {_set_aside(waiting)}.") from None


def _set_aside(finished: dict[Path, Path]) -> Path:
    """Several files go into a folder, since they refer to each other by name."""
    shared = Path(os.path.commonpath(list(finished)))
    spare = spare_name(shared if len(finished) == 1 else shared / "result")
    for path, scratch in finished.items():
        kept = spare / path.relative_to(shared)
        kept.parent.mkdir(parents=True, exist_ok=True)
        scratch.rename(kept)
    return spare


def _move(scratch: Path, path: Path) -> None:
    if not scratch.is_dir():
        move_over(scratch, path)
        return
    remove(path)
    if path.is_dir():  # it holds files that are open
        for entry in list(scratch.iterdir()):
            _move(entry, path / entry.name)
    else:
        scratch.replace(path)


def _is_among(path: Path, written: dict[Path, Path]) -> bool:
    """Windows and macOS know one file under names that differ in case."""
    alike = (other for other in written if other.name.casefold() == path.name.casefold())
    return path in written or (path.exists() and any(map(path.samefile, alike)))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A cancel takes effect after the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    stops = [number for number in (signal.SIGINT, signal.SIGTERM) if callable(signal.getsignal(number))]
    handlers = {number: signal.signal(number, lambda received, _: caught.append(received)) for number in stops}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
