"""Faces as mesh files hold them, with any number of corners and a material each, and how they become one mesh."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import manifold3d
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture, TexturedMesh

Colour = tuple[int, ...]
PLAIN_GREY = (190, 190, 190)


@dataclass(frozen=True, eq=False)
class Polygons:
    """Face `i` takes the next `counts[i]` of `corners`, which index `vertices`."""

    vertices: Points
    counts: Array
    corners: Array
    colours: Array | None = None  # uint8, per vertex
    uv: Array | None = None  # per corner, from the top left
    materials: Sequence[Page | Colour | None] = field(default=(None,))
    material_of: Array | None = None  # per face; without it, the first
    mirrored: bool = False

    def placed(self, matrix: Array) -> Polygons:
        """Moved by a 4 x 4 matrix. One that mirrors would turn the faces inside out."""
        vertices = self.vertices @ matrix[:3, :3].T + matrix[:3, 3]
        return replace(self, vertices=vertices, mirrored=self.mirrored != (np.linalg.det(matrix[:3, :3]) < 0))


def byte_colours(values: Array) -> Array:
    """RGB that a file gives from 0 to 1, or from 0 to 255."""
    values = np.nan_to_num(np.asarray(values, float)[..., :3])
    return np.clip(np.rint(values * (255 if values.max(initial=0) <= 1 else 1)), 0, 255).astype(np.uint8)


def spread_to_vertices(face_colours: Array, counts: Array, corners: Array, vertex_count: int) -> Array:
    colours = np.full((vertex_count, 3), PLAIN_GREY, np.uint8)
    known = (corners >= 0) & (corners < vertex_count)
    colours[corners[known]] = np.repeat(face_colours, counts, axis=0)[known]
    return colours


def assembled(parts: Sequence[Polygons]) -> TexturedMesh:
    """Triangles, joined where their vertices coincide. Raises ValueError with the cause."""
    vertices, faces, colours, uv, page_of = [], [], [], [], []
    materials: dict[Page | Colour, int] = {}
    start = 0
    for part in parts:
        if len(part.corners) and not 0 <= part.corners.min() <= part.corners.max() < len(part.vertices):
            raise ValueError("it has faces whose vertices are missing")
        if not np.isfinite(part.vertices[part.corners]).all():
            raise ValueError("it has coordinates that are not numbers")
        corners, owners = _triangles(part)
        vertices.append(part.vertices)
        faces.append(part.corners[corners] + start)
        colours.append(np.full(part.vertices.shape, PLAIN_GREY, np.uint8) if part.colours is None else part.colours)
        uv.append(np.zeros((len(corners), 3, 2)) if part.uv is None else np.nan_to_num(part.uv[corners]))
        usable = [
            material if material and (part.uv is not None or isinstance(material, tuple)) else PLAIN_GREY
            for material in part.materials
        ]
        material_index = np.zeros(len(owners), int) if part.material_of is None else part.material_of[owners]
        numbers = np.zeros(len(usable), int)
        for used in np.unique(material_index):
            numbers[used] = materials.setdefault(usable[used], len(materials))
        page_of.append(numbers[material_index])
        start += len(part.vertices)
    if not sum(map(len, faces)):
        return TexturedMesh(Mesh(np.empty((0, 3)), np.empty((0, 3), np.int64)))

    coloured = any(part.colours is not None for part in parts)
    mesh = _welded(Mesh(np.vstack(vertices), np.vstack(faces), np.vstack(colours) if coloured else None))
    if not any(isinstance(material, Page) for material in materials) and (coloured or len(materials) == 1):
        return TexturedMesh(mesh)
    pages = tuple(material if isinstance(material, Page) else Page.plain(material) for material in materials)
    return TexturedMesh(mesh, Texture(pages, np.concatenate(page_of), np.concatenate(uv)))


def _triangles(part: Polygons) -> tuple[Array, Array]:
    """(m, 3) places in `part.corners`, and the face that each triangle comes from."""
    starts, each = np.cumsum(part.counts) - part.counts, np.maximum(part.counts - 2, 0)
    owners, firsts = np.repeat(np.arange(len(each)), each), np.cumsum(each) - each
    steps = np.arange(len(owners)) - firsts[owners]
    fans = starts[owners, None] + np.column_stack([0 * steps, steps + 1, steps + 2])
    if each.max(initial=0) > 1:
        areas = Mesh(part.vertices, part.corners[fans]).area_vectors
        normals = np.column_stack([np.bincount(owners, axis, len(each)) for axis in areas.T])
        # The fan of a concave face folds over itself.
        for face in np.unique(owners[np.einsum("ij,ij->i", areas, normals[owners]) < 0]):
            ring = part.vertices[part.corners[starts[face] : starts[face] + part.counts[face]]]
            axis = int(np.abs(normals[face]).argmax())
            plane = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normals[face, axis] > 0 else -1]
            cut = np.array(manifold3d.triangulate([np.ascontiguousarray((ring - ring[0])[:, plane])]))
            if len(cut) == each[face]:
                fans[firsts[face] : firsts[face] + each[face]] = starts[face] + cut
    return fans[:, ::-1] if part.mirrored else fans, owners


def _welded(mesh: Mesh) -> Mesh:
    used, faces = np.unique(mesh.faces, return_inverse=True)
    points = mesh.vertices[used]
    order = np.lexsort(points.T[::-1])
    is_new = np.r_[True, (points[order[1:]] != points[order[:-1]]).any(axis=1)]
    places = np.empty(len(order), np.int64)
    places[order] = np.cumsum(is_new) - 1
    kept = used[order[is_new]]
    return Mesh(mesh.vertices[kept], places[faces].reshape(-1, 3), None if mesh.colours is None else mesh.colours[kept])
