"""From a delivery's orientation and photo folder to a survey store."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.crs import survey_crs, vertical_part
from ...formats.base.listing import first_few
from ...formats.images.photos import read_photo
from ...formats.poses.delivery import read_orientation
from ...formats.poses.flight_plan import read_flight_plan
from ...formats.poses.map_frame import moved, on_the_map
from ...formats.poses.orientation import Orientation, Warn
from ...formats.vector.layers import layer_source
from ...geometry.arrays import Image, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo, Survey
from ...methods.views.level import (
    ground_outline,
    has_stereo_pair,
    levels_from_outlines,
    levels_from_points,
    stereo_points,
)
from ...methods.views.pose_checks import check_above_ground, check_directions, check_together
from ...spec.errors import PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.delivery import Delivery, TableOptions
from ...store.surveys.survey import FLIGHT_PLANS
from ...store.surveys.survey_stores import survey_destinations
from .photo_files import PHOTOS_FOUND, photo_sizes, with_files

_LEVEL_FOUND = 0.95  # progress


def import_survey(delivery: Delivery, table: TableOptions, listener: Listener) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    stores = survey_destinations(delivery.out, delivery.database, delivery.schema)
    folder = Path(delivery.images).resolve()

    listener(Progress(0.0, "Reading the orientation"))
    orientation, crs = _checked_orientation(delivery, table, folder, warn)
    planned = _planned_outlines(delivery.flight_plan, crs, [photo.view for photo in orientation.photos], warn)

    photos = with_files(orientation.photos, folder, listener, warn)
    photos = _with_levels(photos, orientation.tie_points, planned, listener, warn)
    photos = [_at_map_scale(photo, orientation.map_scale) for photo in photos]
    check_above_ground(photos, delivery.orientation, warn)
    outlines = [planned.get(p.view.name) or ground_outline(p.view, p.ground_z or 0.0) for p in photos]

    listener(Progress(_LEVEL_FOUND, "Writing the survey"))
    for store in reversed(stores):
        store.write(Survey(crs, tuple(photos), orientation.vertical_crs), folder, outlines, orientation.pixel_sizes_mm)
    usable = sum(photo.path is not None for photo in photos)
    listener(Progress(1.0))
    listener(Message(f"Imported {usable} of {len(photos)} photos into {' and '.join(map(str, stores))}."))
    if not delivery.out:
        return {"photos": usable}
    out = Path(delivery.out).absolute()
    return {"out": str(out), "photo_footprints": layer_source(out, FLIGHT_PLANS), "photos": usable}


def _checked_orientation(delivery: Delivery, table: TableOptions, folder: Path, warn: Warn) -> tuple[Orientation, str]:
    """In map coordinates, and their CRS."""
    source, given = Path(delivery.orientation), survey_crs(delivery.crs) if delivery.crs else None
    orientation, crs = on_the_map(
        read_orientation(source, table, partial(photo_sizes, folder), warn), given, source, warn
    )
    if delivery.height_offset:
        orientation = moved(orientation, np.eye(3), np.array([0, 0, delivery.height_offset]))
        orientation = replace(orientation, vertical_crs=vertical_part(crs))  # no longer the delivery's
    views = [photo.view for photo in orientation.photos]
    check_directions(views, delivery.orientation, warn)
    check_together(views, delivery.orientation, warn)
    return orientation, crs


def _at_map_scale(photo: Photo, scale: float) -> Photo:
    """A map stretches the way to what a camera sees, so its height above that must stretch too.

    Without this, rays from 1,500 m meet 0.6 m above the ground in the middle of a UTM zone.
    """
    if scale == 1 or photo.ground_z is None:
        return photo
    x, y, z = photo.view.centre
    level = photo.ground_z
    return replace(photo, view=replace(photo.view, centre=np.array([x, y, level + scale * (z - level)])))


def _planned_outlines(layer: str | None, crs: str, views: Sequence[View], warn: Warn) -> dict[str, shapely.Geometry]:
    if not layer:
        return {}
    outlines = read_flight_plan(layer, crs, [view.name for view in views], warn)
    if lacking := [view.name for view in views if view.name not in outlines]:
        warn(f"The flight plan has no polygon for {first_few(lacking)}. Those are computed from the cameras.")
    return outlines


def _with_levels(
    photos: list[Photo],
    tie_points: Points,
    planned: Mapping[str, shapely.Geometry],
    listener: Listener,
    warn: Warn,
) -> list[Photo]:
    """The ground level from the best source that gives one."""
    views = [photo.view for photo in photos]
    levels = (
        levels_from_points(views, tie_points)
        or levels_from_points(views, _matched_points(photos, listener, warn))
        or levels_from_outlines(views, planned)
    )
    if levels is None:
        cause = "no two photos look the same way from different places"
        if has_stereo_pair([photo.view for photo in photos if photo.path]):
            cause = (
                "too few points match. It may be that the photos do not overlap, or do not fit their "
                "orientation, as with a wrong angle unit or focal length"
            )
        warn(
            f"The level of the ground was not found: {cause}. Their outlines are drawn at height 0. "
            "Give a flight plan here, or ground heights with the buildings."
        )
        return photos
    listener(Message(f"The ground lies at about {np.median(levels):.0f} m."))
    return [replace(photo, ground_z=level) for photo, level in zip(photos, levels)]


def _matched_points(photos: Sequence[Photo], listener: Listener, warn: Warn) -> Points:
    paths = {photo.view: photo.path for photo in photos if photo.path}

    def load(view: View, reduction: int) -> Image | None:
        try:
            return read_photo(paths[view], view.camera, grey=True, reduction=reduction)
        except PhotoError as error:
            warn(str(error))
            return None

    def progress(fraction: float) -> None:
        listener(Progress(PHOTOS_FOUND + fraction * (_LEVEL_FOUND - PHOTOS_FOUND), "Finding the ground level"))

    return stereo_points(list(paths), load, progress)
