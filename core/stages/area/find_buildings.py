"""find-buildings: footprints and points with building ids, for a survey that has neither."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.destination import destination
from ...formats.clouds.instance_files import is_instance_cloud, write_instance_cloud
from ...formats.images.roof_masks import read_roof_masks
from ...formats.vector.layers import has_other_layer, layer_source, write_layer
from ...methods.instances import FoundBuilding, Grouping, RoofMask, clustered_buildings, ids_of, masked_buildings
from ...methods.register import Land, compared
from ...spec.area.instances import BuildingCues, BuildingFiles, RoofMaskOptions, TiedSurvey, VotingOptions
from ...spec.area.register import RegisterOptions
from ...spec.building.masks import ModelOptions
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import FeatureOptions, SurveyPlace
from ...store.map_tiles import open_map
from ..city.city_source import within
from ..setup.sam_setup import SamSetup, sam_is_installed, set_up_sam
from .check_register import straightened
from .mask_roofs import sam_masks
from .scene_ties import SceneTies, open_survey, scene_ties

_LAYER = "buildings"
_FIELDS = ("id", "method", "ground_z", "roof_z", "height_m", "area_m2", "points", "photos")
_TIED, _TIED_FOR_SAM = 0.7, 0.2  # progress
_ROOF_PERCENTILE = 98
_EAVES_M = 0.7
_OBLIQUE = -np.cos(np.radians(30))  # the upward component of a view's axis


def find_buildings(
    given: TiedSurvey,
    files: BuildingFiles,
    voting: VotingOptions,
    cues: BuildingCues,
    features: FeatureOptions,
    place: SurveyPlace,
    listener: Listener,
) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    out = _layer_destination(files.out, given.survey)
    cloud = _cloud_destination(files.cloud, out)
    store, survey = open_survey(given, place)
    masks, roofs_z, sam = None, None, _sam(files, voting)
    if files.map and not survey.has_scale:
        raise InputError("The survey has no scale, so its map has no sizes to tell a building by. Leave out --map.")
    land = Land(open_map(Path(files.map), survey.crs)) if files.map else None
    if files.roof_masks:
        masks = read_roof_masks(Path(files.roof_masks), survey.photos, voting.mask_categories, voting.mask_score, warn)
    tied = _TIED_FOR_SAM if sam else _TIED
    scene = scene_ties(store, survey, given, cues, features, within(listener, 0, tied))
    listener(Progress(tied, "Finding buildings"))
    if land is None and all(view.axis[2] > _OBLIQUE for view in scene.views):
        listener(Message("All photos are oblique. Map an area gives far better outlines: give its folder as --map."))
    if sam:
        scored = sam_masks(survey, scene, sam, RoofMaskOptions(), cues, features.workers, within(listener, tied, 0.95))
        outlines = {
            photo: [shape for shape, score in own if score >= voting.mask_score] for photo, own in scored.items()
        }
        masks = outlines if len(outlines) > 1 else None
    if land is not None:
        method, (found, roofs_z) = "surface", _from_surface(land, scene, cues)
    elif masks is None:
        listener(
            Message("Without roof masks the tie points are clustered. SAM, once installed, gives better outlines.")
        )
        method, found = "clustering", clustered_buildings(scene.cues, cues.smallest_building)
    else:
        method, found = "voting" if voting.vote else "masks", _from_masks(masks, scene, cues, voting.vote, listener)
    if files.roof_masks and masks is not None and not any(masks.values()):
        warn(f"No building was found, since {files.roof_masks} holds no mask on the survey's photos.")
    elif not found:
        warn("No building was found. Lower --lowest-roof or --smallest-building, or triangulate more with Tie points.")

    points, ids = scene.ties.points / scene.unit_m, ids_of(found, len(scene.ties))
    write_instance_cloud(cloud, points, scene.ties.colours, ids, scene.cues.on_ground, scene.cues.stray, survey.crs)
    _write_footprints(out, survey.crs, found, scene, method, roofs_z)
    listener(Progress(1.0))
    listener(Message(f"Found {len(found)} buildings. Results: {out} and {cloud}"))
    return {"out": layer_source(out, _LAYER), "cloud": str(cloud), "found": len(found)}


def _sam(files: BuildingFiles, voting: VotingOptions) -> SamSetup | None:
    model = ModelOptions(voting.checkpoint)
    is_wanted = voting.sam and not files.roof_masks and not files.map
    return set_up_sam(model, "--sam") if is_wanted and sam_is_installed(model) else None


def _layer_destination(given: str, survey: str | None) -> Path:
    """Only a layer that this stage wrote is replaced."""
    out = destination(given, (".gpkg",), [survey])
    if has_other_layer(out, _LAYER, _FIELDS):
        raise InputError(f"{out} has a layer {_LAYER!r} of its own, which is left alone. Choose another name.")
    return out


def _cloud_destination(given: str | None, out: Path) -> Path:
    """Under a name that the user did not give, only a cloud that this stage wrote is replaced."""
    cloud = destination(given or out.with_name(f"{out.stem}_points.laz"), (".laz", ".las"), [])
    if not given and cloud.is_file() and not is_instance_cloud(cloud):
        raise InputError(f"{cloud} holds other points, which would be lost. Choose another name, or give --cloud.")
    return cloud


def _from_surface(land: Land, scene: SceneTies, cues: BuildingCues) -> tuple[list[FoundBuilding], list[float]]:
    """To an empty register every building is new. Also gives the height of each roof."""
    new = compared({}, [], np.zeros(2), land, straightened, RegisterOptions(cues.smallest_building))
    heights = [(own, own.ground_z, own.roof_z) for own in new]
    kept = [
        (own.outline, top)
        for own, low, top in heights
        if low is not None and top is not None and top - low >= cues.lowest_roof
    ]
    raised = np.flatnonzero(~scene.cues.on_ground & ~scene.cues.stray)
    points = shapely.STRtree(shapely.points(scene.ties.points[raised, :2]))
    found = [FoundBuilding(outline, raised[points.query(outline, "dwithin", _EAVES_M)]) for outline, _ in kept]
    return found, [top for _, top in kept]


def _from_masks(
    outlines: Mapping[int, Sequence[shapely.Geometry]],
    scene: SceneTies,
    cues: BuildingCues,
    vote: bool,
    listener: Listener,
) -> list[FoundBuilding]:
    masks = [RoofMask(photo, outline) for photo, shapes in outlines.items() for outline in shapes]
    if vote and len(outlines) == 1:
        raise InputError("The masks lie on one photo, so no other can vote for them. Add --no-vote.")
    found, grouping = masked_buildings(
        masks, list(outlines), scene.views, scene.ties, scene.cues, cues.smallest_building, vote
    )
    if vote:
        listener(Message(_tally(grouping, len(outlines))))
    return found


def _tally(grouping: Grouping, photos: int) -> str:
    unseen, false, valid, merged = np.bincount(grouping.verdicts + 1, minlength=4)
    return (
        f"Of {len(grouping.verdicts)} masks on {photos} photos, {valid} are valid. Most photos have no mask for "
        f"{false} and several for {merged}, and {unseen} hold too few raised tie points for a vote."
    )


def _write_footprints(
    path: Path, crs: str, found: Sequence[FoundBuilding], scene: SceneTies, method: str, roofs_z: list[float] | None
) -> None:
    """Without `roofs_z`, the roofs are as high as their tie points."""
    footprints = shapely.transform(
        np.array([building.footprint for building in found], object), lambda xy: xy / scene.unit_m
    )
    rims = [shapely.get_coordinates(building.footprint.segmentize(1.0)) for building in found]
    ground_z = np.array([np.median(scene.cues.terrain.at(rim)) for rim in rims]) / scene.unit_m
    tops = roofs_z or [np.percentile(scene.ties.points[building.members, 2], _ROOF_PERCENTILE) for building in found]
    roof_z = np.array(tops) / scene.unit_m
    columns = (
        np.arange(1, len(found) + 1),
        np.full(len(found), method),
        *np.round([ground_z, roof_z, roof_z - ground_z, shapely.area(footprints)], 2),
        np.array([len(building.members) for building in found], int),
        np.array([building.photos for building in found], int),
    )
    write_layer(path, _LAYER, crs, "MultiPolygon", list(footprints), dict(zip(_FIELDS, columns)))
