"""The second step: which smooth, gentle patches are the ground, by their distance, connectivity and height."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.meshes.topology import components
from ...spec.city.city_mesh import GroundOptions
from .facets import Facets
from .grid import Grid
from .quadratic import quadratic_surface

_UPWARD_DEG = 60.0
_STOREY_M = 2.0
_STEP_M, _STEP_REACH_M = 1.0, 1.5
_END_VOTE = 0.25  # where the mesh ends, it is as yet unknown which way the rim steps
_VIEW_REACHES_M = (1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 16.0)
_NEAR_M = 0.35
_NEAR_SHARE, _NEAR_M2 = 0.3, 20.0
_MIN_PATCH_M2 = 1.0
# Half the width and the least height of what a mesh can melt into the ground.
_CAR_M, _SHED_M = (2.0, 0.25), (5.0, 0.8)
_DITCH_M = (5.0, 0.4)


@dataclass(frozen=True, eq=False)
class Floor:
    """Rasters of the lowest smooth, gentle surface in each cell."""

    patches: Array  # -1 where there is none
    points: Array  # (x, y, 3), the mean of its samples

    @property
    def heights(self) -> Array:
        return self.points[..., 2]


def ground_heights(facets: Facets, screened: Array, grid: Grid, built: Array, options: GroundOptions) -> Array | None:
    """A raster of the ground, which runs on under whatever stands on it. None if the mesh shows no ground.

    `built` marks the cells that are known to lie in a building.
    """
    smooth = ((facets.slopes < options.steepest_ground) & (facets.roughness < facets.roughest_deg))[facets.owners]
    if not smooth.any():
        return None
    floor, lowest = _floor(facets, smooth, grid), _lowest(facets, grid)
    looks_down = _looks_down(floor.heights, lowest, grid, options.steepest_ground)
    possible = (floor.patches >= 0) & ~_is_raised(floor, lowest, looks_down, grid)[floor.patches] & ~built
    low_lying = possible & ~looks_down
    screened_heights = grid.lowest(facets.points[screened & smooth], facets.points[screened & smooth, 2])
    seeds = low_lying & (screened_heights < floor.heights + _NEAR_M)
    if not seeds.any():  # nothing stands there, so no layer differs from the next
        seeds = low_lying
    if not seeds.any():
        return None
    surface = quadratic_surface(floor.points[seeds], grid)
    covered = np.isfinite(grid.lowest(facets.points, facets.points[:, 2]))
    for _ in range(2):
        ground = possible & _is_near(floor, surface, grid)[floor.patches]
        if not ground.any():
            return None
        surface = _through(floor.points, ground, covered, grid)
    return surface


def _floor(facets: Facets, smooth: Array, grid: Grid) -> Floor:
    members = np.zeros(len(facets.angles), bool)
    members[facets.owners[smooth]] = True
    patch_of = components(len(members), facets.neighbours[members[facets.neighbours].all(axis=1)])
    points, patches = facets.points[smooth], patch_of[facets.owners[smooth]]
    cells, size = grid.cells(points), grid.shape[0] * grid.shape[1]
    is_lowest = points[:, 2] == grid.lowest(points, points[:, 2]).ravel()[cells]
    raster = np.full(size, -1)
    raster[cells[is_lowest]] = patches[is_lowest]
    in_patch = patches == raster[cells]
    counts = np.maximum(np.bincount(cells[in_patch], minlength=size), 1)
    means = np.column_stack([np.bincount(cells[in_patch], axis, size) / counts for axis in points[in_patch].T])
    return Floor(raster.reshape(grid.shape), means.reshape(*grid.shape, 3))


def _lowest(facets: Facets, grid: Grid) -> Array:
    """Of the faces that look up, so that a tile's skirt is no slope down. What hangs a storey deep is a wall."""
    points, upward = facets.points, facets.slopes[facets.owners] < _UPWARD_DEG
    tops, anything = grid.lowest(points[upward], points[upward, 2]), grid.lowest(points, points[:, 2])
    return np.where(anything < ndimage.minimum_filter(tops, 3) - _STOREY_M, anything, tops)


def _is_raised(floor: Floor, lowest: Array, looks_down: Array, grid: Grid) -> Array:
    """By patch: most of its rim steps down, or most of it looks down on something. So for a roof, a car or a hedge."""
    window, on_floor = grid.window(_STEP_REACH_M), floor.patches >= 0
    fall = floor.heights - ndimage.minimum_filter(lowest, window)
    rise = ndimage.maximum_filter(np.where(np.isinf(lowest), -np.inf, lowest), window) - floor.heights
    ends = ndimage.maximum_filter(ndimage.minimum_filter(np.isinf(lowest), 3), window + 2, mode="constant", cval=True)
    down = (fall > _STOREY_M) | (fall > np.maximum(_STEP_M, 2 * rise))
    votes = np.select([down, rise > _STEP_M, ends], [1, -1, -_END_VOTE])
    rim, inside = (np.bincount(floor.patches[on_floor], cells[on_floor]) for cells in (votes, looks_down - 0.5))
    return (rim > 0) | (inside > 0)


def _looks_down(heights: Array, lowest: Array, grid: Grid, steepest_deg: float) -> Array:
    """The cells from which something nearby lies further down than the steepest ground would lead."""
    # A mismatch can dig a narrow pit of any depth.
    lowest = np.maximum(lowest, ndimage.grey_closing(np.where(np.isinf(lowest), -np.inf, lowest), 3))
    grade = np.tan(np.radians(steepest_deg))
    falls = (heights - ndimage.minimum_filter(lowest, grid.window(reach)) - grade * reach for reach in _VIEW_REACHES_M)
    return np.any([fall > _NEAR_M for fall in falls], axis=0)


def _is_near(floor: Floor, surface: Array, grid: Grid) -> Array:
    """By patch: a good part of it lies on the surface or under it. The rest follows, as terrain that is no quadric."""
    on_floor = floor.patches >= 0
    near = floor.heights[on_floor] < grid.between(surface, floor.points[on_floor]) + _NEAR_M
    areas, near_areas = (np.bincount(floor.patches[on_floor], cells) * grid.cell_m**2 for cells in (None, near))
    return (areas >= _MIN_PATCH_M2) & (near_areas >= np.minimum(_NEAR_SHARE * areas, _NEAR_M2))


def _through(points: Points, ground: Array, covered: Array, grid: Grid) -> Array:
    """The quadratic surface of the ground cells, plus what it misses of them.

    Bumps are left out. A sunken ramp or a ditch is followed, but says nothing of the ground beside it.
    """
    trend, heights, above = quadratic_surface(points[ground], grid), points[..., 2], np.zeros(grid.shape)
    above[ground] = heights[ground] - grid.between(trend, points[ground])

    def stands_out(sign: int, known: Array, size_m: tuple[float, float]) -> Array:
        """The top of a slope does so from the level, and the brink of a terrace from the trend. A bump from both."""
        return known & np.all([_tops(sign * surface, known, grid, *size_m) for surface in (above, heights)], axis=0)

    sunken = stands_out(-1, ground, _DITCH_M) & (above < -_DITCH_M[1])
    known = ground & ~sunken
    # Unlike a knoll, a shed has something steep beside it.
    sheds = ndimage.label(stands_out(1, known, _SHED_M) & (above > _SHED_M[1]))[0]
    walled = np.unique(sheds[ndimage.binary_dilation(covered & ~ground)])
    known &= ~stands_out(1, known, _CAR_M) & ~np.isin(sheds, walled[walled > 0])
    return trend + np.where(known | sunken, above, ndimage.uniform_filter(_spread(above, known), 5))


def _tops(heights: Array, known: Array, grid: Grid, reach_m: float, height_m: float) -> Array:
    """What lies above an opening of the known cells alone."""
    without_pits = np.where(known, ndimage.grey_closing(_spread(heights, known), 3), np.inf)
    eroded = np.where(known, ndimage.minimum_filter(without_pits, grid.window(reach_m)), -np.inf)
    return heights > ndimage.maximum_filter(eroded, grid.window(reach_m)) + height_m


def _spread(raster: Array, known: Array) -> Array:
    return raster[tuple(ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True))]
