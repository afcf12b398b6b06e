"""Opens LAS and LAZ files without trusting their header's counts, which laspy would take memory for."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import laspy
import numpy as np
from lazrs import LazrsError

# One thread: the workers already fill the cores, and a thread pool does not survive a fork.
BACKEND = laspy.LazBackend.Lazrs
_BYTES_AT_ONCE = 64 << 20
_RECORD_BYTES, _EXTENDED_RECORD_BYTES = 54, 60  # of a variable-length record's own header
_ALL = laspy.DecompressionSelection.all()


@contextmanager
def open_las(path: Path, selection: laspy.DecompressionSelection = _ALL) -> Iterator[laspy.LasReader]:
    """What is wrong with the file comes out as a ValueError."""
    _check_records(path)
    try:
        with laspy.open(path, laz_backend=BACKEND, decompression_selection=selection) as reader:
            yield reader
    except (laspy.LaspyException, LazrsError, struct.error, ArithmeticError) as error:
        raise ValueError(str(error)) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # of lazrs's Rust code; no module offers the class
            raise
        raise ValueError("its compressed points cannot be unpacked") from None


def chunks_of(reader: laspy.LasReader) -> Iterator[laspy.ScaleAwarePointRecord]:
    promised, count = reader.header.point_count, 0
    try:
        for chunk in reader.chunk_iterator(_BYTES_AT_ONCE // reader.header.point_format.size):
            count += len(chunk)
            yield chunk
    except (LazrsError, ValueError):
        raise ValueError(f"it ends or is damaged before the {promised:,} points that its header claims") from None
    if count < promised:
        raise ValueError(f"it holds {count:,} of the {promised:,} points that its header claims")


def read_las(path: Path, selection: laspy.DecompressionSelection = _ALL) -> laspy.LasData:
    with open_las(path, selection) as reader:
        header, parts = reader.header, [chunk.array for chunk in chunks_of(reader)]
    rows = parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, header.point_format.dtype()), *parts])
    return laspy.LasData(header, laspy.PackedPointRecord(rows, header.point_format))


def _check_records(path: Path) -> None:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(247).ljust(247, b"\0")
        if not header.startswith(b"LASF"):
            raise ValueError("it has no LAS header")
        points_at, records, point_format = struct.unpack_from("<IIB", header, 96)
        at, extended = struct.unpack_from("<QI", header, 235) if header[25] >= 4 else (0, 0)
        is_sound = max(points_at, records * _RECORD_BYTES, extended * _EXTENDED_RECORD_BYTES) <= size
        for _ in range(extended if is_sound else 0):
            file.seek(min(at + 20, size))
            at += _EXTENDED_RECORD_BYTES + int.from_bytes(file.read(8), "little")
            is_sound = at <= size
        if is_sound and point_format & 0x80:  # compressed, with a table of its chunks
            file.seek(points_at)
            if 0 < (table_at := int.from_bytes(file.read(8), "little", signed=True)) < size:
                file.seek(table_at + 4)
                is_sound = int.from_bytes(file.read(4), "little") <= size
    if not is_sound:
        raise ValueError("it is shorter than its header promises")
