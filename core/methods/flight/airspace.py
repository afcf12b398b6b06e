"""Where a drone may be. Every rounding here makes an obstacle larger, never smaller."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull, cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.terrain.height_grid import HeightGrid
from .scene import CELL_M, Scene, Structure
from .segments import Relief

_KNOWN_WITHIN_M = 3.0  # of a measured point; a wider gap can hide a tree
_GROUND_WINDOW_CELLS = 21  # wider than a crown
MAP_SCALE_TOLERANCE = 0.01
_ROUNDING_M = 0.02  # of the coordinates that are written


@dataclass(frozen=True, eq=False)
class Obstacles:
    """Arrays on the cells of `ground`. A top is -inf where there is no such thing."""

    ground: HeightGrid  # a rough one, known everywhere
    building_tops: Array
    surface_tops: Array
    unknown: Array  # true where nothing was measured and no building stands

    def tops(self, unknown_height_m: float) -> HeightGrid:
        assumed = np.where(self.unknown, self.ground.heights + unknown_height_m, -np.inf)
        return self.ground.holding(np.maximum.reduce([self.building_tops, self.surface_tops, assumed]))


def find_obstacles(scene: Scene) -> Obstacles:
    grid = scene.surface
    buildings = np.full(grid.heights.shape, -np.inf, np.float32)
    for structure in scene.structures:
        _raise_to_hull(buildings, grid, structure.extremes)
    measured = np.isfinite(scene.highest.heights)
    known, highest = np.zeros_like(measured), scene.highest.heights
    if measured.any():
        gaps, nearest = ndimage.distance_transform_edt(~measured, sampling=CELL_M, return_indices=True)
        known = gaps <= _KNOWN_WITHIN_M
        highest = np.where(known, highest[tuple(nearest)], np.nan)
    # The surface's mesh slopes from a cell's middle into its neighbours.
    surface = ndimage.maximum_filter(np.nan_to_num(grid.heights, nan=-np.inf), 3)
    unknown = ~known & np.isinf(buildings)
    return Obstacles(_rough_ground(grid, scene.structures), buildings, np.fmax(surface, highest), unknown)


def safe_heights(tops: HeightGrid, clearance_m: float) -> Relief:
    """The lowest height in each cell that keeps the clearance from all obstacles, also between a leg's test points."""
    radius = reach_of(clearance_m)
    gaps = cell_gaps(radius)
    rows, columns = tops.heights.shape
    padded = np.pad(tops.heights, len(gaps) // 2, mode="edge")
    safe = np.full_like(tops.heights, -np.inf)
    for row, column in np.argwhere(gaps < radius):
        rise = np.float32(np.sqrt(radius**2 - gaps[row, column] ** 2))
        np.maximum(safe, padded[row : row + rows, column : column + columns] + rise, out=safe)
    return Relief(tops.holding(safe))


def reach_of(clearance_m: float) -> float:
    """The clearance plus a margin, so that a leg which is tested once a cell keeps the clearance everywhere."""
    return float(np.hypot(clearance_m * (1 + MAP_SCALE_TOLERANCE) + _ROUNDING_M, CELL_M / 2))


def cell_gaps(radius_m: float) -> Array:
    """The minimum distance from the middle cell of a square to each other one, edge to edge."""
    half = int(radius_m / CELL_M) + 1
    along = np.maximum(np.abs(np.arange(-half, half + 1)) - 1, 0) * CELL_M
    return np.hypot(along[:, None], along)


def _raise_to_hull(tops: Array, grid: HeightGrid, points: Points) -> None:
    """Raise `tops` to cover the points' convex hull.

    The hull lies under the plane of every upward face, so each cell takes the lowest of those planes' maxima over it.
    """
    middle = points.mean(axis=0)
    local = points - middle
    window, centres = grid.around(points[:, :2])
    centres = centres - middle[:2]

    def inmost(plane: Array) -> Array:
        return centres @ plane[:2] + plane[-1] - np.abs(plane[:2]).sum() * CELL_M / 2

    top = np.full(centres.shape[:2], local[:, 2].max())
    for plane in ConvexHull(local).equations:
        if plane[2] > 1e-3:
            top = np.minimum(top, -inmost(plane) / plane[2])
    for side in ConvexHull(local[:, :2]).equations:
        top[inmost(side) > 0] = -np.inf
    tops[window] = np.maximum(tops[window], top + middle[2])


def _rough_ground(surface: HeightGrid, structures: list[Structure]) -> HeightGrid:
    """The lowest surface around the nearest known cell. Without any, the foot of the nearest building."""
    known = np.isfinite(surface.heights)
    if known.any():
        lowest = ndimage.minimum_filter(np.where(known, surface.heights, np.inf), _GROUND_WINDOW_CELLS)
        nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
        return surface.holding(lowest[tuple(nearest)])
    return surface.holding(nearest_foot_z(structures, surface.centres(*np.indices(known.shape))))


def nearest_foot_z(structures: list[Structure], xy: Array) -> Array:
    middles = [structure.proxy.vertices[:, :2].mean(axis=0) for structure in structures]
    return np.array([structure.ground_z for structure in structures])[cKDTree(middles).query(xy)[1]]
