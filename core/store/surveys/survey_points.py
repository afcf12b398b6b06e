"""A survey's tie points and residuals as rows, for either store."""

from __future__ import annotations

import hashlib
import io
import zlib
from collections.abc import Sequence
from typing import Any
from zipfile import BadZipFile

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.control import Residual
from ...geometry.cameras.survey import Survey
from ...geometry.cameras.tie_points import TiePoints
from .survey_tables import check_version

TIE_POINTS, RESIDUALS = "survey_tie_points", "survey_residuals"
TIE_POINT_COLUMNS = ("part", "format_version", "poses", "data")
FORMAT_VERSION = 1

_PART_BYTES = 1 << 22


def tie_point_rows(ties: TiePoints, survey: Survey) -> list[tuple[int, int, str, bytes]]:
    """One .npz file, cut into parts that any database takes."""
    if len(ties.seen) != len(survey.photos):
        raise ValueError(f"the tie points are of {len(ties.seen)} photos, and the survey has {len(survey.photos)}")
    file = io.BytesIO()
    np.savez_compressed(
        file,
        points=ties.points,
        colours=ties.colours,
        counts=np.array([len(rows) for rows in ties.seen]),
        seen=np.concatenate(ties.seen).astype(np.uint32),
        pixels=np.concatenate(ties.pixels).astype(np.float32),
    )
    data, poses = file.getvalue(), _poses_digest(survey)
    starts = range(0, len(data), _PART_BYTES)
    return [(part, FORMAT_VERSION, poses, data[start : start + _PART_BYTES]) for part, start in enumerate(starts)]


def tie_points_from(rows: Sequence[Sequence[Any]], survey: Survey, store: object) -> TiePoints | None:
    """None if there are none, if they are damaged, or if the poses were edited since."""
    if not rows:
        return None
    check_version({"format_version": rows[0][1]}, store, FORMAT_VERSION)
    if rows[0][2] != _poses_digest(survey):
        return None
    try:
        with np.load(io.BytesIO(b"".join(row[3] for row in rows))) as arrays:
            ends = np.cumsum(arrays["counts"])[:-1]
            seen, pixels = np.split(arrays["seen"].astype(int), ends), np.split(arrays["pixels"].astype(float), ends)
            return TiePoints(arrays["points"], arrays["colours"], seen, pixels)
    except (BadZipFile, EOFError, KeyError, TypeError, ValueError, zlib.error):
        return None


def residual_rows(residuals: Sequence[Residual]) -> tuple[list[shapely.Geometry], dict[str, Array]]:
    """The given places, and their attributes."""
    offsets = np.round([residual.offset for residual in residuals], 4).reshape(-1, 3)
    return [shapely.Point(residual.position[:2]) for residual in residuals], {
        "name": np.array([residual.name for residual in residuals], object),
        "kind": np.array([residual.kind for residual in residuals], object),
        "used": np.array([residual.used for residual in residuals], bool),
        "z_m": np.array([residual.position[2] for residual in residuals], float),
        **dict(zip(("dx_m", "dy_m", "dz_m"), offsets.T)),
    }


def _poses_digest(survey: Survey) -> str:
    """Of the stored numbers alone. A rotation matrix is computed from them, and its last bits differ by machine."""
    views = (photo.view for photo in survey.photos)
    poses = [
        (view.name, view.camera, view.centre.tolist(), (view.rotation * 1e6).round().astype(int).tolist())
        for view in views
    ]
    return hashlib.sha256(repr(poses).encode()).hexdigest()[:16]
