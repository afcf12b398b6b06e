"""Rounds a mesh to millimetres so that it stays valid. Plain rounding flattens slivers and makes faces cross."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Array
from .facets import is_one_shell
from .mesh import Mesh
from .soundness import APART_M, CLEARANCE_M, GRID_M, is_closed, on_grid
from .topology import Edges
from .validity import crossing_faces

_SHORTEST_M = 0.003
_THINNEST_M = 1e-5
_MOST_SHIFT = 4  # steps of the grid, along each axis
_MOST_ROUNDS, _MOST_FACES_CHECKED = 300, 2_000_000


@dataclass(frozen=True, eq=False)
class Rounded:
    mesh: Mesh
    kept: Array  # a mask of the original's faces. They keep their order, and so do their corners.
    is_solid: bool  # one closed shell that does not touch itself


def rounded(mesh: Mesh) -> Rounded:
    """The mesh is near the origin. Edges of a few millimetres go, and no vertex moves by more than a few."""
    faces = _without_short_edges(mesh)
    kept = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
    used, faces = np.unique(faces[kept], return_inverse=True)
    exact = Mesh(mesh.vertices[used], faces.reshape(-1, 3))
    if not kept.any():
        return Rounded(exact, kept, False)
    if is_one_shell(exact) and is_closed(exact) and (solid := _shaken(exact, as_solid=True)):
        return Rounded(solid, kept, True)
    loose = _shaken(exact, as_solid=False) or Mesh(on_grid(exact.vertices), exact.faces)
    sides = np.linalg.norm(loose.triangles - np.roll(loose.triangles, 1, axis=1), axis=2)
    whole = ~_slivers(loose) & (sides.min(axis=1) > APART_M)
    kept[kept] = whole
    return Rounded(Mesh(loose.vertices, loose.faces[whole]), kept, False)


def _without_short_edges(mesh: Mesh) -> Array:
    """The faces, with one end of each short edge in place of the other, unless that would pinch the surface."""
    faces, ends = mesh.faces.copy(), Edges.of(mesh.faces).ends
    lengths = np.linalg.norm(mesh.vertices[ends[:, 0]] - mesh.vertices[ends[:, 1]], axis=1)
    kept_as = np.arange(len(mesh.vertices))
    short = ends[np.argsort(lengths, kind="stable")[: (lengths < _SHORTEST_M).sum()]]
    rows = np.flatnonzero(np.isin(faces, short).any(axis=1))
    near = faces[rows]
    for pair in short:
        one, other = kept_as[pair]
        whole = near[(near != np.roll(near, 1, axis=1)).all(axis=1)]
        around = [set(whole[(whole == end).any(axis=1)].ravel().tolist()) for end in (one, other)]
        is_short = np.linalg.norm(mesh.vertices[one] - mesh.vertices[other]) < _SHORTEST_M
        if one != other and is_short and len(around[0] & around[1]) <= 4 < len(around[0] | around[1]):
            near[near == other], kept_as[kept_as == other] = one, one
    faces[rows] = near
    return faces


def _shaken(exact: Mesh, as_solid: bool) -> Mesh | None:
    """Vertices at fault try other places on the grid, ever further away, until none is left."""
    generator, vertices = np.random.default_rng(0), on_grid(exact.vertices)
    tries = np.zeros(len(vertices))
    for _ in range(int(np.clip(_MOST_FACES_CHECKED // len(exact.faces), 3, _MOST_ROUNDS))):
        mesh = Mesh(vertices, exact.faces)
        wrong = _slivers(mesh) | (as_solid and crossing_faces(mesh, CLEARANCE_M))
        at_fault = np.union1d(exact.faces[wrong], KDTree(vertices).query_pairs(APART_M, output_type="ndarray"))
        if not len(at_fault):
            return mesh
        tries[at_fault] += 1
        reach = np.minimum(0.7 + tries[at_fault, None] / 8, _MOST_SHIFT) * GRID_M
        vertices[at_fault] = on_grid(exact.vertices[at_fault] + reach * generator.uniform(-1, 1, (len(at_fault), 3)))
    return None


def _slivers(mesh: Mesh) -> Array:
    longest = np.linalg.norm(mesh.triangles - np.roll(mesh.triangles, 1, axis=1), axis=2).max(axis=1)
    return 2 * np.linalg.norm(mesh.area_vectors, axis=1) <= _THINNEST_M * longest
