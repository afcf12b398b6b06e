"""How large an input may be. Each limit lies above what real deliveries hold, and is checked before reading."""

from __future__ import annotations

from pathlib import Path

from ...spec.errors import InputError

TABLE_BYTES = 256 << 20  # two million photos
MESH_BYTES = 4 << 30  # as text; some twenty million faces
JSON_BYTES = 2 << 30
XML_BYTES = 4 << 30
COLMAP_BYTES = 16 << 30
PHOTO_BYTES = 8 << 30
LINE_CHARACTERS = 16 << 20  # COLMAP writes all key points of a photo on one line
PHOTO_PIXELS = 1_000_000_000
_PACKING = 200  # text with coordinates packs some 5 to 30 times, and blanks a thousand
_SMALL_BYTES = 16 << 20


def check_size(path: Path, limit: int, size: int | None = None, error: type[InputError] = InputError) -> None:
    """`size` stands in for the file's own where it is packed."""
    size = path.stat().st_size if size is None else size
    if size > limit:
        raise error(
            f"{path} is {size >> 20:,} MiB, and the limit for such a file is {limit >> 20:,} MiB. "
            "Check that it is the right file, or export it in smaller parts."
        )


def check_packing(archive: Path, unpacked_size: int) -> None:
    """Refuses what is nearly all padding, without the time that it takes to unpack it."""
    if unpacked_size > max(_SMALL_BYTES, _PACKING * archive.stat().st_size):
        raise InputError(
            f"{archive} unpacks to {unpacked_size >> 20:,} MiB, over {_PACKING} times its size, which no real data "
            "does. Check that it is the right file, or unpack it first."
        )
