"""A true orthophoto: each cell takes its colour from the photos that see the surface there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cv2
import numba
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.sight import Sight
from ...geometry.terrain.patch import Patch
from .projection import beyond_m, projected

_HIDDEN_PX = 6.0  # behind the nearest surface
_UNCONFIRMED = 0.05  # the weight of a photo that may look at something outside the tile, or at a car that has left
_FEATHER_PX = 1.5
_ALIKE = 20.0  # grey levels
_ROUNDS = 2


def true_colours(heights: Array, crops: Sequence[Crop], sights: Sequence[Sight], patch: Patch) -> tuple[Array, Array]:
    """RGB, which is black where no photo shows the cell, and the mask of the cells that one does show."""
    known = np.isfinite(heights)
    if not known.any():
        return np.zeros((*patch.shape, 3), np.uint8), known
    points = np.column_stack([patch.to_map(np.argwhere(known)[:, ::-1] + 0.5), heights[known]])
    feet = points.copy()  # so that a wall hides what lies behind it
    feet[:, 2] = ndimage.minimum_filter(np.where(known, heights, np.nanmin(heights)), 3)[known]
    cells, centre = np.flatnonzero(known), points.mean(axis=0)
    normals, by_name = _normals(heights, patch)[known], {sight.view.name: sight for sight in sights}
    colours, weights = np.zeros((len(crops), len(points), 3), np.uint8), np.zeros((len(crops), len(points)), np.float32)
    for i, crop in enumerate(crops):
        tops, pixel_m = projected(crop.view, points), crop.view.gsd_m(centre)
        xs, ys = (_spread(tops[:, axis] - 0.5, cells, patch) for axis in (0, 1))
        colours[i] = cv2.remap(crop.image, xs, ys, cv2.INTER_CUBIC).reshape(known.size, -1).take(cells, axis=0)
        beyond = beyond_m(by_name[crop.view.name], points) if crop.view.name in by_name else np.float32("nan")
        trust = _spread(_trust(crop.view, tops, feet, beyond, pixel_m, patch.pixel_m), cells, patch)
        trust *= cv2.remap(crop.covered(2).view(np.uint8), xs, ys, cv2.INTER_NEAREST)
        # A photo fades out towards what hides it, where a slightly wrong edge would paint a roof on the ground.
        trust *= cv2.GaussianBlur(trust, (0, 0), _FEATHER_PX) ** 2
        weights[i] = trust.take(cells) * _sharpness(crop.view.centre, crop.view.camera.focal_px, points, normals)
    picture, shown = np.zeros((*patch.shape, 3), np.uint8), np.zeros(patch.shape, bool)
    shown[known] = weights.any(axis=0)
    picture[known] = _blended(colours, weights)
    return picture, shown


def _normals(heights: Array, patch: Patch) -> Array:
    """Upwards at a step, which is an edge and not a slope."""
    south, east = (
        np.nan_to_num(slope) for slope in np.gradient(cv2.blur(heights.astype(np.float32), (3, 3)), patch.pixel_m)
    )
    sloping = np.hypot(south, east) < 2.5
    normals = np.dstack([-east * sloping, south * sloping, np.ones(patch.shape)])
    return normals / np.linalg.norm(normals, axis=2, keepdims=True)


def _spread(values: Array, cells: Array, patch: Patch) -> Array:
    grid = np.zeros(patch.shape, np.float32)
    grid.put(cells, values)
    return grid


def _trust(view: View, tops: Array, feet: Points, beyond: Any, pixel_m: float, cell_m: float) -> Array:
    """1 where the photo's own depth map has the point, and little where only the surface says that it is in view."""
    grain_m = max(pixel_m, cell_m)
    shrink = pixel_m / (1.5 * grain_m)  # so that the cells leave no gaps
    size = (int(view.camera.height * shrink) + 1, int(view.camera.width * shrink) + 1)
    scale = np.array([shrink, shrink, 1], np.float32)
    in_view = _behind_m(tops * scale, projected(view, feet) * scale, size) < _HIDDEN_PX * grain_m
    is_hidden = beyond < -3 * _HIDDEN_PX * grain_m
    return np.where(np.abs(beyond) < _HIDDEN_PX * grain_m / 2, 1, _UNCONFIRMED * (in_view & ~is_hidden))


@numba.njit(nogil=True, cache=True)
def _sharpness(centre: Array, focal_px: float, points: Points, normals: Array) -> Array:
    """The square of the pixels that a photo has on a unit of the surface."""
    result = np.empty(len(points), np.float32)
    for i in range(len(points)):
        x, y, z = centre[0] - points[i, 0], centre[1] - points[i, 1], centre[2] - points[i, 2]
        squared = x * x + y * y + z * z
        facing = max((x * normals[i, 0] + y * normals[i, 1] + z * normals[i, 2]) / np.sqrt(squared), 0.05)
        result[i] = (facing * focal_px**2 / squared) ** 2
    return result


@numba.njit(nogil=True, cache=True)
def _behind_m(tops: Array, bottoms: Array, size: tuple[int, int]) -> Array:
    """How far each top lies behind the nearest of the columns. Their ends are (n, 3): column, row and depth."""
    nearest, behind = np.full(size, np.inf), np.full(len(tops), np.inf)
    for i in range(len(tops)):
        du, dv, dz = bottoms[i, 0] - tops[i, 0], bottoms[i, 1] - tops[i, 1], bottoms[i, 2] - tops[i, 2]
        steps = min(int(np.hypot(du, dv)) + 1, 4 * max(size))
        for step in range(steps):
            u, v = tops[i, 0] + du * step / steps, tops[i, 1] + dv * step / steps
            if 0 <= v < size[0] and 0 <= u < size[1]:
                nearest[int(v), int(u)] = min(nearest[int(v), int(u)], tops[i, 2] + dz * step / steps)
    for i in range(len(tops)):
        if 0 <= tops[i, 1] < size[0] and 0 <= tops[i, 0] < size[1]:
            behind[i] = tops[i, 2] - nearest[int(tops[i, 1]), int(tops[i, 0])]
    return behind


@numba.njit(nogil=True, cache=True)
def _blended(colours: Array, weights: Array) -> Array:
    """The weighted mean of (photos, n, 3) colours, in which those that differ from the rest count for little."""
    result, mean, total = np.zeros(colours.shape[1:], np.uint8), np.zeros(3), np.zeros(4)
    for i in range(colours.shape[1]):
        for turn in range(_ROUNDS + 1):
            total[:] = 0
            for photo in range(len(colours)):
                weight, apart = weights[photo, i], 0.0
                for band in range(3 if turn else 0):
                    apart += (colours[photo, i, band] - mean[band]) ** 2 / 3
                weight /= 1 + apart / _ALIKE**2
                for band in range(3):
                    total[band] += weight * colours[photo, i, band]
                total[3] += weight
            for band in range(3 if total[3] > 0 else 0):
                mean[band] = total[band] / total[3]
                result[i, band] = max(round(mean[band]), 1)
    return result
