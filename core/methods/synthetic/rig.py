"""A survey aircraft's four oblique heads, with frames cut down to the scene."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.framing import direction, rotation_from
from .scene import Scene

PIXEL_SIZE_MM = 0.0113
_FOCAL_MM = 108.0
_TRACK_DEG = 68
_HEADS_DEG = {"Fwd": 0, "Right": 90, "Back": 180, "Left": 270}  # where each looks, clockwise from the track
_ELEVATION_DEG = 45
_MARGIN_M = 3.5

# Around the head's direction, in steps of azimuth and elevation: as from neighbouring stations and strips.
_STATIONS = ((0, 0), (-1, 0.45), (1, -0.45), (0.6, 0.9), (-0.6, -0.9), (-1.7, -0.4), (1.7, 0.4))
_STEP_DEG = (8.0, 6.0)


def oblique_views(
    scene: Scene, per_head: int = 5, gsd_m: float = 0.065, size: tuple[int, int] = (1000, 750)
) -> list[View]:
    """Exact views in map coordinates, some 6 degrees apart. Frames grow to hold every building."""
    if not 1 <= per_head <= len(_STATIONS):
        raise ValueError(f"per_head is {per_head}, not between 1 and {len(_STATIONS)}")
    rng = np.random.default_rng([scene.seed, 1])
    corners = scene.corners
    target = (corners.min(axis=0) + corners.max(axis=0)) / 2
    views = []
    for head, look_deg in _HEADS_DEG.items():
        focal_px = (_FOCAL_MM + rng.normal(0, 0.1)) / PIXEL_SIZE_MM
        poses = []
        for station in _STATIONS[:per_head]:
            turn_deg, tilt_deg = np.multiply(station, _STEP_DEG) + rng.normal(0, 0.3, 2)
            angles = (_TRACK_DEG + look_deg + 180 + turn_deg, _ELEVATION_DEG + tilt_deg)
            roll = Rotation.from_euler("z", rng.normal(0, 0.6), degrees=True).as_matrix()
            centre = target + focal_px * gsd_m * direction(*angles) + rng.normal(0, 0.4, 3)
            poses.append((roll @ rotation_from(*angles), centre))
        in_cam = np.concatenate([(corners - centre) @ rotation.T for rotation, centre in poses])
        needed = 2 * (focal_px * np.abs(in_cam[:, :2] / in_cam[:, 2:]).max(axis=0) + _MARGIN_M / gsd_m)
        width, height = (int(side) for side in np.maximum(size, np.ceil(needed)))
        camera = Camera.pinhole(width, height, focal_px, *(np.array([width, height]) / 2 + rng.normal(0, 4, 2)))
        views += [View(f"{head}_{number:04d}", camera, *pose) for number, pose in enumerate(poses, 1)]
    return views


def head_of(view: View) -> str:
    """Back, Fwd, Left or Right."""
    return view.name.partition("_")[0]


def as_delivered(view: View, rng: np.random.Generator, error_px: float = 0.5) -> View:
    """The view as an aerial triangulation would give it: `error_px` off, root mean square."""
    error = Rotation.from_rotvec(rng.normal(0, error_px / np.sqrt(2) / view.camera.focal_px, 3))
    return replace(view, rotation=error.as_matrix() @ view.rotation)
