"""Millions of points in a pinhole view, without numpy's temporary arrays."""

from __future__ import annotations

import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.sight import Sight


def projected(view: View, points: Points) -> Array:
    """(n, 3) float32: column, row and depth. A point behind the camera lies at pixel -1."""
    return _projected(view.camera.matrix @ view.rotation, view.centre, points)


def beyond_m(sight: Sight, points: Points) -> Array:
    """How far the photo sees beyond each point: negative if it is hidden, and NaN if that is not known."""
    return _beyond_m(projected(sight.view, points), sight.depths)


@numba.njit(nogil=True, cache=True)
def _projected(matrix: Array, centre: Array, points: Points) -> Array:
    result = np.full((len(points), 3), -1, np.float32)
    for i in range(len(points)):
        x, y, z = points[i, 0] - centre[0], points[i, 1] - centre[1], points[i, 2] - centre[2]
        depth = matrix[2, 0] * x + matrix[2, 1] * y + matrix[2, 2] * z
        if depth > 0:
            result[i, 0] = (matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2] * z) / depth
            result[i, 1] = (matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2] * z) / depth
            result[i, 2] = depth
    return result


@numba.njit(nogil=True, cache=True)
def _beyond_m(places: Array, depths: Array) -> Array:
    result = np.full(len(places), np.nan, np.float32)
    for i in range(len(places)):
        column, row = places[i, 0], places[i, 1]
        if 0 <= row < depths.shape[0] and 0 <= column < depths.shape[1] and depths[int(row), int(column)] > 0:
            result[i] = depths[int(row), int(column)] - places[i, 2]
    return result
