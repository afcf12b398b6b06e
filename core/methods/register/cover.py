"""What stands on each cell of the map: nothing, a roof over open space, a closed building, or something else."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.terrain.filters import large_parts, odd_cells, plane_fits, shaped
from ...geometry.terrain.mapped import MappedTiles, MapWindow
from ...geometry.terrain.patch import Patch
from ...geometry.terrain.tiling import BLOCK, Window

_CELL_M = 0.2
_HALO_M = 4.0  # what the filters reach
_BARE_M = 1.0  # above the terrain
_RAISED_M = 2.0  # more than a car, and less than a shed
_OPEN_M = 1.5  # a line of sight this low has passed no wall
_PLANE_M = 1.4
_ROUGH_M = 0.05
_GREEN_LEEWAY = 0.5
_GREEN = 0.08  # excess green
_STEEPEST = 2.5
_FLAT_M2 = 1.0
_GAP_M, _BAY_M, _RIM_M, _SPECK_M = 2.0, 3.5, 0.8, 0.6


@dataclass(frozen=True, eq=False)
class Cover:
    """Masks of the cells of `window`."""

    window: MapWindow
    bare: Array  # the surface is the ground
    low: Array  # or nothing higher than a car
    flat: Array  # raised, and the middle of a smooth face
    roofed: Array  # those faces, with what lies between and along them
    open: Array  # the photos see through at the height of a person
    built: Array  # roofed and not open

    @property
    def patch(self) -> Patch:
        return self.window.patch

    @property
    def empty(self) -> Array:
        """Where the photos show that no building stands, not even an open one."""
        return self.low | (self.open & ~self.roofed)


class Land:
    """The cover of a mapped area, read a window at a time."""

    def __init__(self, tiles: MappedTiles) -> None:
        self.tiles = tiles
        self._step = int(np.clip(2 ** round(np.log2(_CELL_M / tiles.tiling.cell_m)), 1, BLOCK))
        self.cell_m = self._step * tiles.tiling.cell_m

    def around(self, shape: shapely.Geometry, margin_m: float = 0.0) -> Cover:
        return cover_of(self.heights_around(shape, margin_m + _HALO_M))

    def heights_around(self, shape: shapely.Geometry, margin_m: float) -> MapWindow:
        """Every window lies on the same cells."""
        window, step = self.tiles.tiling.window_around(shape, margin_m), self._step
        left, top = window.left // step * step, window.top // step * step
        width, height = (-(-(size + step) // step) * step for size in (window.width, window.height))
        return self.tiles.read(Window(left, top, width, height), step)

    def shows(self, shape: shapely.Geometry) -> bool:
        tiling = self.tiles.tiling
        return not self.tiles.tiles.isdisjoint(tiling.tiles_in(tiling.window_around(shape)))


def cover_of(window: MapWindow) -> Cover:
    patch, above = window.patch, window.surface - window.terrain
    raised = above >= _RAISED_M
    is_open = shaped(window.clearance - window.terrain < _OPEN_M, cv2.MORPH_CLOSE, _SPECK_M, patch)
    is_open = shaped(is_open, cv2.MORPH_OPEN, _SPECK_M, patch)
    flat, is_green = _flat(window, raised)
    # Ridges, chimneys, dormers and parapets lie between the faces and along them.
    roofed = shaped(ndimage.maximum_filter(flat, _plane_cells(patch)), cv2.MORPH_CLOSE, _GAP_M, patch)
    roofed |= shaped(roofed, cv2.MORPH_DILATE, 2 * _RIM_M, patch) & ~is_green
    roofed = ndimage.binary_fill_holes(shaped(roofed, cv2.MORPH_CLOSE, _BAY_M, patch)) & raised
    return Cover(window, above < _BARE_M, above < _RAISED_M, flat, roofed, is_open, roofed & ~is_open)


def _flat(window: MapWindow, raised: Array) -> tuple[Array, Array]:
    """Where it is smooth, and where green.

    A crown is rough in any season. Colour only makes the test stricter, so that a green roof still passes.
    """
    patch = window.patch
    size, leeway = _plane_cells(patch), max(patch.pixel_m / _CELL_M, 1)
    roughness, slope = plane_fits(np.nan_to_num(window.surface), size, patch.pixel_m)
    colours = cv2.blur(window.colours.astype(np.float32), (size, size))
    is_green = 3 * colours[..., 1] > (1 + _GREEN) * colours.sum(axis=2) + 3
    flat = roughness < _ROUGH_M * leeway * np.where(is_green, _GREEN_LEEWAY, 1)
    flat &= (slope < _STEEPEST) & ndimage.minimum_filter(raised, size)
    return large_parts(flat, _FLAT_M2, patch), is_green


def _plane_cells(patch: Patch) -> int:
    return max(odd_cells(_PLANE_M, patch), 3)
