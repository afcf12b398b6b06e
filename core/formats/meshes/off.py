"""OFF, with the colours of COFF and of faces. It has no place for a texture."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...geometry.meshes.mesh import Mesh
from ..base.atomic import replacing
from ..base.limits import MESH_BYTES
from ..base.text import read_lines
from .obj import write_rows
from .polygons import Polygons, byte_colours, spread_to_vertices

_KEYWORD = re.compile(r"(?:ST)?(C?)(N?)OFF", re.IGNORECASE)


def read_off(path: Path) -> Polygons:
    lines = [(line, text) for line in read_lines(path, MESH_BYTES) if (text := line.text.partition("#")[0].strip())]
    if not lines:
        raise ValueError("it is empty")
    keyword = _KEYWORD.match(lines[0][1])
    if keyword:  # the counts may follow on the same line
        rest = lines[0][1][keyword.end() :].strip()
        lines[:1] = [(lines[0][0], rest)] if rest else []
    rows = []
    for line, text in lines:
        try:
            rows.append([float(word) for word in text.split()])
        except ValueError:
            raise line.error(f"{text[:60]!r} is not a row of numbers. Export the mesh again, as text.") from None
    vertex_count, face_count = map(int, rows[0][:2])
    if len(rows) < 1 + vertex_count + face_count:
        raise ValueError("it has fewer lines than its header promises")
    vertex_rows, face_rows = rows[1 : 1 + vertex_count], rows[1 + vertex_count :][:face_count]
    counts = np.array([row[0] for row in face_rows], int)
    spare = np.array([len(row) for row in face_rows], int) - counts - 1
    if min(map(len, vertex_rows), default=3) < 3 or (spare < 0).any():
        raise ValueError("a vertex or a face lacks some of its numbers")
    corners = np.array([index for row in face_rows for index in row[1 : 1 + int(row[0])]], int)

    first = 6 if keyword and keyword[2] else 3
    colours = None
    if keyword and keyword[1] and min(map(len, vertex_rows), default=0) >= first + 3:
        colours = byte_colours(np.array([row[first : first + 3] for row in vertex_rows]))
    elif face_count and spare.min() >= 3:
        face_colours = byte_colours(np.array([row[1 + int(row[0]) :][:3] for row in face_rows]))
        colours = spread_to_vertices(face_colours, counts, corners, vertex_count)
    return Polygons(np.array([row[:3] for row in vertex_rows]).reshape(-1, 3), counts, corners, colours)


def write_off(path: Path, mesh: Mesh) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write(f"{'OFF' if mesh.colours is None else 'COFF'}\n{len(mesh.vertices)} {len(mesh.faces)} 0\n")
        if mesh.colours is None:
            write_rows(file, "%r %r %r", mesh.vertices)
        else:
            write_rows(file, "%r %r %r %d %d %d 255", np.hstack([mesh.vertices, mesh.colours]))
        write_rows(file, "3 %d %d %d", mesh.faces)
