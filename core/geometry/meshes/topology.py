"""How faces are connected, on any mesh: open, non-manifold or inconsistently wound."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from .mesh import Mesh

INNER, BORDER, TANGLED = 0, 1, 2  # a vertex's faces make a disc, half a disc, or anything else


@dataclass(frozen=True, eq=False)
class Edges:
    """Corner 3f + k is corner k of face f, and also names the side from there to the face's next corner."""

    ends: Array  # (e, 2) vertices
    face_counts: Array
    twins: Array  # (t, 2) the sides that make each edge with exactly two faces

    @classmethod
    def of(cls, faces: Array) -> Edges:
        start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
        keys = np.minimum(start, end) << 32 | np.maximum(start, end)
        order = np.argsort(keys)
        first = np.flatnonzero(np.diff(keys[order], prepend=-1))
        counts = np.diff(first, append=len(keys))
        paired = first[counts == 2]
        twins = np.sort(np.column_stack([order[paired], order[paired + 1]]), axis=1)
        keys = keys[order[first]]
        return cls(np.column_stack([keys >> 32, keys & 0xFFFFFFFF]), counts, twins)


def following(corners: Array) -> Array:
    """The next corner of the same face."""
    return corners - corners % 3 + (corners + 1) % 3


def components(count: int, pairs: Array) -> Array:
    """A label for each of `count` things, shared by those that (n, 2) `pairs` connect."""
    graph = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), (count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def neighbour_graph(count: int, ends: Array) -> csr_array:
    both = np.vstack([ends, ends[:, ::-1]])
    return csr_array((np.ones(len(both)), tuple(both.T)), (count, count))


def vertex_kinds(mesh: Mesh, edges: Edges) -> Array:
    """INNER, BORDER or TANGLED."""
    corners = mesh.faces.ravel()
    one, other = edges.twins[corners[edges.twins[:, 0]] != corners[edges.twins[:, 1]]].T
    fans = components(len(corners), np.r_[np.c_[one, following(other)], np.c_[following(one), other]])
    fan_vertex = np.zeros(fans.max() + 1, np.int64)
    fan_vertex[fans] = corners
    kinds = np.full(len(mesh.vertices), INNER)
    kinds[edges.ends[edges.face_counts == 1]] = BORDER
    kinds[np.bincount(fan_vertex, minlength=len(kinds)) > 1] = TANGLED
    kinds[edges.ends[edges.face_counts > 2]] = TANGLED
    return kinds


def tidied(mesh: Mesh) -> Mesh:
    """Without faces that repeat a vertex or another face, and each sheet wound the way that most of it is."""
    ordered = np.sort(mesh.faces, axis=1)
    order = np.lexsort(ordered.T)
    wanted = np.diff(ordered[order], axis=0, prepend=-1).any(axis=1) & np.diff(ordered[order], axis=1).all(axis=1)
    faces = mesh.faces[np.sort(order[wanted])]
    return replace(mesh, faces=np.where(wound_against(faces, Edges.of(faces).twins)[:, None], faces[:, ::-1], faces))


def wound_against(faces: Array, twins: Array) -> Array:
    """A mask of the faces that are wound the other way than most of their sheet."""
    count, clash = len(faces), faces.ravel()[twins[:, 0]] == faces.ravel()[twins[:, 1]]
    if not clash.any():
        return np.zeros(count, bool)
    # Each face is there twice, as it is and turned over, and is joined to the neighbours that agree with it.
    one, other = twins.T // 3
    pairs = np.r_[np.c_[one, other + count * clash], np.c_[one + count, other + count * ~clash]]
    kept, turned = components(2 * count, pairs).reshape(2, -1)
    votes = np.bincount(kept, minlength=2 * count) * 2 * count + np.arange(2 * count)
    return votes[turned] > votes[kept]


def without_voids(solid: Mesh) -> Mesh:
    """Drop the shells that face inwards or are tiny. The vertices keep their numbers."""
    shells = components(len(solid.vertices), np.r_[solid.faces[:, :2], solid.faces[:, 1:]])[solid.faces[:, 0]]
    volumes = np.bincount(shells, (solid.vertices[solid.faces[:, 0]] * solid.area_vectors).sum(axis=1))
    return replace(solid, faces=solid.faces[volumes[shells] > 1e-3 * volumes.max()])


def sum_at_vertices(mesh: Mesh, face_values: Array) -> Array:
    """(faces, k) values, summed over each vertex's faces."""
    corners, count = mesh.faces.ravel(), len(mesh.vertices)
    return np.column_stack([np.bincount(corners, np.repeat(column, 3), count) for column in face_values.T])


def normalised(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
