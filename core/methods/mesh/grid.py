"""The cells on the map, and the voxels over them, in which the mesher works."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array, Points

_BORDER = 3  # cells


@dataclass(frozen=True, eq=False)
class Raster:
    """Indexed [x, y]. `corner` is the centre of the first cell."""

    corner: Array
    cell_m: float
    shape: tuple[int, int]

    @classmethod
    def around(cls, area: shapely.Geometry, cell_m: float) -> Raster:
        low, high = np.reshape(area.bounds, (2, 2))
        count_x, count_y = (np.ceil((high - low) / cell_m).astype(int) + 2 * _BORDER + 1).tolist()
        return cls(low - _BORDER * cell_m, cell_m, (count_x, count_y))

    @property
    def centres(self) -> Array:
        """(x, y, 2)."""
        return self.corner + self.cell_m * np.moveaxis(np.indices(self.shape), 0, -1)

    def cells(self, xy: Array) -> tuple[Array, Array]:
        """A place outside the raster gets the nearest cell."""
        index = np.clip(np.rint((xy[:, :2] - self.corner) / self.cell_m).astype(int), 0, np.array(self.shape) - 1)
        return index[:, 0], index[:, 1]

    def distances(self, area: shapely.Geometry) -> Array:
        """From each cell to the area's edge, negative inside it. They are exact within two cells of that edge."""
        centres = self.centres
        inside = shapely.contains_xy(area, centres[..., 0], centres[..., 1])
        if not inside.any():
            return np.full(self.shape, np.inf)
        lengths = (ndimage.distance_transform_edt(inside) + ndimage.distance_transform_edt(~inside) - 0.5) * self.cell_m
        near = lengths < 2 * self.cell_m
        lengths[near] = shapely.distance(shapely.points(centres[near]), area.boundary)
        return np.where(inside, -lengths, lengths)

    def highest(self, points: Points, spread: int = 0) -> Array:
        """The highest of the points within `spread` cells of each cell, or minus infinity."""
        heights = np.full(self.shape, -np.inf)
        np.maximum.at(heights, self.cells(points), points[:, 2])
        return ndimage.maximum_filter(heights, 2 * spread + 1)


@dataclass(frozen=True, eq=False)
class Grid:
    """Cubes over a raster, indexed [x, y, z]. The centres of the first layer lie at `bottom`."""

    raster: Raster
    bottom: float
    layers: int

    @classmethod
    def up_to(cls, raster: Raster, bottom: float, top: float) -> Grid:
        return cls(raster, bottom, max(int((top - bottom) / raster.cell_m), 0) + _BORDER + 2)

    def voxels(self, points: Points) -> tuple[Array, Array, Array]:
        """A point outside the grid gets the nearest voxel."""
        layers = np.clip(np.rint((points[:, 2] - self.bottom) / self.voxel_m).astype(int), 0, self.layers - 1)
        return (*self.raster.cells(points), layers)

    @property
    def voxel_m(self) -> float:
        return self.raster.cell_m

    @property
    def shape(self) -> tuple[int, int, int]:
        return (*self.raster.shape, self.layers)

    @property
    def corner(self) -> Array:
        return np.append(self.raster.corner, self.bottom)

    @property
    def heights(self) -> Array:
        return self.bottom + self.voxel_m * np.arange(self.layers)
