"""A survey as the rows of `camera_specs` and `image_specs` in figure 4.1 of Boertjes (2025), for either store."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...formats.poses.angles import opk_from_rotation, rotation_from_opk
from ...formats.poses.opt import interior_mm
from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError

FORMAT_VERSION = 1
Row = Mapping[str, Any]

_LARGEST_PIXEL_MM = 0.1


def check_version(about: Row, store: object, newest: int = FORMAT_VERSION) -> None:
    if about["format_version"] > newest:
        raise InputError(
            f"The survey in {store} has format {about['format_version']}, and this SAM Recon reads up to "
            f"{newest}. Update SAM Recon, or import the survey to another place."
        )


def camera_columns(photos: Sequence[Photo], pixel_sizes_mm: Mapping[str, float]) -> dict[str, Array]:
    cameras = {photo.camera_id: photo.view.camera for photo in photos}
    sizes = [pixel_sizes_mm.get(name, np.nan) for name in cameras]
    focal, ppx, ppy = np.round([interior_mm(*pair) for pair in zip(cameras.values(), sizes)], 9).T
    return {
        "camera_id": np.array(list(cameras)),
        "pixel_size_mm": np.round(sizes, 12),
        "width_px": np.array([camera.width for camera in cameras.values()]),
        "height_px": np.array([camera.height for camera in cameras.values()]),
        "focal_length_mm": focal,
        "ppx_mm": ppx,
        "ppy_mm": ppy,
        "model": np.array([camera.model for camera in cameras.values()]),
        "params": np.array([json.dumps(camera.params) for camera in cameras.values()]),
    }


def image_columns(photos: Sequence[Photo], folder: Path) -> dict[str, Array]:
    centres = np.array([photo.view.centre for photo in photos], float)
    angles = np.array([opk_from_rotation(photo.view.rotation) for photo in photos])
    return {
        "image_id": np.array([photo.view.name for photo in photos]),
        **dict(zip(("x_m", "y_m", "z_m"), centres.T)),
        **dict(zip(("omega_deg", "phi_deg", "kappa_deg"), angles.T)),
        "camera_id": np.array([photo.camera_id for photo in photos]),
        "path": np.array([photo.path and relative(photo.path, folder) for photo in photos], object),
        "ground_z": np.array([photo.ground_z for photo in photos], float),
    }


def photos_from(camera_rows: Sequence[Row], image_rows: Sequence[Row], folder: Path) -> tuple[Photo, ...]:
    """Raises LookupError, TypeError or ValueError for a missing or bad value. The thesis's columns are enough."""
    cameras = {str(row["camera_id"]).strip(): _camera(row) for row in camera_rows}
    return tuple(_photo(row, cameras, folder) for row in image_rows)


def relative(path: Path, start: Path) -> str:
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # on another Windows drive
        return path.absolute().as_posix()


def _camera(row: Row) -> Camera:
    width, height = int(float(row["width_px"])), int(float(row["height_px"]))
    if row.get("model") and row.get("params"):
        return Camera(row["model"], width, height, tuple(json.loads(row["params"])))
    pixel_mm, focal_mm = float(row["pixel_size_mm"]), float(row["focal_length_mm"])
    if not min(pixel_mm, focal_mm, width, height) > 0:
        raise ValueError(f"camera {row['camera_id']} has a size or focal length that is not above zero")
    if pixel_mm > _LARGEST_PIXEL_MM:  # the micrometres of a .opt file, loaded as they were
        pixel_mm *= 1e-3
    ppx, ppy = float(row["ppix_mm" if "ppix_mm" in row else "ppx_mm"]), float(row["ppy_mm"])
    return Camera.pinhole(width, height, focal_mm / pixel_mm, width / 2 + ppx / pixel_mm, height / 2 - ppy / pixel_mm)


def _photo(row: Row, cameras: Mapping[str, Camera], folder: Path) -> Photo:
    name, camera_id = str(row["image_id"]), str(row["camera_id"]).strip()
    values = [row[column] for column in ("x_m", "y_m", "z_m", "omega_deg", "phi_deg", "kappa_deg")]
    pose = np.array([np.nan if value is None else float(value) for value in values])
    if not np.isfinite(pose).all():
        raise ValueError(f"photo {name} lacks a coordinate or an angle")
    if camera_id not in cameras:
        raise ValueError(f"photo {name} has the camera {camera_id}, which is not in camera_specs")
    view = View(name, cameras[camera_id], rotation_from_opk(*pose[3:]), pose[:3])
    ground_z = None if row.get("ground_z") is None else float(row["ground_z"])
    return Photo(view, camera_id, folder / row["path"] if row.get("path") else None, ground_z)
