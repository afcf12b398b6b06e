"""A GeoPackage as plain SQLite, to change rows in a transaction. OGR makes the tables."""

from __future__ import annotations

import errno
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import shapely

_HEADER = struct.Struct("<2sBBi4d")  # magic, version, flags, SRS id; then west, east, south, north
_LITTLE_ENDIAN_WITH_ENVELOPE, _EMPTY = 0b11, 0b10000
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


def connect(path: Path, wait_s: float) -> sqlite3.Connection:
    """With the functions that the triggers of a spatial index call."""
    database = sqlite3.connect(path.absolute(), timeout=wait_s, isolation_level=None)
    database.row_factory = sqlite3.Row
    database.create_function("ST_IsEmpty", 1, lambda blob: blob is None or bool(blob[3] & _EMPTY), deterministic=True)
    for index, name in enumerate(("ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY")):
        database.create_function(name, 1, partial(_bound, index), deterministic=True)
    return database


@contextmanager
def transaction(database: sqlite3.Connection) -> Iterator[None]:
    """All of the block's changes or none. A full disk is an OSError, as for any other file."""
    try:
        with database:
            database.execute("BEGIN IMMEDIATE")
            yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_FULL:
            raise OSError(errno.ENOSPC, "No space left on device") from error
        raise


def is_busy(error: sqlite3.Error) -> bool:
    return error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def blob_of(geometry: shapely.Geometry | None, srs_id: int) -> bytes | None:
    if geometry is None or geometry.is_empty:
        return None
    west, south, east, north = geometry.bounds
    header = _HEADER.pack(b"GP", 0, _LITTLE_ENDIAN_WITH_ENVELOPE, srs_id, west, east, south, north)
    return header + shapely.to_wkb(geometry, flavor="iso")


def wkb_of(blob: bytes | None) -> bytes | None:
    return None if blob is None else blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 0b111] :]


def _bound(index: int, blob: bytes | None) -> float | None:
    if blob is None:
        return None
    if blob[3] & 0b1110:
        return struct.unpack_from("<d" if blob[3] & 1 else ">d", blob, 8 + 8 * index)[0]
    return shapely.from_wkb(wkb_of(blob)).bounds[(0, 2, 1, 3)[index]]
