"""What every orientation format is read into."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...geometry.arrays import Points
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.listing import first_few

Warn = Callable[[str], None]

_FOCAL_PER_WIDTH = (0.05, 100.0)  # no lens lies outside; a wrong unit does
_FARTHEST_M = 1e9


@dataclass(frozen=True, eq=False)
class Orientation:
    """Posed cameras. The photos have no path or ground level yet."""

    photos: tuple[Photo, ...]
    pixel_sizes_mm: dict[str, float] = field(default_factory=dict)  # by camera id, where the format says
    tie_points: Points = field(default_factory=lambda: np.empty((0, 3)))
    # Of the coordinates, where the format says. In a geographic one, rotations are from east, north and up.
    crs: str | None = None
    project_crs: str | None = None  # the one that was worked in, where the coordinates are in another
    map_scale: float = 1.0  # map metres in a true metre, where the poses were computed in true metres
    vertical_crs: str | None = None  # where the format states it apart from `crs`


def checked_photos(photos: Iterable[Photo], path: Path, warn: Warn) -> tuple[Photo, ...]:
    """One sound pose a name, and one calibration a camera id."""
    by_name: dict[str, Photo] = {}
    disputed: dict[str, None] = {}
    calibrations: dict[str, dict[Camera, int]] = {}
    for photo in photos:
        view = photo.view
        if not is_sound(view) or not is_real_lens(view.camera):
            raise InputError(f"{path} has an impossible pose or camera for {view.name}. Export it again.")
        known = calibrations.setdefault(photo.camera_id, {})
        number = known.setdefault(view.camera, len(known) + 1)
        named = replace(photo, camera_id=f"{photo.camera_id} ({number})") if number > 1 else photo
        if not is_same_view(by_name.setdefault(view.name, named).view, view):
            disputed[view.name] = None
    if disputed:
        warn(f"{path} has several poses under one name, which are left out: {first_few(disputed)}. Rename the photos.")
    if len(by_name) == len(disputed):
        raise InputError(f"{path} has no oriented photos. Export the orientation after the photos are aligned.")
    return tuple(photo for name, photo in by_name.items() if name not in disputed)


def report_left_out(names: Iterable[str], path: Path, why: str, warn: Warn) -> None:
    if listed := list(names):
        warn(f"{len(listed)} photo(s) of {path} are left out, because {why}: {first_few(listed)}.")


def is_same_view(one: View, other: View) -> bool:
    same_pose = np.array_equal(one.centre, other.centre) and np.array_equal(one.rotation, other.rotation)
    return same_pose and one.camera == other.camera


def is_sound(view: View) -> bool:
    camera = view.camera
    return bool(
        np.isfinite([*view.centre, *view.rotation.ravel(), *camera.params]).all()
        and np.abs(view.centre).max() < _FARTHEST_M
        and np.abs(view.rotation).max() < 2
        and np.allclose(view.rotation @ view.rotation.T, np.eye(3), atol=1e-4)
        and np.linalg.det(view.rotation) > 0
        and 0 < min(camera.width, camera.height) <= max(camera.width, camera.height) < 2**31
        and all(camera.params[index] > 0 for index in camera.to_colmap().focal_length_idxs())
    )


def is_real_lens(camera: Camera) -> bool:
    if not 0 < min(camera.width, camera.height) <= max(camera.width, camera.height) < 2**31:
        return False
    return _FOCAL_PER_WIDTH[0] < camera.focal_px / camera.width < _FOCAL_PER_WIDTH[1]
