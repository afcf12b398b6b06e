"""Moves vertices onto their planes, and onto the edges and corners where planes meet."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.topology import Edges
from .editing import NO_PLANE, EditedMesh, in_a_plane, is_among
from .merges import LEAST_MEETING

_EDGE_REACH = 2.0  # tolerances that a vertex may move to an edge or corner
_ROUNDS = 4  # a move that was refused may be sound once the neighbours have moved


def snap_to_planes(edited: EditedMesh, labels: Array) -> None:
    labels = _without_steps(edited, labels)
    waiting = np.flatnonzero(labels != NO_PLANE)
    on = _with(edited.on[waiting], labels[waiting])  # a vertex of the base has that plane already
    targets = _projected(edited.planes, edited.vertices[waiting], on)
    near = np.linalg.norm(targets - edited.vertices[waiting], axis=1) < 1.5 * _EDGE_REACH * edited.tolerance
    waiting, targets, on = waiting[near], targets[near], on[near]
    for _ in range(_ROUNDS):
        left = ~edited.move(waiting, targets, on)
        waiting, targets, on = waiting[left], targets[left], on[left]


def snap_to_edges(edited: EditedMesh) -> int:
    """Where a mesh edge leads from one region into another, its end that is nearer to their meeting goes there.

    So planes only meet where their regions do. A vertex on an edge that gains a third plane is a corner.
    """
    ends, total = Edges.of(edited.faces).ends, 0
    for _ in range(_ROUNDS):
        first, second = edited.on[ends[:, 0]], edited.on[ends[:, 1]]
        ends = ends[(first != second).any(axis=1) & (first[:, 0] != NO_PLANE) & (second[:, 0] != NO_PLANE)]
        movers, on = _gains(edited, ends)
        targets = _projected(edited.planes, edited.vertices[movers], on)
        lengths = np.linalg.norm(targets - edited.vertices[movers], axis=1)
        chosen = _nearer_ends(movers, lengths, _EDGE_REACH * edited.tolerance)
        made = int(edited.move(movers[chosen], targets[chosen], on[chosen]).sum())
        total += made
        if not made:
            break
    return total


def snap_stragglers(edited: EditedMesh) -> int:
    """The third corner of a face joins the plane of the other two, if it is near. The largest faces come first."""
    faces = edited.faces[np.argsort(-np.linalg.norm(edited.mesh.area_vectors, axis=1), kind="stable")]
    turns = faces[:, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]].reshape(-1, 3)
    own, left, right = edited.on[turns.T]
    lacking = is_among(left, right) & ~is_among(left, own)
    rows = np.flatnonzero(lacking.any(axis=1) & (own[:, 2] == NO_PLANE) & ~np.repeat(in_a_plane(edited.on[faces]), 3))
    movers, on = turns[rows, 0], _with(own[rows], left[rows, lacking[rows].argmax(axis=1)])
    targets = _projected(edited.planes, edited.vertices[movers], on)
    near = np.flatnonzero(np.linalg.norm(targets - edited.vertices[movers], axis=1) <= edited.tolerance)
    chosen = near[np.sort(np.unique(movers[near], return_index=True)[1])]
    return int(edited.move(movers[chosen], targets[chosen], on[chosen]).sum())


def _with(on: Array, planes: Array) -> Array:
    """Rows of planes, each with one more."""
    on = on.copy()
    on[np.arange(len(on)), (on != NO_PLANE).sum(axis=1)] = planes
    return on


def _gains(edited: EditedMesh, ends: Array) -> tuple[Array, Array]:
    """For edges whose ends each lack a plane of the other end: both ends, and their planes with that one added."""
    own, other = edited.on[ends], edited.on[ends[:, ::-1]]
    lacking = ~is_among(other, own) & (other != NO_PLANE)
    usable = lacking.any(axis=2).all(axis=1) & (own[..., 2] == NO_PLANE).all(axis=1)
    own, other, lacking = (array[usable].reshape(-1, 3) for array in (own, other, lacking))
    return ends[usable].ravel(), _with(own, other[np.arange(len(own)), lacking.argmax(axis=1)])


def _nearer_ends(movers: Array, lengths: Array, reach: float) -> Array:
    """The rows to move: the nearer end of each edge, if within `reach`. Each vertex once, the shortest move first."""
    lengths = np.nan_to_num(lengths, nan=np.inf)
    rows = np.arange(0, len(movers), 2) + lengths.reshape(-1, 2).argmin(axis=1)
    rows = rows[lengths[rows] <= reach]
    rows = rows[np.argsort(lengths[rows], kind="stable")]
    return rows[np.sort(np.unique(movers[rows], return_index=True)[1])]


def _projected(planes: Array, points: Points, on: Array) -> Points:
    """The nearest points on all their planes. NaN where those are too nearly parallel to meet."""
    points = points.copy()
    done: list[Array] = []
    for column in on.T:
        if (column == NO_PLANE).all():
            break
        plane = planes[column] * (column != NO_PLANE)[:, None]
        normal = plane[:, :3]
        free = normal - sum((axis * (axis * normal).sum(axis=1, keepdims=True) for axis in done), np.zeros(3))
        size = np.where(column == NO_PLANE, 1, np.linalg.norm(free, axis=1))
        size = np.where(size < LEAST_MEETING, np.nan, size)
        points += free * ((plane[:, 3] - (normal * points).sum(axis=1)) / size**2)[:, None]
        done.append(free / size[:, None])
    return points


def _without_steps(edited: EditedMesh, labels: Array) -> Array:
    """Leave a seam between neighbouring planes that face the same way and do not meet, or it would be a terrace."""
    ends = Edges.of(edited.faces).ends
    pairs = labels[ends]
    ends = ends[(pairs[:, 0] != pairs[:, 1]) & (pairs.min(axis=1) != NO_PLANE)]
    on = np.column_stack([labels[ends], np.full(len(ends), NO_PLANE)])
    middles = edited.vertices[ends].mean(axis=1)
    away = np.linalg.norm(_projected(edited.planes, middles, on) - middles, axis=1)
    alike = (edited.planes[on[:, 0], :3] * edited.planes[on[:, 1], :3]).sum(axis=1) > 0.9
    labels = labels.copy()
    labels[ends[alike & ~(away < 2 * _EDGE_REACH * edited.tolerance)]] = NO_PLANE
    return labels
