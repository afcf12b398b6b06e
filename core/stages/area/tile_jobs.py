"""What a worker does for a tile of the map: look at it roughly, cut its crops, match them, and find its terrain."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy import ndimage

from ...formats.images.photos import REDUCTIONS, open_photo, read_photo, read_png, write_png
from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.survey import Photo
from ...geometry.terrain.bare_earth import bare_earth
from ...geometry.terrain.mapped import TileRasters
from ...geometry.terrain.patch import Patch
from ...geometry.terrain.tiling import OVERLAP, Tile
from ...geometry.volume import Volume
from ...methods.dense import MaskedCrop, dense_cloud, focused_cloud
from ...methods.sfm import tie_points
from ...methods.surface import tile_rasters
from ...methods.views.cropping import cut_crop, native_gsd_m, plan_crops
from ...methods.views.height_search import search_volume
from ...methods.views.tile_views import covering_views, occupied_volume, places_in
from ...spec.building.matching import DenseOptions
from ...spec.errors import PhotoError
from ...spec.options import TriangulateOptions
from ...store.map_tiles import TileFiles
from ...store.overviews import overviews_of

_ROUGH = DenseOptions(source_views=4, reference_views=0, min_views=3, triangulation_prior=False, segment_prior=False)
# Gaps are spanned on the grid instead: a plane for a whole blank region runs on from a dark roof into its shadow.
_FINE = DenseOptions(source_views=3, reference_views=0, depth_tolerance=1.2, segment_prior=False)
_PIXEL_CELLS = 0.8  # an oblique pixel is longer on the ground than it is wide
_TYING = TriangulateOptions(max_features=800)
_ROUGH_CELLS, _ROUGH_VIEWS, _ROUGH_CROP_PX = 8, 12, 500
_FEWEST_DEPTH_MAPS, _WHOLE = 12, 0.95
_LARGEST_CROP_PX = 2400
_SLACK = 1.1  # a photo may be this much coarser than its crop
_TERRAIN_CELL_M = 0.5
_BEYOND_SURFACE_M = 3.0  # the terrain is given this far from a known surface, and in all gaps that those enclose


@dataclass(frozen=True, eq=False)
class TilePlan:
    """The space to match and the crops' cameras, by photo, in a frame at `origin`."""

    origin: Array
    volume: Volume | None
    views: Mapping[str, View]
    unreadable: Mapping[str, str]


def plan_tile(
    outline: shapely.Geometry, level: float, photos: Sequence[Photo], cell_m: float, count: int, overviews: Path
) -> TilePlan:
    """A rough look finds the heights between which the tile's surfaces lie."""
    origin = np.round([*shapely.get_coordinates(outline.centroid)[0], level])
    wide = search_volume(outline, level, photos).moved(-origin)
    by_name, unreadable = {photo.view.name: photo for photo in photos}, dict[str, str]()
    views, near = [photo.view.relative_to(origin) for photo in photos], Volume(wide.outline, 0, 5)
    native_m = float(np.median([native_gsd_m(view, near.centre) for view in views]))
    gsd_m = max(min(_ROUGH_CELLS * cell_m, 2.0), 4 * native_m, 2 * cell_m)
    while len(chosen := covering_views([v for v in views if v.name not in unreadable], near, _ROUGH_VIEWS)) > 1:
        wanted = [(by_name[view.name], _reduction(native_gsd_m(view, near.centre), gsd_m)) for view in chosen]
        read = overviews_of(overviews, wanted)
        unreadable.update({view.name: str(each) for view, each in zip(chosen, read) if isinstance(each, PhotoError)})
        if len(images := [each for each in read if not isinstance(each, PhotoError)]) < len(chosen):
            continue
        searched = wide.grown(16 * gsd_m)
        crops = [cut_crop(*each) for each in zip(chosen, images, plan_crops(chosen, searched, _ROUGH_CROP_PX, gsd_m))]
        cloud = dense_cloud([_masked(crop, searched) for crop in crops], searched, _ROUGH)[0]
        gsd_m = float(np.median([crop.view.gsd_m(near.centre) for crop in crops]))
        if volume := occupied_volume(cloud.points, wide.outline, gsd_m):
            chosen = covering_views([view for view in views if view.name not in unreadable], volume, count)
            planned = plan_crops(chosen, volume, _LARGEST_CROP_PX, _PIXEL_CELLS * cell_m) if chosen else []
            return TilePlan(origin, volume, {view.name: view for view in planned}, unreadable)
        break
    return TilePlan(origin, None, {}, unreadable)


def cut_photo(photo: Photo, targets: Mapping[Path, tuple[Array, View]]) -> None:
    """All crops of a photo from one decoding. Each has the origin of its frame."""
    if photo.path is None:
        return
    camera = photo.view.camera
    reduction = _reduction(1 / camera.focal_px, 1 / max(view.camera.focal_px for _, view in targets.values()))

    def cut(image: Array) -> None:
        for path, (origin, view) in targets.items():
            write_png(path, cut_crop(photo.view.relative_to(origin), image, view).image)

    if reduction > 1 and photo.path.suffix.lower() not in (".tif", ".tiff"):  # of those, only windows are read
        cut(read_photo(photo.path, camera, reduction=reduction))
    else:
        with open_photo(photo.path, camera) as image:
            cut(image)


def match_tile(
    files: TileFiles, tile: Tile, record: Mapping[str, Any], plan: TilePlan, paths: Mapping[str, Path], threads: int
) -> None:
    rasters = None
    if plan.volume and len(paths) > 1:
        patch = files.tiling.patch(files.tiling.core(tile).grown(OVERLAP))
        local = replace(patch, x=patch.x - plan.origin[0], y=patch.y - plan.origin[1])
        found = _matched(
            [Crop(plan.views[name], read_png(path)) for name, path in paths.items()], plan.volume, local, threads
        )
        # The rim of what was matched is less sure, and only serves the cells inside it.
        wanted = patch.covered_by(files.tiling.outline_of(tile, frozenset(record["blocks"]), OVERLAP))
        lifted = [np.where(wanted, z + np.float32(plan.origin[2]), np.nan) for z in (found.surface, found.clearance)]
        rasters = TileRasters(lifted[0], lifted[1], found.colours * wanted[..., None], found.low_points + plan.origin)
    files.write_matched(tile, record, rasters)


def find_terrain(
    files: TileFiles, tile: Tile, record: Mapping[str, Any], neighbours: Sequence[Tile], widest_m: float
) -> None:
    """From the low points in and around the tile, so that a roof that fills it is still told from the ground."""
    patch = files.tiling.patch(files.tiling.core(tile).grown(OVERLAP))
    surface, points = files.array(tile, "matched", "surface"), np.concatenate([*map(files.low_points, neighbours)])
    points = points[shapely.contains_xy(patch.outline.buffer(widest_m), points[:, 0], points[:, 1])]
    if surface is None or not len(points):
        files.write(tile, "terrain", record)
        return
    coarse = Patch.around(patch.outline, _TERRAIN_CELL_M, max(_TERRAIN_CELL_M, patch.pixel_m))
    centres = coarse.to_map(np.indices(coarse.shape).reshape(2, -1).T[:, ::-1] + 0.5)
    heights = bare_earth(points, widest_m).at(centres).reshape(coarse.shape).astype(np.float32)
    near = ndimage.maximum_filter(np.isfinite(surface), 2 * round(_BEYOND_SURFACE_M / patch.pixel_m) + 1)
    known = ndimage.binary_fill_holes(ndimage.minimum_filter(near, 2 * round(_BEYOND_SURFACE_M / patch.pixel_m) + 1))
    files.write(tile, "terrain", record, terrain=np.where(known, patch.resampled(heights, coarse), np.nan))


def _matched(crops: Sequence[Crop], volume: Volume, patch: Patch, threads: int) -> TileRasters:
    ties = tie_points(crops, volume, _TYING, threads)
    crops = [replace(crop, view=view) for crop, view in zip(crops, ties.views)]
    photos = [replace(_masked(crop, volume), seeds=ties.points[seen]) for crop, seen in zip(crops, ties.seen)]
    # Where enough photos show the whole tile, the last quarter add little as depth maps, and serve to match against.
    enough = max(_FEWEST_DEPTH_MAPS, 3 * len(crops) // 4)
    whole = sum(photo.shows(places_in(volume)).mean() > _WHOLE for photo in photos)
    options = replace(_FINE, reference_views=enough) if whole >= enough else _FINE
    matched = focused_cloud(photos, volume, lambda *_: volume, options, threads)
    cloud, sights = matched.cloud, matched.sights
    del matched  # the depth maps are most of the memory
    return tile_rasters(cloud, sights, crops, patch)


def _masked(crop: Crop, volume: Volume) -> MaskedCrop:
    return MaskedCrop(crop, volume.mask_in(crop.view) & crop.covered(4))


def _reduction(native: float, wanted: float) -> int:
    """The most that a photo can be reduced as it is decoded, and still be finer than what is wanted."""
    return max(factor for factor in REDUCTIONS if factor == 1 or factor * native <= _SLACK * wanted)
