"""The highest surface over each cell, from points and from the lines of sight that pass between them."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numba
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.terrain.filters import large_parts, shaped
from ...geometry.terrain.patch import Patch
from .projection import beyond_m

_FACING_UP = 0.2  # the least upward component of a normal that is not a wall's
_SAME_SURFACE = 3.0  # in pixels, as are the next two
_SEEN_THROUGH = 4.0
_WIDEST_GAP = 120
_ISLAND_PX = 20  # fewer matches, all alone, are no surface
_WITNESSES = 2  # one photo may hold a false match
_ENCLOSED = 6  # of the eight directions, those in which a gap must end
_GAP_SLOPE = 0.5
_STEPS = np.array([(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)])


def surface_heights(cloud: Cloud, sights: Sequence[Sight], patch: Patch) -> tuple[Array, Array]:
    """The heights, and which of them rest on points. The others span a gap, where no photo contradicts them."""
    heights = np.full(patch.shape, np.nan, np.float32)
    tops = cloud.points[cloud.normals[:, 2] > _FACING_UP]
    columns, rows = np.floor(patch.to_pixels(tops[:, :2])).astype(int).T
    inside = (rows >= 0) & (rows < patch.height) & (columns >= 0) & (columns < patch.width)
    if not inside.any() or not sights:
        return heights, np.zeros(patch.shape, bool)
    pixel_m = _matched_pixel_m(sights, tops.mean(axis=0), patch)
    np.fmax.at(heights, (rows[inside], columns[inside]), tops[inside, 2])
    # Points lie a pixel apart, which may be several cells.
    spacing = round(pixel_m / patch.pixel_m)
    heights = _voted(heights, spacing, spacing, _SAME_SURFACE * pixel_m)
    measured = large_parts(np.isfinite(heights), _ISLAND_PX * pixel_m**2, patch)
    heights[~measured] = np.nan
    heights[~measured] = _spanned(heights, sights, patch, pixel_m)
    # Where a gap is open to most sides, a few rows and columns end on something by chance.
    heights[~measured & ~shaped(np.isfinite(heights), cv2.MORPH_OPEN, 5 * pixel_m, patch)] = np.nan
    return _voted(heights, 2 * spacing, spacing, _SAME_SURFACE * pixel_m), measured


def _matched_pixel_m(sights: Sequence[Sight], place: Array, patch: Patch) -> float:
    """A sight has every second pixel of its depth map."""
    return max(float(np.median([sight.view.gsd_m(place) for sight in sights])) / 2, patch.pixel_m)


def _spanned(heights: Array, sights: Sequence[Sight], patch: Patch, pixel_m: float) -> Array:
    """For each cell without a height, the highest of the surfaces around it that the photos do not see through.

    So a blank roof is closed at the height of its rim, and the shadow beside it at that of the ground.
    """
    cells = np.argwhere(np.isnan(heights))
    around, distances = _rims(heights, cells, round(_WIDEST_GAP * pixel_m / patch.pixel_m))
    offered = _offers(around, distances * np.float32(patch.pixel_m), _SAME_SURFACE * pixel_m)
    tried = np.nonzero(np.isfinite(offered))
    points = np.column_stack([patch.to_map(cells[tried[0], ::-1] + 0.5), offered[tried]])
    witnesses = sum(beyond_m(sight, points) > _SEEN_THROUGH * pixel_m for sight in sights)
    standing = np.full(around.shape, np.nan, np.float32)
    standing[tried] = np.where(witnesses < _WITNESSES, offered[tried], np.nan)
    return np.fmax.reduce(standing, axis=1)


@numba.njit(nogil=True, cache=True)
def _offers(around: Array, distances_m: Array, tolerance_m: float) -> Array:
    """Each of the (n, 8) heights, interpolated with the others that may lie on the same sloping surface."""
    offered = np.full(around.shape, np.nan, np.float32)
    for i in range(len(around)):
        for way in range(8 if np.isfinite(around[i]).sum() >= _ENCLOSED else 0):
            total = weight = 0.0
            for other in range(8):
                reach_m = tolerance_m + _GAP_SLOPE * (distances_m[i, way] + distances_m[i, other])
                if abs(around[i, other] - around[i, way]) < reach_m:
                    total += around[i, other] / distances_m[i, other]
                    weight += 1 / distances_m[i, other]
            if weight:
                offered[i, way] = total / weight
    return offered


@numba.njit(nogil=True, cache=True)
def _rims(heights: Array, cells: Array, reach: int) -> tuple[Array, Array]:
    """For (n, 2) rows and columns: the first height in each of eight directions, and its distance in cells."""
    around, distances = np.full((len(cells), 8), np.nan, np.float32), np.ones((len(cells), 8), np.float32)
    for i in range(len(cells)):
        for way in range(8):
            for step in range(1, reach + 1):
                row, column = cells[i, 0] + step * _STEPS[way, 0], cells[i, 1] + step * _STEPS[way, 1]
                if not (0 <= row < heights.shape[0] and 0 <= column < heights.shape[1]):
                    break
                if not np.isnan(heights[row, column]):
                    around[i, way], distances[i, way] = heights[row, column], step * (1.414 if way % 2 else 1.0)
                    break
    return around, distances


def _voted(heights: Array, radius: int, spacing: int, tolerance_m: float) -> Array:
    """A median filter that keeps edges where they are, drops lone heights, and fills a cell among known ones."""
    known = np.isfinite(heights)
    support = ndimage.uniform_filter(known.astype(np.float32), 2 * radius + 1, mode="nearest")
    return _medians(heights, support > np.where(known, 0.2, 0.4) / spacing**2, radius, tolerance_m)


@numba.njit(nogil=True, cache=True)
def _medians(heights: Array, wanted: Array, radius: int, tolerance_m: float) -> Array:
    """In each wanted cell's square, the mean of the heights that lie near their median."""
    result, near = np.full(heights.shape, np.nan, np.float32), np.empty((2 * radius + 1) ** 2, np.float32)
    for row in range(heights.shape[0]):
        for column in range(heights.shape[1]):
            if not wanted[row, column]:
                continue
            count = 0
            for r in range(max(row - radius, 0), min(row + radius + 1, heights.shape[0])):
                for c in range(max(column - radius, 0), min(column + radius + 1, heights.shape[1])):
                    if not np.isnan(heights[r, c]):
                        place = count
                        while place and near[place - 1] > heights[r, c]:
                            near[place], place = near[place - 1], place - 1
                        near[place], count = heights[r, c], count + 1
            total, taken = 0.0, 0
            for k in range(count // 4, count - count // 4):
                if abs(near[k] - near[count // 2]) <= tolerance_m:
                    total, taken = total + near[k], taken + 1
            if taken:
                result[row, column] = total / taken
    return result
