"""How low the photos see through each cell. That tells a wall from eaves, a porch or a crown that hangs over it."""

from __future__ import annotations

from collections.abc import Sequence

import numba
import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.sight import Sight
from ...geometry.terrain.patch import Patch

_RISE_M = 3.0  # a line is followed this far up from its end; higher up it says nothing of a ground floor
_SHORT_PX = 0.75  # and begins this many of its pixels before its end, which noise may put inside a wall


def lowest_sight(sights: Sequence[Sight], patch: Patch) -> Array:
    """The lowest height at which two photos see through each cell. NaN if they do not, near any surface."""
    lowest, second = np.full((2, *patch.shape), np.inf, np.float32)
    for sight in sights:
        rows, columns = np.nonzero(sight.depths)
        if not len(rows):
            continue
        rays = sight.view.rays(np.column_stack([columns, rows]) + 0.5)
        ends = sight.view.centre + rays * sight.depths[rows, columns, None]
        backwards = -rays / np.linalg.norm(rays, axis=1, keepdims=True)
        starts = ends + backwards * _SHORT_PX * sight.view.gsd_m(ends.mean(axis=0))
        own = np.full(patch.shape, np.inf, np.float32)
        _follow(patch.to_pixels(starts[:, :2]), starts[:, 2].copy(), backwards, patch.pixel_m, own)
        lowest, second = np.minimum(lowest, own), np.minimum(second, np.maximum(lowest, own))
    return np.where(np.isfinite(second), second, np.float32("nan"))


@numba.njit(nogil=True, cache=True)
def _follow(cells: Array, heights: Array, directions: Array, cell_m: float, lowest: Array) -> None:
    """Lower each cell that a line crosses. Lines start at (n, 2) columns and rows, along unit vectors on the map."""
    for i in range(len(cells)):
        east, north, up = directions[i]
        across = max(np.hypot(east, north), 0.05)
        rise_m = cell_m * up / across
        for step in range(int(_RISE_M / max(rise_m, cell_m / 3)) + 1):
            column, row = cells[i, 0] + step * east / across, cells[i, 1] - step * north / across
            if 0 <= row < lowest.shape[0] and 0 <= column < lowest.shape[1]:
                lowest[int(row), int(column)] = min(lowest[int(row), int(column)], heights[i] + step * rise_m)
