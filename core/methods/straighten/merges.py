"""Proposes edge collapses: where the merged vertex goes, on which planes, and at what quadric error."""

from __future__ import annotations

import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.topology import BORDER, INNER, TANGLED
from ...geometry.meshes.triangles import Vector, along, dot, minus, normal_of, row, unit
from .editing import NO_PLANE, EditedMesh

LEAST_MEETING = 0.1  # the sine of the smallest angle at which planes make an edge or a corner
_DAMPING = 1e-3  # draws the vertex to the middle of the edge, in directions that the faces leave open
_LENGTH_COST = 1e-4  # among merges without error, short edges go first
_SAME = 1e-6  # tolerances from a plane at which a point is on it


def proposed_merges(edited: EditedMesh, edges: Array, largest_error: float) -> tuple[Array, Points, Array]:
    """Pairs, targets and the targets' planes, cheapest first. No merge takes a vertex off one of its planes."""
    quadrics = np.zeros((len(edited.vertices), 4, 4))
    _sum_quadrics(edited.vertices, edited.faces, quadrics)
    pairs = np.stack([edges, edges, edges[:, ::-1]], axis=1)
    targets, on = np.empty((len(edges), 3, 3)), np.full((len(edges), 3), NO_PLANE)
    costs = np.full((len(edges), 3), np.inf)
    arrays = edited.vertices, edited.kinds, edited.on, edited.planes, quadrics
    _propose(*arrays, edges, largest_error**2, _SAME * edited.tolerance, targets, on, costs)
    possible = np.flatnonzero(np.isfinite(costs))
    # Sorting by the cost's power of two keeps the spatial order within each class, which suits the CPU's cache.
    classes = np.log2(costs.ravel()[possible] / edited.tolerance**2 + 1e-12).astype(np.int8)
    chosen = possible[np.argsort(classes, kind="stable")]
    return pairs.reshape(-1, 2)[chosen], targets.reshape(-1, 3)[chosen], on[chosen // 3]


@numba.njit(cache=True, nogil=True)
def _sum_quadrics(vertices: Points, faces: Array, quadrics: Array) -> None:
    """Each vertex's error quadric (Garland and Heckbert), weighted by the area of its faces."""
    for face in range(len(faces)):
        first = row(vertices, faces[face, 0])
        normal = normal_of((first, row(vertices, faces[face, 1]), row(vertices, faces[face, 2])))
        n = unit(normal)
        plane, weight = (n[0], n[1], n[2], -dot(n, first)), dot(n, normal)
        for k in range(3):
            for i in range(4):
                for j in range(4):
                    quadrics[faces[face, k], i, j] += weight * plane[i] * plane[j]


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _propose(
    vertices: Points,
    kinds: Array,
    vertex_planes: Array,
    planes: Array,
    quadrics: Array,
    edges: Array,
    largest_cost: float,
    same: float,
    targets: Array,
    on: Array,
    costs: Array,
) -> None:
    """Three candidate merges for each edge (u, v): at the best position, at v, and at u."""
    quadric = np.empty((4, 4))
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        count = 0
        for k in range(6):
            plane = vertex_planes[u if k < 3 else v, k % 3]
            if plane != NO_PLANE and plane != on[edge, 0] and plane != on[edge, 1] and plane != on[edge, 2]:
                if count < 3:
                    on[edge, count] = plane
                count += 1
        if count > 3:
            continue
        weight = 1e-300
        for i in range(3):
            weight += quadrics[u, i, i] + quadrics[v, i, i]
        for i in range(4):
            for j in range(4):
                quadric[i, j] = (quadrics[u, i, j] + quadrics[v, i, j]) / weight
        step = minus(row(vertices, v), row(vertices, u))
        for way in range(3):
            leaving, staying = (v, u) if way == 2 else (u, v)
            if kinds[leaving] == TANGLED or (kinds[leaving] == BORDER and kinds[staying] == INNER):
                continue
            target = row(vertices, staying)
            if way == 0 and kinds[staying] != INNER:
                continue
            if way == 0:
                target = _best_place(quadric, along(target, step, -0.5), planes, on[edge], count)
            cost, fits = _error(quadric, target), True
            for k in range(count):
                fits &= abs(dot(row(planes, on[edge, k]), target) - planes[on[edge, k], 3]) < same
            if fits and cost <= largest_cost:
                costs[edge, way] = max(cost, 0.0) + _LENGTH_COST * dot(step, step)
                targets[edge, way, 0], targets[edge, way, 1], targets[edge, way, 2] = target


@numba.njit(nogil=True)
def _times(quadric: Array, direction: Vector) -> Vector:
    return dot(row(quadric, 0), direction), dot(row(quadric, 1), direction), dot(row(quadric, 2), direction)


@numba.njit(nogil=True)
def _error(quadric: Array, point: Vector) -> float:
    return dot(point, along(_times(quadric, point), row(quadric, 3), 2.0)) + quadric[3, 3]


@numba.njit(nogil=True, error_model="numpy")
def _best_place(quadric: Array, middle: Vector, planes: Array, on: Array, count: int) -> Vector:
    """The point of minimum error on the first `count` planes. It stops at a plane almost parallel to earlier ones."""
    point, first, second = middle, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    for k in range(count):
        normal = row(planes, on[k])
        free = along(along(normal, first, -dot(normal, first)), second, -dot(normal, second))
        if dot(free, free) < LEAST_MEETING**2:
            return point
        point = along(point, free, (planes[on[k], 3] - dot(normal, point)) / dot(free, free))
        first, second = unit(free), first
    # Conjugate gradients, in the directions that the planes leave free.
    direction, last = (0.0, 0.0, 0.0), 1.0
    for _ in range(3 - count):
        slope = along(along(_times(quadric, point), row(quadric, 3), 1.0), minus(point, middle), _DAMPING)
        slope = along(along(slope, first, -dot(slope, first)), second, -dot(slope, second))
        if dot(slope, slope) < 1e-20 * dot(point, point) + 1e-100:
            break
        direction, last = along(slope, direction, dot(slope, slope) / last), dot(slope, slope)
        point = along(point, direction, -last / dot(direction, along(_times(quadric, direction), direction, _DAMPING)))
    return point
