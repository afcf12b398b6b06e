"""Finds the planes among points with normals, by growing regions from the flattest places."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.topology import normalised

_NEIGHBOURS = 10
_ALIKE = float(np.cos(np.radians(32)))
_FEWEST_POINTS = 8
_MOST_PATCHES = 300


@dataclass(frozen=True, eq=False)
class Patch:
    """Points on the plane `normal . x = offset`. The normal faces out of the building."""

    normal: Array
    offset: float
    points: Points
    area_m2: float


def neighbours_of(points: Points) -> Array:
    """(n, k) indices, each row starting with the point itself."""
    return KDTree(points).query(points, min(_NEIGHBOURS, len(points)))[1].reshape(len(points), -1)


def upward_normals(points: Points) -> Array:
    """For a cloud that was measured from above."""
    around = points[neighbours_of(points)]
    around -= around.mean(axis=1, keepdims=True)
    normals = np.linalg.eigh(around.transpose(0, 2, 1) @ around)[1][..., 0]
    return normals * np.where(normals[:, 2:] < 0, -1, 1)


def find_patches(points: Points, normals: Array, areas: Array, tolerance_m: float, smallest_m2: float) -> list[Patch]:
    """The largest first. `areas` are what the points stand for. A curved surface falls into facets."""
    neighbours = neighbours_of(points)
    flatness = np.einsum("ijk,ik->ij", normals[neighbours], normals).mean(axis=1).round(6)
    seeds = np.argsort(-flatness, kind="stable")
    labels = _grow(points, np.ascontiguousarray(normals), areas, neighbours, seeds, tolerance_m, smallest_m2)
    order = np.argsort(labels, kind="stable")
    regions = np.split(order, np.searchsorted(labels[order], np.arange(labels.max() + 1)))[1:]
    patches = [_fitted(points[rows], normals[rows], areas[rows], tolerance_m) for rows in regions]
    return sorted(patches, key=lambda patch: -patch.area_m2)[:_MOST_PATCHES]


def _fitted(points: Points, normals: Array, areas: Array, tolerance_m: float) -> Patch:
    """Robustly, since a region grows some way round each blunt edge."""
    weights = areas
    for _ in range(4):
        facing, centre = normalised(weights @ normals), weights @ points / weights.sum()
        offsets = points - centre
        # The points of a narrow strip leave its turn open, which their normals then settle.
        spread = (offsets.T * weights) @ offsets / weights.sum() - tolerance_m**2 * np.outer(facing, facing)
        normal = np.linalg.eigh(spread)[1][:, 0]
        normal *= np.copysign(1, normal @ facing)
        misses = offsets @ normal
        scale = max(2 * float(np.median(np.abs(misses))), tolerance_m / 20)
        weights = areas / (1 + (misses / scale) ** 2) ** 2
    return Patch(normal, float(np.median(points @ normal)), points, float(areas.sum()))


@numba.njit(cache=True, nogil=True)
def _grow(
    points: Points, normals: Array, areas: Array, neighbours: Array, seeds: Array, tolerance: float, smallest: float
) -> Array:
    """Each point's region, or -1. A region's plane follows the mean of its points and of their normals."""
    labels, tried = np.full(len(points), -1), np.zeros(len(points), np.bool_)
    queue, sums, count = np.empty(len(points), np.int64), np.zeros(6), 0
    for seed in seeds:
        if tried[seed]:
            continue
        queue[0], labels[seed], head, size, area = seed, count, 0, 1, 0.0
        sums[:] = 0
        while head < size:
            point = queue[head]
            head, area, tried[point] = head + 1, area + areas[point], True
            for axis in range(3):
                sums[axis] += normals[point, axis]
                sums[3 + axis] += points[point, axis]
            length = np.sqrt(sums[0] ** 2 + sums[1] ** 2 + sums[2] ** 2)
            for other in neighbours[point]:
                cosine = distance = 0.0
                for axis in range(3):
                    cosine += sums[axis] * normals[other, axis]
                    distance += sums[axis] * (points[other, axis] - sums[3 + axis] / head)
                if labels[other] < 0 and cosine > _ALIKE * length and abs(distance) < tolerance * length:
                    queue[size], labels[other] = other, count
                    size += 1
        if area >= smallest and size >= _FEWEST_POINTS:
            count += 1
        else:
            for index in range(size):
                labels[queue[index]] = -1
    return labels
