"""The 2.5D surface of all that is not a building."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import ndimage
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from ...geometry.arrays import Array, Points
from ...geometry.terrain.height_grid import HeightGrid

CELL_M = 1.0
_WIDEST_GAP_M = 10.0  # further from any point, the surface stays unknown


def highest_points(points: Points, like: HeightGrid) -> HeightGrid:
    heights = np.full(like.heights.shape, np.nan, np.float32)
    np.fmax.at(heights, like.cells(points), points[:, 2].astype(np.float32))
    return like.holding(heights)


def surface_of_rest(points: Points, floors: HeightGrid) -> HeightGrid:
    """The highest point in each cell, or else the floor of a building there. Other cells are interpolated.

    The paper interpolates throughout, which would lower a crown to the mean of its leaves and the ground under it.
    """
    heights = highest_points(points, floors).heights
    heights = np.where(np.isnan(heights), floors.heights, heights)
    empty = np.isnan(heights)
    if empty.all() or not empty.any():
        return floors.holding(heights)
    gaps = empty & (ndimage.distance_transform_edt(empty, sampling=floors.cell_m) <= _WIDEST_GAP_M)
    rims = ~empty & ndimage.binary_dilation(empty, np.ones((3, 3), bool))
    heights[gaps] = _interpolated(np.argwhere(rims), heights[rims], np.argwhere(gaps))
    return floors.holding(heights)


def _interpolated(cells: Array, heights: Array, wanted: Array) -> Array:
    """NaN outside the hull of the cells."""
    with suppress(QhullError):  # too few, or all in a row
        return np.asarray(LinearNDInterpolator(cells, heights)(wanted))
    return np.full(len(wanted), np.nan)
