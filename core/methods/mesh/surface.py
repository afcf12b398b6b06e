"""The closed, manifold surface between solid and empty voxels."""

from __future__ import annotations

from functools import cache

import numba
import numpy as np
from scipy import ndimage
from skimage.measure import marching_cubes

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from .grid import Grid

_OFF_CENTRE = 0.05  # voxels between the surface and any voxel's centre, so that no triangle is a speck


def surface_between(solid: Array, distance: Array, grid: Grid) -> Mesh:
    """`distance` is signed, in voxels, and places the surface between the centres. The first layer is the base."""
    solid = solid.copy()
    while _fill_pinches(solid, _pinch_fillers()):
        pass
    solid = ~_outside(solid)
    field = np.clip(np.where(solid, -distance, distance), _OFF_CENTRE, 1).astype(np.float32)
    field = np.pad(np.where(solid, -field, field), 1, constant_values=1)
    vertices, faces = marching_cubes(field, 0.0, method="lorensen")[:2]
    vertices = vertices.astype(np.float64) - 1
    vertices[:, 2] = np.maximum(vertices[:, 2], 0)
    return Mesh(grid.corner + grid.voxel_m * vertices, faces.astype(np.int64))


def _outside(solid: Array) -> Array:
    """Empty voxels that open air reaches. The ground closes a cavity from below."""
    spaces = ndimage.label(np.pad(~solid, ((1, 1), (1, 1), (0, 1)), constant_values=True))[0]
    return np.asarray(spaces[1:-1, 1:-1, :-1] == spaces[0, 0, -1])


@cache
def _pinch_fillers() -> Array:
    """By the bits of a block of 2 x 2 x 2 voxels: one to fill if solids or voids meet at an edge or corner alone."""
    fillers, cube = np.full(256, -1), np.arange(8).reshape(2, 2, 2)
    parts: list[Array] = [cube, *(np.moveaxis(cube, axis, 0)[side] for axis in range(3) for side in (0, 1))]
    for bits in range(256):
        for part in parts:
            filled = (bits >> part & 1).astype(bool)
            if max(ndimage.label(side)[1] for side in (filled, ~filled)) > 1:
                fillers[bits] = part[~filled][0]
    return fillers


@numba.njit(cache=True, nogil=True)
def _fill_pinches(solid: Array, fillers: Array) -> int:
    count = 0
    for x in range(solid.shape[0] - 1):
        for y in range(solid.shape[1] - 1):
            for z in range(solid.shape[2] - 1):
                bits = 0
                for k in range(8):
                    bits |= int(solid[x + (k >> 2), y + (k >> 1 & 1), z + (k & 1)]) << k
                fill = fillers[bits]
                if fill >= 0:
                    solid[x + (fill >> 2), y + (fill >> 1 & 1), z + (fill & 1)] = True
                    count += 1
    return count
