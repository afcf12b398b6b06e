"""The nearest point of a mesh, exactly: a tree of bounding boxes over its triangles, in double precision."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np
import trimesh

from ..arrays import Array, Points
from .mesh import Mesh
from .triangles import Vector, dot, row, to_triangle

_LEAF_TRIANGLES = 4


@dataclass(frozen=True, eq=False)
class Nearest:
    """For each query: the nearest point of the surface, how far away it is, and the face that it lies on."""

    points: Points
    distances: Array
    faces: Array


class Surface:
    """A mesh with at least one face, made ready for queries."""

    def __init__(self, mesh: Mesh) -> None:
        self._centre = mesh.vertices.mean(axis=0)
        self._mesh = mesh.moved(-self._centre)
        triangles = self._mesh.triangles
        self._faces = _split_into_leaves(triangles)
        self._boxes = _bounding_boxes(triangles[self._faces])
        self._corners = triangles[self._faces].reshape(-1, 3)

    def nearest(self, points: Points) -> Nearest:
        local = np.ascontiguousarray(points - self._centre)
        offsets, places = _nearest_points(local, self._boxes, self._corners, self._faces.shape[1])
        return Nearest(points + offsets, np.linalg.norm(offsets, axis=1), self._faces.ravel()[places])

    def samples(self, count: int) -> Points:
        """Random points, even by area, and the same on every call."""
        shape = trimesh.Trimesh(self._mesh.vertices, self._mesh.faces, process=False)
        return np.asarray(trimesh.sample.sample_surface(shape, count, seed=0)[0]) + self._centre


def _split_into_leaves(triangles: Array) -> Array:
    """(leaves, triangles a leaf) indices, by halving along the longest side. Repeats fill the last places."""
    depth = max(0, int(np.ceil(np.log2(len(triangles) / _LEAF_TRIANGLES))))
    order = np.resize(np.arange(len(triangles)), -(-len(triangles) // 2**depth) * 2**depth)
    centres = np.ascontiguousarray(triangles.mean(axis=1).T)
    for level in range(depth):
        order = order.reshape(2**level, -1)
        ordered = np.take(centres, order, axis=1)
        along = ordered[np.ptp(ordered, axis=2).argmax(axis=0), np.arange(len(order))]
        order = np.take_along_axis(order, np.argpartition(along, order.shape[1] // 2, axis=1), axis=1)
    return order.reshape(2**depth, -1)


def _bounding_boxes(leaves: Array) -> Array:
    """(nodes, 2, 3) lows and highs. Node i has the children 2i + 1 and 2i + 2, and the leaves come last."""
    levels = [np.stack([leaves.min(axis=(1, 2)), leaves.max(axis=(1, 2))], axis=1)]
    while len(levels[0]) > 1:
        left, right = levels[0][::2], levels[0][1::2]
        levels.insert(0, np.stack([np.minimum(left[:, 0], right[:, 0]), np.maximum(left[:, 1], right[:, 1])], axis=1))
    return np.concatenate(levels)


@numba.njit(cache=True, nogil=True)
def _nearest_points(points: Points, boxes: Array, corners: Array, per_leaf: int) -> tuple[Points, Array]:
    """The vector from each point to the surface, and that triangle's index. `corners` has three rows a triangle."""
    offsets, places = np.empty_like(points), np.empty(len(points), np.int64)
    first_leaf = len(boxes) // 2
    stack = np.empty(64, np.int64)
    found = 0
    for index in range(len(points)):
        point = row(points, index)
        # Points often come in order, so the last one's triangle rules out most of the tree.
        offset = _to_place(point, corners, found)
        best = dot(offset, offset)
        stack[0], height = 0, 1
        while height:
            height -= 1
            node = stack[height]
            if _squared_to_box(point, boxes, node) >= best:
                continue
            if node >= first_leaf:
                for place in range((node - first_leaf) * per_leaf, (node - first_leaf + 1) * per_leaf):
                    candidate = _to_place(point, corners, place)
                    if dot(candidate, candidate) < best:
                        best, offset, found = dot(candidate, candidate), candidate, place
            else:
                near, far = 2 * node + 1, 2 * node + 2
                if _squared_to_box(point, boxes, far) < _squared_to_box(point, boxes, near):
                    near, far = far, near
                stack[height], stack[height + 1] = far, near
                height += 2
        offsets[index, 0], offsets[index, 1], offsets[index, 2] = offset
        places[index] = found
    return offsets, places


@numba.njit(inline="always")
def _to_place(point: Vector, corners: Array, place: int) -> Vector:
    return to_triangle(point, (row(corners, 3 * place), row(corners, 3 * place + 1), row(corners, 3 * place + 2)))


@numba.njit(inline="always")
def _squared_to_box(point: Vector, boxes: Array, node: int) -> float:
    total = 0.0
    for axis in range(3):
        total += max(boxes[node, 0, axis] - point[axis], point[axis] - boxes[node, 1, axis], 0.0) ** 2
    return total
