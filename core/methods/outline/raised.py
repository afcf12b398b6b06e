"""The raised, smooth regions of a surface model: its roofs, without its trees."""

from __future__ import annotations

import math
from collections.abc import Callable

import cv2
import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.polygons import polygons_of, without_holes
from ...geometry.terrain.bare_earth import bare_earth
from ...geometry.terrain.filters import large_parts, odd_cells, plane_fits, shaped
from ...geometry.terrain.patch import Patch, traced_pixels
from ...spec.area.outlining import OutlineOptions
from .necks import parted
from .sources import HeightModel, Orthophoto

TILE_M = 400.0
_CELL_M = 0.25
_HALO_M = 24.0  # more than the filters below reach together
_GROUND_STEP_M = 2.0
_PLANE_M = 1.25
_STEEPEST = math.tan(math.radians(68))
_MIN_FACET_M2 = 3.0
_MIN_GREY_FLAT_M2 = 2.0
_GREEN = 0.08  # excess green
_GREY = 8  # levels between the bands
_COLOUR_REACH_M = 20.0
_GREEN_LEEWAY = 0.25
_OTHER_LEEWAY = 2.0
_COLOURLESS_AREA = 3.0  # times the minimum area, in a grey photo: only colour tells a small shed from a bush
_LEVEL_M = 0.5
_BAY_M = 6.0
_EAVES = 0.6  # eaves may be as low as this share of the minimum height
_LOW_REACH_M = 8.0
_SKIRT_M = 15.0
_WALL = 1.5  # a building's rim is at least this many times as steep as its roof
_RUNS_ON = 0.4  # at most this share of a building's surroundings lies level with its roof
_GAP_M = 2.0
_RIM_M = 0.5
_NARROWEST_M = 1.25
_COURTYARD_M2 = 4.0


def cell_m(surface: HeightModel) -> float:
    return max(_CELL_M, surface.pixel_m)


def raised_regions(
    surface: HeightModel,
    terrain: HeightModel | None,
    photo: Orthophoto,
    area: shapely.Geometry,
    options: OutlineOptions,
    progress: Callable[[float], None] = lambda _: None,
    tile_m: float = TILE_M,
) -> list[shapely.Polygon]:
    """The regions in the tiles that touch `area`. One tile decides each cell, and regions are joined across tiles."""
    grid = Patch.around(surface.outline, 0, cell_m(surface))
    side, halo = math.ceil(tile_m / grid.pixel_m), math.ceil(_HALO_M / grid.pixel_m)
    corners = [(left, top) for top in range(0, grid.height, side) for left in range(0, grid.width, side)]
    corners = [corner for corner in corners if area.intersects(grid.part(*corner, side, side).outline)]
    pieces, grounds = [], []
    for done, (left, top) in enumerate(corners):
        progress(done / len(corners))
        width, height = min(side, grid.width - left), min(side, grid.height - top)
        tile = grid.part(left - halo, top - halo, width + 2 * halo, height + 2 * halo)
        heights = surface.heights(tile)
        if np.isnan(heights).all():
            continue
        ground = _ground(tile, surface, terrain, options.widest_building)
        roofs = _roofs(tile, heights, heights - ground, photo, options)[halo:-halo, halo:-halo]
        for piece in traced_pixels(roofs, left, top):
            column, row = shapely.get_coordinates(piece.point_on_surface())[0].astype(int)
            pieces.append(piece)
            grounds.append(ground[row - top + halo, column - left + halo])
    if not pieces:
        return []
    # In whole cells, so that the pieces on either side of a seam fit exactly.
    joined = polygons_of(shapely.union_all(pieces))
    which, member = shapely.STRtree(shapely.point_on_surface(pieces)).query(joined, "contains")
    ground_z = np.bincount(which, np.take(grounds, member)) / np.bincount(which)
    return [
        without_holes(building, _COURTYARD_M2)
        for row, region in enumerate(joined)
        if region.area * grid.pixel_m**2 >= options.least_area
        for building in _buildings(region, grid, surface, photo, ground_z[row], options)
    ]


def _buildings(
    region: shapely.Polygon,
    grid: Patch,
    surface: HeightModel,
    photo: Orthophoto,
    ground_z: float,
    options: OutlineOptions,
) -> list[shapely.Polygon]:
    """Split a whole region into buildings, and drop trees and heaps. `region` is in the cells of `grid`."""
    left, top, right, bottom = map(int, region.bounds)
    margin = max(_plane_cells(grid), odd_cells(_BAY_M, grid) // 2 + 1)
    patch = grid.part(left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin)
    mask = patch.covered_by(shapely.transform(region, grid.to_map))
    heights = surface.heights(patch) - ground_z
    is_green, has_colour = _colour_evidence(photo, patch)
    min_area = options.least_area * (1 if has_colour[mask].any() else _COLOURLESS_AREA)
    roughness, slope = plane_fits(np.nan_to_num(heights), _plane_cells(patch), patch.pixel_m)
    buildings = []
    for part in parted(mask, np.nan_to_num(heights), patch.pixel_m):
        # Dormers, skylights and machines are rough, but unlike a yard they are as high as the roof around them.
        enclosed = ndimage.binary_fill_holes(shaped(part, cv2.MORPH_CLOSE, _BAY_M, patch)) & ~mask
        enclosed &= ~large_parts(enclosed, part.sum() * patch.pixel_m**2, patch)  # the land behind a quay wall
        whole = part | (enclosed & ~is_green & (heights > np.nanpercentile(heights[part], 10) - _LEVEL_M))
        # A crown has smooth spots too, but they are few.
        is_smooth = np.percentile(roughness[part], 25) < _OTHER_LEEWAY * options.roof_roughness
        if is_smooth and _stands_on_walls(whole, mask | whole, heights, slope, patch):
            buildings += [polygon for polygon in patch.traced(whole) if polygon.area >= min_area]
    return buildings


def _stands_on_walls(part: Array, roofs: Array, heights: Array, slope: Array, patch: Patch) -> bool:
    """Whether the region ends in a steep drop on most sides.

    That rules out a heap, whose rim is no steeper than its top, and a street, which only drops beside a sunken ramp.
    """
    size, known = _plane_cells(patch), np.nan_to_num(heights)
    distance, nearest = ndimage.distance_transform_edt(~part, return_indices=True)
    rim = ndimage.binary_dilation(roofs) & ~ndimage.binary_erosion(roofs) & (distance <= 1)
    if not rim.any() or np.median(slope[rim]) <= _WALL * np.percentile(slope[part], 25):
        return False
    around = (distance > size / 2) & (distance <= size) & ~roofs & ~np.isnan(heights)
    is_level = np.abs(known - known[tuple(nearest)]) < _LEVEL_M
    return bool((is_level & around).sum() <= _RUNS_ON * around.sum())


def _roofs(patch: Patch, heights: Array, above: Array, photo: Orthophoto, options: OutlineOptions) -> Array:
    raised = above >= _EAVES * options.least_height
    size = _plane_cells(patch)
    roughness, slope = plane_fits(np.nan_to_num(heights), size, patch.pixel_m)
    is_green, has_colour = _colour_evidence(photo, patch)
    # Green may be a tree or a roof, so it has to be smoother. Any other colour may be rougher.
    leeway = np.where(ndimage.maximum_filter(is_green, 3), _GREEN_LEEWAY, np.where(has_colour, _OTHER_LEEWAY, 1))
    flat = (roughness < options.roof_roughness * leeway) & (slope < _STEEPEST) & ndimage.minimum_filter(raised, size)
    # Without colour, a crown's large triangles must not pass for facets.
    flat = np.where(has_colour, flat, large_parts(flat, _MIN_GREY_FLAT_M2, patch))
    facets = large_parts(ndimage.maximum_filter(flat, size), _MIN_FACET_M2, patch)
    # Ridges, chimneys, dormers and eaves lie between the facets and along them.
    roofs = shaped(facets, cv2.MORPH_CLOSE, _GAP_M, patch)
    beside = ndimage.maximum_filter(np.where(facets, above, 0), odd_cells(2 * _RIM_M, patch))
    roofs = (roofs | ((beside > 0) & (above > beside / 2) & ~is_green)) & raised
    roofs = shaped(roofs, cv2.MORPH_OPEN, _NARROWEST_M, patch)
    # A low roof belongs to a building only near a part of full height, which a car does not have.
    tall = (roofs & (above >= options.least_height)).astype(np.uint8)
    return ndimage.binary_dilation(tall, np.ones((3, 3)), odd_cells(_LOW_REACH_M, patch), roofs)


def _colour_evidence(photo: Orthophoto, patch: Patch) -> tuple[Array, Array]:
    """Two masks: where the photo is green, and where it is in colour at all."""
    image, valid = photo.picture(patch)
    colours = cv2.blur(image.astype(np.float32), (3, 3))
    is_green = 3 * colours[..., 1] > (1 + _GREEN) * colours.sum(axis=2) + 3
    return is_green, valid & ndimage.maximum_filter(np.ptp(image, axis=2) > _GREY, odd_cells(_COLOUR_REACH_M, patch))


def _ground(patch: Patch, surface: HeightModel, terrain: HeightModel | None, widest_m: float) -> Array:
    """The terrain model where it has heights, and the bare earth of the surface model elsewhere."""
    given = terrain.heights(patch) if terrain else np.full(patch.shape, np.nan, np.float32)
    if not np.isnan(given).any():
        return given
    # Sampled sparsely and not averaged, which would turn a wall into a slope.
    wider = Patch.around(patch.outline, widest_m, max(patch.pixel_m, _GROUND_STEP_M / 4))
    stride = max(1, round(_GROUND_STEP_M / wider.pixel_m))
    heights = surface.heights(wider)[::stride, ::stride]
    if not (known := ~np.isnan(heights)).any():
        return given
    points = np.column_stack([wider.to_map(np.argwhere(known)[:, ::-1] * stride + 0.5), heights[known]])
    coarse = Patch.around(patch.outline, _SKIRT_M, _GROUND_STEP_M)
    centres = coarse.to_map(np.indices(coarse.shape).reshape(2, -1).T[:, ::-1] + 0.5)
    found = bare_earth(points, widest_m).at(centres).reshape(coarse.shape).astype(np.float32)
    # A mesh rounds the foot of a wall, which lifts the bare earth there. The opening removes that bump.
    found = ndimage.grey_opening(found, odd_cells(_SKIRT_M, coarse), mode="nearest")
    return np.where(np.isnan(given), patch.resampled(found, coarse), given)


def _plane_cells(patch: Patch) -> int:
    return max(3, odd_cells(_PLANE_M, patch))
