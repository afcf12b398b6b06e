"""The closed buildings of a mapped area, as far as no footprint accounts for them."""

from __future__ import annotations

from collections.abc import Callable

import cv2
import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.polygons import polygons_of, without_holes
from ...geometry.terrain.filters import shaped
from ...geometry.terrain.patch import Patch, traced_pixels
from .cover import Cover, Land

Straightener = Callable[[shapely.Geometry], shapely.Geometry]  # gives a traced shape straight walls

NARROWEST_M = 1.8  # of a part. Narrower are a hedge, a buttress, a bay, and eaves that no photo sees under.
WIDEST_VEHICLE_M = 2.7
SLACK_M = 0.3  # what a footprint is good to
_COURTYARD_M2 = 6.0
_FLAT, _WALLED, _SURROUNDED = 0.15, 0.4, 0.6  # the least shares of a region, its outline and its surroundings
_STEP_M, _STEP_REACH_M = 1.5, 1.2


def built_regions(land: Land, known: shapely.STRtree, smallest_m2: float) -> list[shapely.Polygon]:
    """Traced along cells, beyond the `known` outlines. One tile decides each cell, and regions are joined across."""
    tiling, pieces = land.tiles.tiling, []
    grid = land.heights_around(shapely.Point(0, 0), 0).patch  # in its whole cells, the pieces fit exactly
    for tile in sorted(land.tiles.tiles):
        core = tiling.patch(tiling.core(tile)).outline
        cover = land.around(core, NARROWEST_M)
        free = cover.built & ~covered(cover.patch, known, SLACK_M)
        free = shaped(free, cv2.MORPH_OPEN, NARROWEST_M, cover.patch) & cover.patch.covered_by(core)
        pieces += traced_pixels(free, *np.rint(grid.to_pixels(np.array([cover.patch.x, cover.patch.y]))).astype(int))
    regions = [shapely.transform(region, grid.to_map) for region in polygons_of(shapely.union_all(pieces))]
    # The slack around a footprint belongs to a part that is built against it.
    regions = [without_holes(region, _COURTYARD_M2) for region in regions if region.area >= smallest_m2 / 2]
    return [region for region in regions if _is_building(region, land.around(region), known)]


def _is_building(region: shapely.Polygon, cover: Cover, known: shapely.STRtree) -> bool:
    """A crown has smooth spots too, but they are few. A mismatch on water has no ground around it."""
    inside = cover.patch.covered_by(region)
    around = cover.patch.covered_by(region.buffer(NARROWEST_M)) & ~inside
    is_surrounded = np.isfinite(cover.window.surface[around]).mean() > _SURROUNDED
    return is_surrounded and cover.flat[inside].mean() >= _FLAT and walled_share(region, cover, known) > _WALLED


def covered(patch: Patch, outlines: shapely.STRtree, margin_m: float = 0.0) -> Array:
    near = outlines.geometries[outlines.query(patch.outline)]
    return patch.covered_by(shapely.union_all(shapely.buffer(near, margin_m, join_style="mitre")))


def walled_share(shape: shapely.Geometry, cover: Cover, known: shapely.STRtree) -> float:
    """The share of the outline where the surface drops as at a wall. A heap, a bank or a terrace has little of that.

    Where it meets another outline, something higher, or what no photo shows, it does not count.
    """
    patch, surface = cover.patch, cover.window.surface
    inside, size = patch.covered_by(shape), 2 * max(round(_STEP_REACH_M / patch.pixel_m), 1) + 1
    rim = inside & ~ndimage.binary_erosion(inside) & ~covered(patch, known, 2 * SLACK_M) & np.isfinite(surface)
    # Beyond a wall the lines of sight come down, also under eaves or a crown.
    floor = np.nan_to_num(np.fmin(surface, cover.window.clearance), nan=np.inf)
    beside = ndimage.minimum_filter(np.where(inside, np.inf, floor), size)
    top = ndimage.maximum_filter(np.where(inside, np.nan_to_num(surface, nan=-np.inf), -np.inf), 3)
    judged = rim & (beside < top + _STEP_M / 3)
    return float((top[judged] - beside[judged] > _STEP_M).mean()) if judged.any() else 0.5


def is_wider_than(shape: shapely.Geometry, width_m: float) -> bool:
    return not shape.buffer(-width_m / 2).is_empty
