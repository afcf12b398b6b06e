"""Square cells over the ground plan."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array

_MAX_CELLS = 4e6


@dataclass(frozen=True, eq=False)
class Grid:
    """A raster on it is indexed by x, then y."""

    corner: Array
    cell_m: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, points: Array, cell_m: float) -> Grid:
        """The cells are made larger if there would be too many."""
        low, size = points[:, :2].min(axis=0), np.ptp(points[:, :2], axis=0)
        cell_m = max(cell_m, float(np.sqrt(size.prod() / _MAX_CELLS)))
        columns, rows = (size // cell_m).astype(int) + 1
        return cls(low, cell_m, (int(columns), int(rows)))

    @property
    def centres(self) -> Array:
        return np.moveaxis(np.indices(self.shape) + 0.5, 0, -1) * self.cell_m + self.corner

    def cells(self, points: Array) -> Array:
        """Indices into a flattened raster. A point outside takes the nearest cell."""
        places = ((points[:, :2] - self.corner) / self.cell_m).astype(np.int64)
        return np.ravel_multi_index(tuple(places.T), self.shape, mode="clip")

    def lowest(self, points: Array, values: Array) -> Array:
        """Infinite in an empty cell."""
        raster = np.full(self.shape, np.inf)
        np.minimum.at(raster.ravel(), self.cells(points), values)
        return raster

    def highest(self, points: Array, values: Array) -> Array:
        return -self.lowest(points, -values)

    def between(self, raster: Array, points: Array) -> Array:
        """The raster at these points, interpolated. Its slope runs on to the grid's edge."""
        places = (points[:, :2] - self.corner) / self.cell_m + 0.5
        padded = np.pad(raster, 1, "reflect", reflect_type="odd")
        return ndimage.map_coordinates(padded, places.T, order=1, mode="nearest")

    def window(self, reach_m: float) -> int:
        """The width in cells of a filter that reaches this far."""
        return 2 * max(round(reach_m / self.cell_m), 1) + 1
