"""match-dense: the coloured cloud of what the photos support."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ...formats.base.atomic import remove
from ...formats.clouds.laz import write_cloud
from ...formats.images.maps import write_maps
from ...formats.poses.workspace import read_sparse, read_views
from ...geometry.cameras.sight import sights_of_cloud
from ...geometry.cloud import Cloud
from ...geometry.terrain.building_ground import ground_around
from ...geometry.volume import Volume
from ...methods.dense import MaskedCrop, Matched, focused_cloud
from ...methods.dense.colmap_cuda import check_cuda, colmap_cloud
from ...methods.dense.pyramid import dilated
from ...methods.mesh.extent import built_volume, without_sky
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.matching import DenseOptions
from ...spec.errors import BuildingError
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...store.building import Building
from ...store.crops import read_crops
from ...store.masks import read_kept, read_masks, read_parts
from ...store.sights import write_sights
from ..research.match_workspace import is_workspace, match_workspace
from .marked_photos import added_regions, corrected_photos, regions_key
from .user_masks import object_mask_folder
from .volumes import matching_volume, reach_volume

_MIN_POINTS = 100
_MASK_MARGIN_M = 0.8  # around a building's mask: for what the mask missed, and for the ground at its foot


def match_dense(source: ProjectInput, options: DenseOptions, execution: Execution, listener: Listener) -> Outputs:
    step = match_dense_step(options)
    if is_workspace(Path(source.project)):
        return match_workspace(Path(source.project).resolve(), options, listener)
    return run_alone(step, source, execution, listener)


def match_dense_step(options: DenseOptions) -> Step:
    if options.matcher == "colmap-cuda":
        check_cuda()
    return Step("match-dense", _match_building, options, "triangulate", lambda own: regions_key(added_regions(own)))


def _match_building(building: Building, options: DenseOptions, threads: int) -> Figures:
    remove(building.folder / "maps")
    reach, figures = reach_volume(building, building.report.parameters["crop"]["context"]), {}
    if options.matcher == "colmap-cuda":
        matched = _match_with_colmap(building, reach, options)
    else:
        focus = partial(_focus, building, reach)
        matched = focused_cloud(masked_crops(building, reach), reach, focus, options, threads)
        refined = sum(int(depth_map.active.sum()) for depth_map in matched.depth_maps)
        figures = {"depth_maps": len(matched.depth_maps), "refined_megapixels": round(refined / 1e6, 2)}
        if options.export_maps:
            write_maps(
                building.folder / "maps",
                ((depth_map.view.name, depth_map.pictures()) for depth_map in matched.depth_maps),
            )
    if len(matched.cloud) < _MIN_POINTS:
        raise BuildingError(
            f"Its photos agree on only {len(matched.cloud)} points. It may be hidden or blank, or the photos "
            f"too alike in direction: look at the crops in {building.images_path}."
        )
    cloud = without_sky(matched.cloud, building.report.figures["crop"]["gsd_m"])
    write_sights(building, matched.sights, matched.volume.outline)
    write_cloud(building.dense_path, cloud.moved(building.origin), building.report.crs)
    return {"dense_points": len(cloud), **figures}


def _focus(building: Building, reach: Volume, coarse: Cloud, gsd_m: float) -> Volume:
    """The part of `reach` that holds the building. Masks have already said so of an object."""
    if object_mask_folder(building) or len(coarse) < _MIN_POINTS:
        return matching_volume(building)
    ground = ground_around(building.volume, coarse, gsd_m / 2)
    added = corrected_photos(building, added_regions(building), coarse, [], 1.5 * gsd_m)
    return built_volume(coarse, gsd_m, building.volume, reach, building.neighbours, ground, added)


def _match_with_colmap(building: Building, reach: Volume, options: DenseOptions) -> Matched:
    cloud = colmap_cloud(building.sparse_path, building.images_path, options)
    cloud, gsd_m = cloud[reach.contains(cloud.points)], building.report.figures["crop"]["gsd_m"]
    volume = _focus(building, reach, cloud, 4 * gsd_m)
    sights = sights_of_cloud(cloud, read_views(building.sparse_path), 3 * gsd_m)
    return Matched(cloud[volume.contains(cloud.points)], volume, sights, [])


def masked_crops(building: Building, volume: Volume | None = None) -> list[MaskedCrop]:
    model, volume = read_sparse(building.sparse_path), volume or matching_volume(building)
    # A geometry mask is the projected volume, which is used anyway.
    segmented = building.has("segment") and building.report.parameters["segment"].get("mask_mode") != "geometry"
    masks = read_masks(building, model.views) if segmented or object_mask_folder(building) else None
    absent = [None] * len(model.views)
    kept, parts = read_kept(building, model.views) or absent, read_parts(building, model.views) or absent
    photos = []
    for i, crop in enumerate(read_crops(building, model.views)):
        mask = volume.mask_in(crop.view) & crop.covered(4)
        if masks is not None:
            mask &= dilated(masks[i], round(_MASK_MARGIN_M / crop.view.gsd_m(volume.centre)))
        photos.append(MaskedCrop(crop, mask, model.points[model.seen[i]], kept=kept[i], parts=parts[i]))
    return photos
