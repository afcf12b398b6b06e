"""Files that another program has open. Windows neither deletes nor replaces those, but mostly lets them be written."""

from __future__ import annotations

import errno
import os
import shutil
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

# Virus scanners and indexers let go of a file within moments.
_PAUSES_S = (0.02, 0.05, 0.1, 0.2)
_BRIEF_WAIT_S, _LAST_WAIT_S = 2.0, 30.0
_BUSY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_SQLITE = b"SQLite format 3\0"
# Elsewhere a file that cannot be written to can still be replaced.
_LOCKS_FILES = os.name == "nt"


class FileHeldError(PermissionError):
    """Its text names the file and the cure."""


def hindrance(path: Path) -> str:
    """Why a result could not take the place of this file, or "" if it could."""
    if not path.is_file():
        return ""
    try:
        if _LOCKS_FILES:
            path.open("r+b").close()
        if _is_database(path):
            with closing(sqlite3.connect(path, timeout=_BRIEF_WAIT_S, isolation_level=None)) as database:
                database.execute("BEGIN IMMEDIATE")
    except PermissionError:
        return _held(path)
    except sqlite3.Error as error:
        return _edited(path) if error.sqlite_errorcode & 0xFF in _BUSY else ""
    return ""


def move_over(new: Path, path: Path) -> None:
    """Give `path` the content of the file `new`, which may stay behind. Raises FileHeldError if there is no way."""
    if path.suffix.lower() == ".gpkg":
        if _is_database(path) and _is_database(new) and _restored(new, path):
            return
        for log in ("-wal", "-shm", "-journal"):  # SQLite would replay the old file's onto the new one
            delete(path.with_name(path.name + log))
    if not _patiently(lambda: new.replace(path), path):
        _overwrite(path, new)


def delete(path: Path) -> None:
    """A file that cannot be deleted is emptied, so that nobody takes it for a result."""
    if not _patiently(lambda: path.unlink(missing_ok=True), path):
        _overwrite(path, None)


def _patiently(change: Callable[[], object], path: Path) -> bool:
    for pause_s in (*_PAUSES_S, 0):
        try:
            change()
            return True
        except PermissionError:
            if not path.is_file() or path.is_symlink():
                raise
            time.sleep(pause_s)
    return False


def _overwrite(path: Path, new: Path | None) -> None:
    try:
        with path.open("r+b") as file:
            # First, since a file that is mapped into memory refuses this, and must then stay whole.
            file.truncate(0)
            if new:
                with new.open("rb") as content:
                    shutil.copyfileobj(content, file)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EINVAL):
            raise
        raise FileHeldError(_held(path)) from error


def _restored(new: Path, path: Path) -> bool:
    """Copy a database into another in one transaction, which its readers follow. False if the old one is unusable."""

    def give_up_if_busy(status: int, _left: int, _total: int) -> None:
        if status & 0xFF in _BUSY:
            raise FileHeldError(_edited(path))

    try:
        with closing(sqlite3.connect(new)) as source, closing(sqlite3.connect(path, timeout=_LAST_WAIT_S)) as target:
            # A database with a write-ahead log cannot change the size of its pages.
            size = target.execute("PRAGMA page_size").fetchone()[0]
            if size != source.execute("PRAGMA page_size").fetchone()[0]:
                source.executescript(f"PRAGMA journal_mode = DELETE; PRAGMA page_size = {size}; VACUUM")
            source.backup(target, progress=give_up_if_busy)
    except sqlite3.Error as error:
        if error.sqlite_errorcode & 0xFF in _BUSY:
            raise FileHeldError(_edited(path)) from error
        if error.sqlite_errorcode == sqlite3.SQLITE_FULL:
            raise OSError(errno.ENOSPC, "No space left on device") from error
        return False
    return True


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE
    return False


def _held(path: Path) -> str:
    return f"{path} is open in another program, or is read-only. Close it there, or remove its layer from QGIS."


def _edited(path: Path) -> str:
    return f"{path} is being edited in another program. Save or stop the edits there."
