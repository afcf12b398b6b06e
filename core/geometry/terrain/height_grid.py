"""Heights on a square grid."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..meshes.mesh import Mesh

Bounds = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True, eq=False)
class HeightGrid:
    """`heights` is float32, with its first row in the south, and NaN where the height is unknown."""

    west: float
    south: float
    cell_m: float
    heights: Array

    @classmethod
    def unknown(cls, bounds: Bounds, cell_m: float) -> HeightGrid:
        """Covers the bounds. Its cells lie on whole multiples of their size, so any two such grids agree."""
        low, high = np.floor(np.reshape(bounds, (2, 2)) / cell_m)
        columns, rows = (high - low + 1).astype(int)
        return cls(low[0] * cell_m, low[1] * cell_m, cell_m, np.full((rows, columns), np.nan, np.float32))

    @property
    def bounds(self) -> Bounds:
        rows, columns = self.heights.shape
        return self.west, self.south, self.west + columns * self.cell_m, self.south + rows * self.cell_m

    def holding(self, heights: Array) -> HeightGrid:
        return replace(self, heights=heights.astype(np.float32, copy=False))

    def cells(self, xy: Array) -> tuple[Array, Array]:
        """Rows and columns. A position outside the grid gets the nearest cell."""
        index = np.floor((xy[..., :2] - (self.west, self.south)) / self.cell_m)
        index = np.clip(index, 0, np.array(self.heights.shape[::-1]) - 1).astype(np.intp)
        return index[..., 1], index[..., 0]

    def at(self, xy: Array) -> Array:
        return self.heights[self.cells(xy)]

    def centres(self, rows: Array, columns: Array) -> Array:
        return (np.stack([columns, rows], axis=-1) + 0.5) * self.cell_m + (self.west, self.south)

    def around(self, xy: Array) -> tuple[tuple[slice, slice], Array]:
        """The cells that the box around some positions touches, and their (rows, columns, 2) centres."""
        rows, columns = self.cells(np.array([xy.min(axis=0), xy.max(axis=0)]))
        window = slice(rows[0], rows[1] + 1), slice(columns[0], columns[1] + 1)
        return window, self.centres(*np.mgrid[window])

    def mesh(self) -> Mesh:
        """A vertex in the middle of each cell, and two triangles between every four that are known."""
        known = np.isfinite(self.heights)
        number = np.cumsum(known).reshape(known.shape) - 1
        rows, columns = np.nonzero(known[:-1, :-1] & known[:-1, 1:] & known[1:, 1:] & known[1:, :-1])
        quads = number[rows[:, None] + [0, 0, 1, 1], columns[:, None] + [0, 1, 1, 0]]
        vertices = np.column_stack([self.centres(*np.nonzero(known)), self.heights[known]])
        return Mesh(vertices, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))
