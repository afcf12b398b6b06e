"""Whether straight lines stay above a grid of heights. It serves both legs and lines of sight."""

from __future__ import annotations

import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.terrain.height_grid import HeightGrid


class Relief:
    """A grid without unknown cells, made ready for tests."""

    def __init__(self, grid: HeightGrid) -> None:
        self.grid, self.top = grid, float(grid.heights.max())
        self._heights = np.ascontiguousarray(grid.heights)
        self._corner = np.array([grid.west, grid.south, 0.0])

    def is_under(self, starts: Points, ends: Points) -> Array:
        """Whether the relief stays under each line, tested once a cell. `starts` or `ends` may be a single point."""
        starts, ends = (
            np.array(broadcast_array - self._corner, ndmin=2, order="C")
            for broadcast_array in np.broadcast_arrays(starts, ends)
        )
        return _stay_above(starts, ends, self._heights, float(self.grid.cell_m), self.top)


@numba.njit(cache=True, nogil=True)
def _stay_above(starts: Points, ends: Points, heights: Array, cell_m: float, top: float) -> Array:
    """The points are (n, 3), measured from the corner of `heights[0, 0]`."""
    rows, columns = heights.shape
    above = np.ones(len(starts), np.bool_)
    for line in range(len(starts)):
        x, y, z = starts[line, 0], starts[line, 1], starts[line, 2]
        dx, dy, dz = ends[line, 0] - x, ends[line, 1] - y, ends[line, 2] - z
        steps = int((dx * dx + dy * dy + dz * dz) ** 0.5 / cell_m) + 1
        for step in range(steps + 1):
            share = step / steps
            if dz >= 0 and z + share * dz >= top:
                break
            row = min(max(int((y + share * dy) / cell_m), 0), rows - 1)
            column = min(max(int((x + share * dx) / cell_m), 0), columns - 1)
            if z + share * dz < heights[row, column]:
                above[line] = False
                break
    return above
