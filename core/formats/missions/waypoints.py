"""A mission's waypoints as CSV: in plain columns, and in those that Litchi imports."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path

from ..base.atomic import replacing
from .mission import Mission

_COLUMNS = (
    *("waypoint", "latitude", "longitude", "height_above_take_off_m", "heading_true_deg", "gimbal_pitch_deg"),
    *("action", "x", "y", "z", "height_reference"),
)
_ACTIONS = 15
_LITCHI_COLUMNS = (
    *("latitude", "longitude", "altitude(m)", "heading(deg)", "curvesize(m)", "rotationdir"),
    *("gimbalmode", "gimbalpitchangle"),
    *(f"action{part}{number}" for number in range(1, _ACTIONS + 1) for part in ("type", "param")),
    *("altitudemode", "speed(m/s)", "poi_latitude", "poi_longitude", "poi_altitude(m)", "poi_altitudemode"),
    *("photo_timeinterval", "photo_distinterval"),
)
_NOTHING, _TAKE_PHOTO, _TILT = -1, 1, 5
_INTERPOLATED_GIMBAL, _ABOVE_TAKE_OFF = 2, 0


def write_waypoints(path: Path, mission: Mission) -> None:
    rows = []
    for row, (place, photo) in enumerate(zip(mission.waypoints, mission.photos)):
        pose = [*_pose(mission, row), f"{mission.pitches_deg[row]:.0f}", "photo" if photo else "pass"]
        rows.append([row + 1, *pose, *(f"{value:.2f}" for value in place), mission.height_reference])
    _write(path, _COLUMNS, rows)


def write_litchi(path: Path, mission: Mission) -> None:
    """With no curves, which would cut the corners that keep the clearance."""
    rows = []
    for row, photo in enumerate(mission.photos):
        pitch = round(mission.pitches_deg[row])
        actions = [_TILT, pitch, _TAKE_PHOTO, 0] if photo else []
        actions += [_NOTHING, 0] * (_ACTIONS - len(actions) // 2)
        rest = [_ABOVE_TAKE_OFF, 0, 0, 0, 0, 0, -1, -1]  # the cruising speed, no point of interest, no intervals
        rows.append([*_pose(mission, row), 0, 0, _INTERPOLATED_GIMBAL, pitch, *actions, *rest])
    _write(path, _LITCHI_COLUMNS, rows)


def _pose(mission: Mission, row: int) -> list[str]:
    longitude, latitude = mission.degrees[row]
    return [f"{latitude:.8f}", f"{longitude:.8f}", f"{mission.heights_m[row]:.2f}", f"{mission.headings_deg[row]:.1f}"]


def _write(path: Path, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns, *rows])
