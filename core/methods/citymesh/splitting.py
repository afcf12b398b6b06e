"""Splits triangles along upright planes and along level sets. Neighbours split with them, so no crack opens."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh

ON_CUT_M = 1e-4  # a vertex this near counts as on the cut, which spares slivers


@dataclass(frozen=True, eq=False)
class Pieces:
    """A mesh whose face `i` lies in the face `parents[i]` of another."""

    mesh: Mesh
    parents: Array

    @classmethod
    def of(cls, mesh: Mesh) -> Pieces:
        return cls(Mesh(mesh.vertices, mesh.faces), np.arange(len(mesh.faces)))

    def __getitem__(self, faces: Array) -> Pieces:
        return Pieces(Mesh(self.mesh.vertices, self.mesh.faces[faces]), self.parents[faces])

    def compact(self) -> Pieces:
        """Without the vertices that no face uses."""
        used, corners = np.unique(self.mesh.faces, return_inverse=True)
        return Pieces(Mesh(self.mesh.vertices[used], corners.reshape(-1, 3)), self.parents)


def sides_of(polygon: shapely.Geometry) -> Array:
    """(n, 2, 2): the ends of each side of each ring."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(polygon))]
    sides = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    return sides[(sides[:, 0] != sides[:, 1]).any(axis=1)]


def split_along(pieces: Pieces, polygon: shapely.Geometry) -> Pieces:
    """Every face then lies inside the polygon or outside it, seen from above. Upright faces too."""
    sides, mesh = sides_of(polygon), pieces.mesh
    low, high = _plan_boxes(mesh)
    reach = np.linalg.norm(high - low, axis=1)
    shapely.prepare(boundary := polygon.boundary)
    usual = float(np.quantile(reach, 0.9))
    near = (reach > usual) | shapely.contains_xy(boundary.buffer(usual + ON_CUT_M), (low + high) / 2)
    near[near] = shapely.dwithin(boundary, shapely.points((low + high)[near] / 2), reach[near] / 2 + ON_CUT_M)
    touched = np.zeros(len(mesh.vertices), bool)
    touched[mesh.faces[near]] = True
    in_band = touched[mesh.faces].sum(axis=1) > 0
    band = pieces[in_band]
    for start, end in sides:
        band = _split_by_side(band, start, end)
    faces = np.vstack([mesh.faces[~in_band], band.mesh.faces])
    return Pieces(Mesh(band.mesh.vertices, faces), np.r_[pieces.parents[~in_band], band.parents])


def clipped(mesh: Mesh, polygon: shapely.Geometry) -> Pieces:
    """What lies inside the polygon, seen from above."""
    pieces = split_along(Pieces.of(mesh), polygon)
    return pieces[shapely.contains_xy(polygon, pieces.mesh.triangles.mean(axis=1)[:, :2])].compact()


def split_at_zero(pieces: Pieces, values: Array) -> tuple[Pieces, Array]:
    """Along the line where `values`, one a vertex, pass zero. Also tells which faces lie on the positive side."""
    values = np.where(np.abs(values) < ON_CUT_M, 0, values)
    split = _split(pieces, values, np.ones(len(pieces.parents), bool))
    values = np.r_[values, np.zeros(len(split.mesh.vertices) - len(values))]
    return split, (values[split.mesh.faces] > 0).any(axis=1)


def _plan_boxes(mesh: Mesh) -> tuple[Array, Array]:
    a, b, c = (mesh.vertices[corner, :2] for corner in mesh.faces.T)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def _split_by_side(pieces: Pieces, start: Array, end: Array) -> Pieces:
    length = float(np.linalg.norm(end - start))
    x, y = (end - start) / length
    along, across = ((pieces.mesh.vertices[:, :2] - start) @ [[x, -y], [y, x]]).T
    a, b, c = along[pieces.mesh.faces.T]
    beside = (np.maximum(np.maximum(a, b), c) > -ON_CUT_M) & (np.minimum(np.minimum(a, b), c) < length + ON_CUT_M)
    return _split(pieces, np.where(np.abs(across) < ON_CUT_M, 0, across), beside)


def _split(pieces: Pieces, values: Array, wanted: Array) -> Pieces:
    """The edges of `wanted` faces whose ends differ in sign get a vertex, in every face that has them."""
    vertices, faces = pieces.mesh.vertices, pieces.mesh.faces
    ends = np.roll(faces, -1, axis=1)
    keys = np.minimum(faces, ends) << 32 | np.maximum(faces, ends)
    crossing = values[faces] * values[ends] < 0
    cut = np.unique(keys[crossing & wanted[:, None]])
    if not len(cut):
        return pieces
    crossing[crossing] = np.isin(keys[crossing], cut)
    one, other = cut >> 32, cut & 0xFFFFFFFF
    share = (values[one] / (values[one] - values[other]))[:, None]
    added = vertices[one] + share * (vertices[other] - vertices[one])

    counts = crossing.sum(axis=1)
    new_faces, parents = [faces[counts == 0]], [pieces.parents[counts == 0]]
    for count in (1, 2):
        rows = np.flatnonzero(counts == count)[:, None]
        # Turned so that the side from a to b is the only one that is cut, or the only one that is not.
        turned = ((crossing[rows[:, 0]] == (count == 1)).argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = faces[rows, turned].T
        ab, bc, ca = len(vertices) + np.searchsorted(cut, keys[rows, turned]).T
        children = [(a, ab, c), (ab, b, c)] if count == 1 else [(a, b, bc), (a, bc, ca), (ca, bc, c)]
        new_faces += [np.column_stack(child) for child in children]
        parents += [pieces.parents[rows[:, 0]]] * len(children)
    return Pieces(Mesh(np.vstack([vertices, added]), np.vstack(new_faces)), np.concatenate(parents))
