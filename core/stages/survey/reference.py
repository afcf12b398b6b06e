"""Reads what is known of bare photos' place: their control points and GPS, in the survey's CRS."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...formats.base.crs import survey_crs
from ...formats.base.listing import first_few
from ...formats.images.exif import Exif
from ...formats.poses.control_points import read_control_points
from ...formats.poses.map_frame import positions_on_the_map
from ...formats.poses.orientation import Warn
from ...geometry.arrays import Points
from ...methods.sfm.georeferencing import MIN_CONTROL, Reference
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.survey.orienting import BarePhotos

_SAME_SITE_M, _SAME_SITE_DEG = 2000.0, 1.0


def read_reference(
    bare: BarePhotos, sizes: Mapping[str, tuple[int, int]], tags: Sequence[Exif], listener: Listener
) -> Reference:
    """Before the long work, so that a fault in the control points or the CRS is told at once."""

    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    crs, points = survey_crs(bare.crs) if bare.crs else None, []
    if bare.control_points:
        path = Path(bare.control_points)
        control = read_control_points(path, sizes, warn)
        if (count := sum(len(point.marks) >= 2 and not point.is_check for point in control.points)) < MIN_CONTROL:
            raise InputError(
                f"{path} has {count} control point(s) with marks in two photos or more. It takes {MIN_CONTROL} to "
                "place a survey, and five to find a mistake. Mark each in at least three photos."
            )
        positions, crs = positions_on_the_map(
            np.array([p.position for p in control.points]), control.crs, crs, path, warn
        )
        points = [replace(point, position=position) for point, position in zip(control.points, positions)]
    gps = _gps_of_one_site(list(sizes), tags if bare.gps else [Exif()] * len(tags), warn)
    if (known := np.isfinite(gps[:, 0])).any():
        try:
            gps[known], crs = positions_on_the_map(
                gps[known], "EPSG:4326", crs, Path(bare.images), None if points else warn
            )
        except InputError as error:
            if not points:
                raise
            warn(f"The photos' GPS is not used, and may be far from the control points. {error}")
            gps[:] = np.nan
    elif crs and not points:
        raise InputError(
            "Nothing places the photos in the CRS that was given: "
            f"{'they have no GPS positions' if bare.gps else 'GPS is turned off'}. "
            "Give --control-points, or leave out --crs for a survey without scale."
        )
    if points and np.isfinite(gps[:, 0]).any():
        apart = np.linalg.norm(np.nanmedian(gps[:, :2], axis=0) - np.median([p.position[:2] for p in points], axis=0))
        if apart > _SAME_SITE_M:
            warn(f"The control points lie {apart / 1000:.0f} km from the photos' GPS positions. Check their CRS.")
    return Reference(crs, gps, points, bare.control_points or "")


def _gps_of_one_site(names: Sequence[str], tags: Sequence[Exif], warn: Warn) -> Points:
    """In degrees. A position in another part of the world may have no place on the site's map."""
    gps = np.array([exif.position or [np.nan] * 3 for exif in tags])
    if np.isfinite(gps[:, 0]).any():
        middle = np.nanquantile(gps[:, :2], 0.5, axis=0, method="lower")
        far = (np.abs((gps[:, :2] - middle + 180) % 360 - 180) > _SAME_SITE_DEG).any(axis=1)
        if far.any():
            warn(f"The GPS positions of {first_few(np.array(names)[far])} lie far from the rest, and are not used.")
        gps[far] = np.nan
    return gps
