"""Pinhole views that are aimed at something."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Points
from .camera import Camera, View


def direction(azimuth_deg: float, elevation_deg: float) -> Array:
    """The unit vector at an azimuth clockwise from north and an elevation above the horizon."""
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    return np.array([np.sin(azimuth), np.cos(azimuth), 0]) * np.cos(elevation) + [0, 0, np.sin(elevation)]


def rotation_from(azimuth_deg: float, elevation_deg: float) -> Array:
    """cam_from_world of an upright camera that stands in that direction from what it looks at."""
    forward, right = -direction(azimuth_deg, elevation_deg), direction(azimuth_deg - 90, 0)
    return np.array([right, np.cross(forward, right), forward])


def framing_view(
    points: Points, azimuth_deg: float, elevation_deg: float, size: tuple[int, int], distance_radii: float
) -> View:
    """The view from that direction whose frame the points fill, but for a narrow margin."""
    low, high = points.min(axis=0), points.max(axis=0)
    radius = max(float(np.linalg.norm(high - low)) / 2, 1e-3)
    rotation = rotation_from(azimuth_deg, elevation_deg)
    centre = (low + high) / 2 - distance_radii * radius * rotation[2]
    points_in_cam = (points - centre) @ rotation.T
    plane = points_in_cam[:, :2] / points_in_cam[:, 2:]
    first, last = plane.min(axis=0), plane.max(axis=0)
    focal_px = 0.94 * float(np.min(np.array(size) / np.maximum(last - first, 1e-6)))
    cx, cy = np.array(size) / 2 - focal_px * (first + last) / 2
    return View("framing", Camera.pinhole(*size, focal_px, cx, cy), rotation, centre)
