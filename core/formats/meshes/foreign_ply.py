"""What the properties of any program's PLY file mean."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array, Points
from .ply_tables import Table, read_comments, read_tables


def positions(vertex: Table) -> Points:
    points = vertex.stacked("x", "y", "z")
    if points is None and vertex.count:
        raise ValueError("its vertices lack x, y or z")
    return np.empty((0, 3)) if points is None else points.astype(float, copy=False)


def stored_colours(table: Table) -> Array | None:
    """RGB, in the file's own type and range."""
    found = (table.stacked(f"{prefix}red", f"{prefix}green", f"{prefix}blue") for prefix in ("", "diffuse_"))
    return next((values for values in found if values is not None), None)


def face_corners(face: Table) -> tuple[Array, Array]:
    """Each face's number of corners, and the vertices of them all."""
    nothing = np.empty(0, np.int64)
    counts, corners = face.lists.get("vertex_indices") or face.lists.get("vertex_index") or (nothing, nothing)
    return counts, corners.astype(np.int64)


def triangles(face: Table) -> Array:
    """A face with more corners becomes a fan."""
    counts, corners = face_corners(face)
    if (counts == 3).all():
        return corners.reshape(-1, 3)
    firsts = np.repeat(np.cumsum(counts) - counts, counts)
    lasts = np.flatnonzero(np.arange(len(corners)) - firsts >= 2)
    return corners[np.column_stack([firsts[lasts], lasts - 1, lasts])]


def load_any_ply(path: Path) -> dict[str, Any]:
    """`vertices`, and `faces` and `vertex_colors` where the file has them. For scripts written against version 0.1,
    which also find the other properties where they were."""
    tables = read_tables(path)
    vertex, face = (tables.get(name, Table()) for name in ("vertex", "face"))
    loaded = {
        "vertices": positions(vertex),
        "faces": triangles(face) if face.count else None,
        "vertex_colors": stored_colours(vertex),
        "metadata": {"_ply_raw": {name: {"data": table.scalars} for name, table in tables.items()}},
    }
    return {key: value for key, value in loaded.items() if value is not None}


def ply_crs(path: Path) -> str:
    """The CRS that `ply.write_mesh` noted, or "" for any other file, and for one that counts from an origin."""
    said = {key: rest for key, _, rest in (comment.partition(" ") for comment in read_comments(path))}
    return "" if "origin" in said else said.get("crs", "").strip()
