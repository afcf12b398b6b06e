"""Joins the triangles of a mesh that lie in one plane into polygons with holes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from .mesh import Mesh

_COPLANAR = 1 - 1e-9  # cosine


@dataclass(frozen=True, eq=False)
class Facet:
    """Its rings, the outer one first, hold corners: 3 * face + 0, 1 or 2. `face` is any of its faces."""

    face: int
    rings: list[Array]


def facets(
    faces: Array,
    normals: Array,
    vertices: Array,
    corner_labels: Array,
    accepts: Callable[[list[Array]], bool] = lambda _: True,
) -> list[Facet]:
    """Two faces join only if both ends of their edge have the same label in both.

    No vertex of an outline is dropped, so neighbours still meet edge to edge. A patch whose outline touches itself
    stays triangles, since such a ring is not valid. So does one whose rings `accepts` refuses.
    """
    starts, labels = faces.ravel(), corner_labels.ravel()
    following = np.roll(np.arange(faces.size).reshape(-1, 3), -1, axis=1).ravel()
    twins = _twins(starts, starts[following])
    own_face, twin_face = np.arange(faces.size) // 3, twins // 3
    inner = (twins >= 0) & (labels == labels[following[twins]]) & (labels[following] == labels[twins])
    inner &= np.einsum("ij,ij->i", normals[own_face], normals[twin_face]) > _COPLANAR
    patch_of = _components(own_face[inner], twin_face[inner], len(faces))

    found = []
    order = np.argsort(patch_of, kind="stable")
    for patch in np.split(order, np.flatnonzero(np.diff(patch_of[order])) + 1):
        corners = 3 * patch[:, None] + np.arange(3)
        rings = _rings(corners[~inner[corners]], starts, following) if len(patch) > 1 else []
        areas = [_area(vertices[starts[ring]], normals[patch[0]]) for ring in rings]
        rings = [rings[index] for index in np.argsort(areas)[::-1]]
        if sum(area > 0 for area in areas) == 1 and accepts(rings):
            found.append(Facet(int(patch[0]), rings))
        else:
            found += [Facet(int(face), [ring]) for face, ring in zip(patch, corners)]
    return found


def is_one_shell(mesh: Mesh) -> bool:
    """Whether the mesh is closed and connected."""
    twins = _twins(mesh.faces.ravel(), np.roll(mesh.faces, -1, axis=1).ravel())
    if (twins < 0).any() or (twins[twins] != np.arange(len(twins))).any():
        return False
    return not _components(np.arange(len(twins)) // 3, twins // 3, len(mesh.faces)).any()


def _twins(starts: Array, ends: Array) -> Array:
    """For each edge the one that runs the other way, or -1."""
    size = np.int64(starts.max()) + 1
    keys, opposite = starts * size + ends, ends * size + starts
    order = np.argsort(keys, kind="stable")
    found = order.take(np.searchsorted(keys[order], opposite), mode="clip")
    return np.where(keys[found] == opposite, found, -1)


def _components(first: Array, second: Array, count: int) -> Array:
    links = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def _rings(corners: Array, starts: Array, following: Array) -> list[Array]:
    """The edges that start at these corners, chained into rings. Empty if they branch or do not close."""
    leaving = dict(zip(starts[corners].tolist(), corners.tolist()))
    if len(leaving) < len(corners) or set(starts[following[corners]].tolist()) != leaving.keys():
        return []
    rings = []
    while leaving:
        ring, vertex = [], next(iter(leaving))
        while vertex in leaving:
            ring.append(leaving.pop(vertex))
            vertex = int(starts[following[ring[-1]]])
        rings.append(np.array(ring))
    return rings


def _area(ring: Array, normal: Array) -> float:
    offsets = ring - ring[0]
    return float(np.cross(offsets[:-1], offsets[1:]).sum(axis=0) @ normal) / 2
