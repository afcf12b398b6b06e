"""What is marked in a building's photos: SAM's votes, and an analyst's corrections."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from ...formats.poses.workspace import read_views
from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.marked_photo import BUILDING, OTHER, MarkedPhoto
from ...geometry.cameras.regions import region_mask
from ...geometry.cameras.sight import Sight, nearest_sight, sight_from
from ...geometry.cloud import Cloud
from ...methods.views.cropping import facing_view
from ...spec.corrections import CORRECTIONS, Region
from ...spec.errors import BuildingError
from ...store.building import Building
from ...store.corrections import corrections_of
from ...store.crops import read_crop_photos, read_crop_views
from ...store.masks import read_votes
from ...store.project import Project
from ...store.surveys.survey import read_survey
from .volumes import reach_volume

_RIM_PX = 2


def voting_photos(building: Building, views: Sequence[View], sights: Sequence[Sight]) -> list[MarkedPhoto]:
    return [MarkedPhoto.of_mask(view, mask, nearest_sight(sights, view)) for view, mask in read_votes(building, views)]


def corrected_photos(
    building: Building, regions: Sequence[Region], cloud: Cloud, sights: Sequence[Sight], gap_m: float
) -> list[MarkedPhoto]:
    """One for each region. `gap_m` is about the distance between the cloud's points."""
    return [
        MarkedPhoto(view, marks, sight_from(view, cloud, sights, gap_m)) for view, marks in _drawn(building, regions)
    ]


def usable_pixels(building: Building, views: Sequence[View]) -> dict[str, Array]:
    """By the name of each crop that a texture may be taken from: the pixels that may be used."""
    # The rim of a mask holds what lies beside the building as often as not.
    usable = {view.name: ndimage.minimum_filter(mask, 2 * _RIM_PX + 1) for view, mask in read_votes(building, views)}
    usable = usable or {view.name: np.ones((view.camera.height, view.camera.width), bool) for view in views}
    for view, marks in _drawn(building, corrections_of(building).regions):
        if view.name in usable:
            usable[view.name] = np.where(marks, marks == BUILDING, usable[view.name])
    return usable


def added_regions(building: Building) -> list[Region]:
    return [region for region in corrections_of(building).regions if region.is_building]


def regions_key(regions: Sequence[Region]) -> dict[str, Any]:
    """For a stage's parameters, so that it runs again when they change."""
    return {"corrections": hashlib.sha256(repr(tuple(regions)).encode()).hexdigest()[:16]} if regions else {}


def _drawn(building: Building, regions: Sequence[Region]) -> list[tuple[View, Array]]:
    """Each region in its photo's crop, with the refined pose. A photo that was not cropped gets a view of its own."""
    if not regions:
        return []
    survey = read_survey(Project.open(building.folder.parent).survey)
    frames = {photo.view.name: photo.view.relative_to(building.origin) for photo in survey.photos}
    cut = dict(zip(read_crop_photos(building).values(), read_crop_views(building)))
    refined = {view.name: view for view in read_views(building.sparse_path)}
    reach = reach_volume(building, building.report.parameters["crop"]["context"])
    drawn = []
    for region in regions:
        if (frame := frames.get(region.photo)) is None:
            raise BuildingError(
                f"It has a correction in the photo {region.photo}, which is not in the survey. "
                f"Undo that in the photo inspector, or take it out of {CORRECTIONS}."
            )
        gsd_m = max(building.report.figures["crop"]["gsd_m"], frame.gsd_m(reach.centre))
        view = cut.get(region.photo) or facing_view(frame, reach, gsd_m)
        marks = region_mask(region, frame, view) * np.int8(BUILDING if region.is_building else OTHER)
        drawn.append((refined.get(view.name, view), marks))
    return drawn
