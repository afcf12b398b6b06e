"""Writing the `.opt` orientation file: a table of cameras, then a table of photos with omega, phi and kappa."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path

from ...geometry.cameras.camera import Camera
from ...geometry.cameras.survey import Photo
from ..base.atomic import replacing
from .angles import opk_from_rotation

_CAMERA_HEADER = ("CameraId", "PixelSize [µm]", "Width [px]", "Height [px]", "Focal [mm]", "PPX [mm]", "PPY [mm]")
_PHOTO_HEADER = ("ImageId", "X [m]", "Y [m]", "Z [m]", "Omega [deg]", "Phi [deg]", "Kappa [deg]", "CameraId")


def write_opt(path: Path, photos: Sequence[Photo], pixel_size_mm: float) -> None:
    """Write pinhole cameras with square pixels, which are all that the format can hold."""
    rows: list[Sequence[str]] = [_CAMERA_HEADER]
    for name, camera in {photo.camera_id: photo.view.camera for photo in photos}.items():
        if not camera.to_colmap().is_undistorted() or camera.matrix[0, 0] != camera.matrix[1, 1]:
            raise ValueError(f"camera {name} has distortion or oblong pixels, which a .opt file cannot hold")
        values = (pixel_size_mm * 1e3, camera.width, camera.height, *interior_mm(camera, pixel_size_mm))
        rows.append([name, *(f"{value:.12g}" for value in values)])
    rows.append(_PHOTO_HEADER)
    for photo in photos:
        position = (f"{value:.5f}" for value in photo.view.centre)
        angles = (f"{value:.8f}" for value in opk_from_rotation(photo.view.rotation))
        rows.append([photo.view.name, *position, *angles, photo.camera_id])
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(rows)


def interior_mm(camera: Camera, pixel_size_mm: float) -> tuple[float, float, float]:
    """Focal length, PPX and PPY."""
    cx, cy = camera.matrix[:2, 2]
    right, up = float(cx) - camera.width / 2, camera.height / 2 - float(cy)
    return camera.focal_px * pixel_size_mm, right * pixel_size_mm, up * pixel_size_mm
