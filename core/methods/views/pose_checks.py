"""Poses that cannot be right, each reported with its likely cause."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...formats.base.listing import first_few
from ...formats.poses.orientation import Warn
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Footprint, Photo
from ...spec.errors import InputError

_LOOKING_UP_DEG = 15.0
_STRAY_M = 50_000.0
_NEAREST_CAMERAS = 8
_OTHER_DATUM_M = 25.0  # the photos' rough level is good to some metres, and the geoid lies 40 to 50 m up in Europe
_MAX_SAMPLES = 1000


def check_directions(views: Sequence[View], source: str, warn: Warn) -> None:
    upward = [view.name for view in views if view.axis[2] > np.sin(np.radians(_LOOKING_UP_DEG))]
    cause = (
        "The rotations are probably for other camera axes, with omega near 180, or the model does not have Z up."
        if len(upward) > 0.9 * len(views)
        else "The angles are probably in another unit or order than the header or --angle-unit says."
    )
    _report(upward, len(views), source, "look up", cause, warn)


def check_together(views: Sequence[View], source: str, warn: Warn) -> None:
    xy = np.array([view.centre[:2] for view in views])
    distances = np.linalg.norm(xy - np.median(xy, axis=0), axis=1)
    far = max(_STRAY_M, 10 * float(np.median(distances)))
    strays = [view.name for view, distance in zip(views, distances) if distance > far]
    cause = "Their X and Y are probably missing, swapped or mistyped."
    _report(strays, len(views), source, f"lie over {far / 1000:.0f} km from the rest", cause, warn)


def check_above_ground(photos: Sequence[Photo], source: str, warn: Warn) -> None:
    sunken = [
        photo.view.name for photo in photos if photo.ground_z is not None and photo.view.centre[2] <= photo.ground_z
    ]
    cause = "Their Z is probably missing, or measured from another level than that of the rest."
    _report(sunken, len(photos), source, "are under the ground", cause, warn)


def check_ground_heights(footprints: Sequence[Footprint], photos: Sequence[Photo], warn: Warn) -> None:
    """Compare the ground heights that came with the buildings with the cameras above them, and what those see."""
    known = [footprint for footprint in footprints if footprint.outline is not None and footprint.ground_z is not None]
    known = known[:: 1 + len(known) // _MAX_SAMPLES]
    if not known or not photos:
        return
    centres = np.array([photo.view.centre for photo in photos])
    levels = np.array([photo.ground_z for photo in photos], float)
    places = shapely.get_coordinates(shapely.centroid([footprint.outline for footprint in known]))
    distances, nearest = KDTree(centres[:, :2]).query(places, list(range(1, min(_NEAREST_CAMERAS, len(photos)) + 1)))
    near = distances[:, 0] < _STRAY_M / 10  # buildings outside the survey are reported as that
    if not near.any():
        return
    grounds, nearest = np.array([footprint.ground_z for footprint in known])[near], nearest[near]
    cure = (
        "The two are probably measured from different levels: the ellipsoid, sea level or the take-off point. "
        "Import the survey again with --height-offset, or give other heights."
    )
    if (clearance := np.median(centres[nearest, 2].max(axis=1) - grounds)) <= 0:
        raise InputError(f"The cameras are {-clearance:.0f} m under the buildings' ground heights. {cure}")
    if np.isfinite(levels).all() and abs(gap := np.median(grounds - levels[nearest[:, 0]])) > _OTHER_DATUM_M:
        side = "above" if gap > 0 else "below"
        warn(f"The buildings' ground heights lie {abs(gap):.0f} m {side} the ground that the photos show. {cure}")


def _report(names: list[str], total: int, source: str, finding: str, cause: str, warn: Warn) -> None:
    """An error if it holds for most cameras, and else a warning."""
    text = f"In {source}, {len(names)} of {total} cameras {finding}: {first_few(names)}. {cause}"
    if len(names) > total / 2:
        raise InputError(text)
    if names:
        warn(text)
