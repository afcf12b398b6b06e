"""What the photos say of each voxel: how near a measured surface is, and how many rays pass through."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.marked_photo import OTHER, MarkedPhoto
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from .grid import Grid

MOST_RAYS = 6  # more make a voxel no emptier
_ACROSS, _DEPTH = 0.7, 1.2  # voxels: the spread of a point's say along its surface, and along its normal
_SHARP = 0.55  # voxels: the spread of its say in where the surface lies
_SHORT_OF_SURFACE = 1.2  # voxels by which a ray stops before its end
_THICK_M = 0.5


@dataclass(frozen=True, eq=False)
class Evidence:
    """An array over the grid each."""

    support: Array  # float32: about 1 on a surface that is covered with points, and 0 two voxels from it
    distance: Array  # float32: to that surface, in voxels, negative behind it
    rays: Array  # uint8: the photos that see through the voxel
    refusals: Array  # uint8: the masks that leave the voxel out, although nothing is known to hide it


def gather_evidence(
    grid: Grid, surface: Cloud, weights: Array, sights: Sequence[Sight], masks: Sequence[MarkedPhoto] = ()
) -> Evidence:
    """`weights` are the areas that the points stand for, in voxel faces."""
    support, distance, sharp = np.zeros((3, *grid.shape), np.float32)
    places = (surface.points - grid.corner) / grid.voxel_m
    _spread(places, surface.normals.astype(np.float64), weights.astype(np.float64), support, distance, sharp)
    np.divide(distance, sharp, out=distance, where=sharp > 0)
    return Evidence(support, distance, _rays(grid, sights), _rays(grid, [_beside(mask) for mask in masks]))


def _beside(mask: MarkedPhoto) -> Sight:
    """The space outside a mask, up to just behind what was measured there. Sky has no such end."""
    depths = cv2.resize(mask.sight.depths, mask.marks.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Sight(
        mask.view, np.where(mask.marks == OTHER, np.where(depths > 0, depths + _THICK_M, np.inf), 0).astype(np.float32)
    )


def _rays(grid: Grid, sights: Sequence[Sight]) -> Array:
    rays = np.zeros(grid.shape, np.uint8)
    for sight in sights:
        projection = sight.view.camera.matrix @ sight.view.rotation
        to_pixel = np.column_stack([projection * grid.voxel_m, projection @ (grid.corner - sight.view.centre)])
        _count_rays(to_pixel, sight.depths, _SHORT_OF_SURFACE * grid.voxel_m, rays)
    return rays


@numba.njit(cache=True, nogil=True, fastmath=True)
def _spread(places: Points, normals: Array, weights: Array, support: Array, distance: Array, sharp: Array) -> None:
    """`places` are in voxels. `distance` gets sums, weighted by `sharp`, in which the nearest surface dominates."""
    for i in range(len(places)):
        px, py, pz = places[i]
        for x in range(max(int(px) - 1, 0), min(int(px) + 3, support.shape[0])):
            for y in range(max(int(py) - 1, 0), min(int(py) + 3, support.shape[1])):
                for z in range(max(int(pz) - 1, 0), min(int(pz) + 3, support.shape[2])):
                    along = (x - px) * normals[i, 0] + (y - py) * normals[i, 1] + (z - pz) * normals[i, 2]
                    across = (x - px) ** 2 + (y - py) ** 2 + (z - pz) ** 2 - along**2
                    depth = np.exp(-(along**2) / (2 * _DEPTH**2))
                    weight = weights[i] * depth * np.exp(-across / (2 * _ACROSS**2)) / (2 * np.pi * _ACROSS**2)
                    support[x, y, z] += weight
                    nearness = weights[i] * np.exp(-(across + along**2) / (2 * _SHARP**2))
                    sharp[x, y, z] += nearness
                    distance[x, y, z] += nearness * along


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _count_rays(to_pixel: Array, depths: Array, margin_m: float, rays: Array) -> None:
    """`to_pixel` is 3 x 4: from a voxel's index to its homogeneous pixel, whose last number is the depth."""
    height, width = depths.shape
    for x in range(rays.shape[0]):
        for y in range(rays.shape[1]):
            u = to_pixel[0, 0] * x + to_pixel[0, 1] * y + to_pixel[0, 3]
            v = to_pixel[1, 0] * x + to_pixel[1, 1] * y + to_pixel[1, 3]
            w = to_pixel[2, 0] * x + to_pixel[2, 1] * y + to_pixel[2, 3]
            for z in range(rays.shape[2]):
                depth = w + to_pixel[2, 2] * z
                if rays[x, y, z] < MOST_RAYS and depth > 0:
                    column, row = (u + to_pixel[0, 2] * z) / depth, (v + to_pixel[1, 2] * z) / depth
                    if 0 <= column < width and 0 <= row < height and depth + margin_m < depths[int(row), int(column)]:
                        rays[x, y, z] += 1
