"""Moves each shared plane to where its regions, taken together, match best.

One window on bare plaster says little about depth, so a plane through single matches can be some pixels off.
The sum of hundreds of windows at full resolution, from every photo of the face, has one clear minimum.
The windows along a region's edges count too: without them the plane lands further from the truth.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from ...geometry.arrays import Array, Points
from .cost import Stereo, f32, kernel, plane_cost, reference_window
from .depth_map import DepthMap
from .rig import Rig

_OFFSETS_GSD = np.arange(-3.0, 4.0)
_SAMPLES = 800  # per plane
_MIN_SAMPLES = 40
_MOVES = np.array(sorted(product((0, -1, 1), repeat=3), key=np.count_nonzero), float)


def polished(
    planes: Array, depth_maps: Sequence[DepthMap], faces: Sequence[Array], rig: Rig, gsd_m: float, pool: Executor
) -> Array:
    """`faces` holds the plane of each pixel of each map, or -1. `rig` and `gsd_m` may be of a finer level."""
    if not len(planes):
        return planes
    areas = np.sum([np.bincount(face[face >= 0], minlength=len(planes)) for face in faces], axis=0)
    strides = 1 + areas // _SAMPLES
    profiles = pool.map(partial(_cost_profiles, planes, strides, rig, gsd_m), depth_maps, faces)
    owners, points, costs = map(np.concatenate, zip(*profiles))
    planes = planes.copy()
    for index in np.flatnonzero(np.bincount(owners, minlength=len(planes)) >= _MIN_SAMPLES):
        planes[index] = _best_plane(planes[index], points[owners == index], costs[owners == index], gsd_m)
    return planes


def _cost_profiles(
    planes: Array, strides: Array, rig: Rig, gsd_m: float, depth_map: DepthMap, faces: Array
) -> tuple[Array, Points, Array]:
    """For a sample of the pixels: the plane's index, the point on it, and the cost at each of `_OFFSETS_GSD`."""
    view = rig.level.views[depth_map.index]
    scale = round(view.camera.focal_px / depth_map.view.camera.focal_px)
    depth_map = replace(depth_map, view=view)
    rows, columns = np.nonzero(faces >= 0)
    drawn = np.random.default_rng(depth_map.index).random(len(rows)) * strides[faces[rows, columns]] < 1
    pixels, owners = (
        np.column_stack([scale * columns, scale * rows, np.ones_like(rows)])[drawn],
        faces[rows, columns][drawn],
    )
    shifted = planes[:, None] + _OFFSETS_GSD[:, None] * [0, 0, 0, gsd_m]
    coefficients = depth_map.coefficients(shifted.reshape(-1, 4)).reshape(len(planes), -1, 3)
    costs = np.empty((len(pixels), len(_OFFSETS_GSD)), f32)
    _score(rig.stereo(depth_map, geometric=False), pixels, owners, coefficients.astype(f32), costs)
    inverse_depths = (coefficients[owners, len(_OFFSETS_GSD) // 2] * pixels).sum(axis=1, keepdims=True)
    return owners, view.centre + depth_map.rays(pixels) / inverse_depths, costs


def _best_plane(plane: Array, points: Points, costs: Array, gsd_m: float) -> Array:
    """A pattern search over the plane's offset and its two tilts."""
    centre = points.mean(axis=0)
    axes = np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 1:]
    # A narrow strip does not fix the tilt across it, so the steps in that tilt are kept small.
    axes = axes / np.maximum(2 * ((points - centre) @ axes).std(axis=0), 20 * gsd_m)
    design = np.column_stack([(points - centre) @ axes, np.ones(len(points))])
    starts, best = np.arange(len(points)) * costs.shape[1], np.zeros(3)
    for step in (1, 1, 0.5, 0.25, 0.125):
        tried = best + step * _MOVES
        places = np.clip(tried @ design.T + costs.shape[1] // 2, 0, costs.shape[1] - 1.001) + starts
        below = places.astype(int)
        sums = costs.take(below) * (below + 1 - places) + costs.take(below + 1) * (places - below)
        best = tried[sums.sum(axis=1).argmin()]
    normal = plane[:3] - axes @ best[:2] * gsd_m
    normal /= np.linalg.norm(normal)
    return np.append(normal, normal @ (centre + plane[:3] * best[2] * gsd_m))


@kernel
def _score(stereo: Stereo, pixels: Array, owners: Array, coefficients: Array, costs: Array) -> None:
    """`pixels` are columns and rows, `coefficients` (planes, offsets, 3), and `costs` (pixels, offsets)."""
    every_view = (1 << len(stereo.pairs)) - 1
    for i in range(len(pixels)):
        x, y = f32(pixels[i, 0]), f32(pixels[i, 1])
        weights, pattern, _ = reference_window(stereo, x, y)
        for k in range(costs.shape[1]):
            q = coefficients[owners[i], k]
            plane = (q[0] * x + q[1] * y + q[2], q[0], q[1])
            costs[i, k] = plane_cost(stereo, x, y, plane, weights, pattern, every_view, f32(9))[0]
