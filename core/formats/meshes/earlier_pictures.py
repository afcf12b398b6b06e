"""The pictures that were written with a mesh file, and that go when it is replaced."""

from __future__ import annotations

import mmap
import re
from pathlib import Path

from ..base.destination import marked
from .texture_files import plain_stem

is_our_library = marked(rb"\A# Written by SAM Recon")


def earlier_pictures(mesh_path: Path, folder: Path | None = None) -> set[Path]:
    """Those in `folder`, by default the mesh's, that are named as `write_pages` does and that the mesh refers to."""
    stem = plain_stem(mesh_path)
    picture = re.compile(re.escape(f"{stem}_{mesh_path.suffix[1:].lower()}_").encode() + rb"\d+(?:-\d+)?\.(?:jpg|png)")
    referring = [mesh_path]
    if mesh_path.suffix.lower() == ".obj":
        libraries = (mesh_path.with_name(stem + suffix) for suffix in (".mtl", ".sam-recon.mtl"))
        referring = list(filter(is_our_library, libraries))
    names: set[bytes] = set()
    for path in (path for path in referring if path.is_file() and path.stat().st_size):
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            names.update(picture.findall(content))
    return {(folder or mesh_path.parent) / name.decode() for name in names}
