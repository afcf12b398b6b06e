"""Samples a building with vertical lines on a grid: what lies above and below each face, and where rain runs."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh

_CELL_M = 0.1
_MAX_CELLS = 500_000
_SHIFTS = (0.4817, 0.5291)  # of a line in its cell, so that none runs along an edge with round coordinates
_STEP_M = 0.15  # a larger drop between two cells is the edge of a roof
_PUDDLE_CELLS, _PUDDLE_M = 5, 0.3  # rain escapes from a dent to a cell this far away, at most this much lower


@dataclass(frozen=True, eq=False)
class Columns:
    """A crossing is where a line meets a face. They are sorted by cell, and upwards within one."""

    shape: tuple[int, int]
    cell_m: float
    cells: Array
    faces: Array
    heights: Array

    @classmethod
    def of(cls, mesh: Mesh) -> Columns:
        corners = mesh.triangles
        low, span = corners.min(axis=(0, 1))[:2], np.ptp(corners, axis=(0, 1))[:2]
        cell_m = max(_CELL_M, float(np.sqrt(span.prod() / _MAX_CELLS)))
        width, height = (span / cell_m + 2).astype(int).tolist()
        found = _crossings((corners[..., :2] - low) / cell_m - _SHIFTS, np.ascontiguousarray(corners[..., 2]), width)
        cells, faces, heights = found[np.lexsort((found[:, 2], found[:, 0]))].T
        return cls((height, width), cell_m, cells.astype(np.int64), faces.astype(np.int64), heights)

    @property
    def is_top(self) -> Array:
        return np.diff(self.cells, append=-1) != 0

    @property
    def depths(self) -> Array:
        """From each crossing down to the next; infinite if there is none."""
        return self.heights - np.where(np.diff(self.cells, prepend=-1) != 0, -np.inf, np.roll(self.heights, 1))

    def highest(self, chosen: Array) -> Array:
        """For each cell, the index of the highest of the `chosen` crossings, or -1."""
        found = np.full(self.shape[0] * self.shape[1], -1)
        np.maximum.at(found, self.cells[chosen], np.flatnonzero(chosen))
        return found.reshape(self.shape)


def outlets(heights: Array, slopes: Array, cell_m: float) -> Array:
    """For each cell of a roof, the flat index of the cell where its rain falls off or stays.

    `heights` are NaN beside the roof, and `slopes` are tangents. Rain takes the steepest way down.
    """
    rows, columns = np.indices(heights.shape)
    reach, (height, width) = _PUDDLE_CELLS, heights.shape
    padded = [np.pad(grid, reach, constant_values=np.nan) for grid in (heights, slopes)]
    target, steepest = rows * width + columns, np.full(heights.shape, 1e-6)
    for cells in (1, reach):
        is_stuck = target == rows * width + columns
        for down, right in ((i * cells, j * cells) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j):
            there, slopes_there = (grid[reach + down :, reach + right :][:height, :width] for grid in padded)
            drop, distance = heights - there, np.hypot(down, right) * cell_m
            most = (slopes + slopes_there) * distance + _STEP_M if cells == 1 else _PUDDLE_M
            better = is_stuck & (drop <= most) & (drop / distance > steepest)
            target[better], steepest[better] = (
                ((rows + down) * width + columns + right)[better],
                drop[better] / distance,
            )
    target = target.ravel()
    while (target != (further := target[target])).any():
        target = further
    return target.reshape(heights.shape)


@numba.njit(nogil=True, cache=True)
def _crossings(plans: Array, heights: Array, width: int) -> Array:
    """(n, 3): cell, face and height. The lines stand at whole coordinates of the (faces, 3, 2) `plans`."""
    found = []
    for face in range(len(plans)):
        xs, ys = plans[face, :, 0], plans[face, :, 1]
        ux, uy, vx, vy = xs[1] - xs[0], ys[1] - ys[0], xs[2] - xs[0], ys[2] - ys[0]
        area = ux * vy - uy * vx
        if abs(area) < 1e-9:
            continue
        for row in range(int(np.ceil(ys.min())), int(np.floor(ys.max())) + 1):
            for column in range(int(np.ceil(xs.min())), int(np.floor(xs.max())) + 1):
                x, y = column - xs[0], row - ys[0]
                u, v = (x * vy - y * vx) / area, (y * ux - x * uy) / area
                if u >= 0 and v >= 0 and u + v <= 1:
                    z = (1 - u - v) * heights[face, 0] + u * heights[face, 1] + v * heights[face, 2]
                    found.extend([float(row * width + column), float(face), z])
    return np.array(found).reshape(-1, 3)
