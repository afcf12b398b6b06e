"""Counts what is wrong with a mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np

from ..arrays import Array, Points
from .boxes import box_of, box_tree, faces_in, spatial_order
from .crossing import corners_of, faces_cross, triangle_of
from .mesh import Mesh
from .topology import TANGLED, Edges, vertex_kinds

_TOUCHING = 1e-10  # of the mesh's size


@dataclass(frozen=True)
class Validity:
    vertices: int
    faces: int
    self_intersecting_faces: int
    non_manifold_edges: int
    non_manifold_vertices: int
    border_edges: int

    @property
    def is_solid(self) -> bool:
        return not (
            self.self_intersecting_faces or self.non_manifold_edges or self.non_manifold_vertices or self.border_edges
        )


def validity_of(mesh: Mesh) -> Validity:
    edges = Edges.of(mesh.faces)
    centred = mesh.moved(-mesh.vertices.mean(axis=0))
    return Validity(
        len(mesh.vertices),
        len(mesh.faces),
        int(crossing_faces(centred, _TOUCHING * float(np.ptp(mesh.vertices, axis=0).max())).sum()),
        int((edges.face_counts > 2).sum()),
        int((vertex_kinds(mesh, edges) == TANGLED).sum()),
        int((edges.face_counts == 1).sum()),
    )


def crossing_faces(mesh: Mesh, clearance: float) -> Array:
    """A mask of the faces that cross or touch another anywhere but at the vertices and edges they share."""
    order = spatial_order(mesh.triangles.sum(axis=1))
    order = order[(mesh.faces != np.roll(mesh.faces, 1, axis=1)).all(axis=1)[order]]  # a line is no face
    vertices, faces = np.ascontiguousarray(mesh.vertices), np.ascontiguousarray(mesh.faces[order], np.int64)
    marks, crossing = np.zeros(len(faces), bool), np.zeros(len(mesh.faces), bool)
    _mark_crossing(vertices, faces, box_tree(vertices, faces), clearance, np.empty(len(faces), np.int64), marks)
    crossing[order] = marks
    return crossing


@numba.njit(cache=True, nogil=True)
def _mark_crossing(vertices: Points, faces: Array, tree: Array, clearance: float, found: Array, marks: Array) -> None:
    for face in range(len(faces)):
        ids = corners_of(faces, face)
        one = triangle_of(vertices, ids)
        for index in range(faces_in(tree, box_of(one, clearance), found)):
            if found[index] > face:
                other_ids = corners_of(faces, found[index])
                other = triangle_of(vertices, other_ids)
                if faces_cross(one, ids, other, other_ids, clearance):
                    marks[face] = marks[found[index]] = True
