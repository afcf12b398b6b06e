"""Bentley's BlocksExchange XML, as ContextCapture, iTwin Capture and DJI Terra write it."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.documents import Element, child, number, text
from .lenses import brown, fitted
from .map_frame import from_east_north_up, stated_crs
from .orientation import Orientation, Warn, checked_photos, report_left_out

BULKY_ELEMENTS = ("TiePoint", "TiePoints", "ExifData", "ColorModel")

_DIRECTIONS = {"right": (1, 0, 0), "left": (-1, 0, 0), "down": (0, 1, 0), "up": (0, -1, 0)}
_AXES = re.compile("x(right|left|down|up)y(right|left|down|up)")
_ENU = re.compile(r"ENU:\s*([^,]+),([^,]+)(?:,([^,]+))?", re.IGNORECASE)


def read_blocks_exchange(root: Element, path: Path, warn: Warn) -> Orientation:
    photos, unposed, systems = [], [], set()
    for block in root.iter("Block"):
        unposed += [text(element, "ImagePath") for element in block.iterfind("BulkPhotos/Photo")]
        for index, group in enumerate(block.iter("Photogroup"), 1):
            unposed += [text(element, "ImagePath") for element in group.iterfind("Photo") if not _is_posed(element)]
            if posed := [element for element in group.iterfind("Photo") if _is_posed(element)]:
                name, axes = text(group, "Name") or str(index), _axes(group)
                camera = _camera(group, axes, f"{name} in {path}", warn)
                photos += [Photo(_view(element, camera, axes, path), name, None, None) for element in posed]
                systems.add(text(group, "SRSId") or text(block, "SRSId"))
    report_left_out(unposed, path, "they have no pose in the main component", warn)
    orientation = Orientation(checked_photos(_without_common_folder(photos), path, warn))
    definitions = {
        text(element, "Id"): text(element, "Definition") for element in root.iterfind("SpatialReferenceSystems/SRS")
    }
    used = {definitions[system] if system else "" for system in systems}
    if len(used) > 1:
        raise InputError(f"{path} has photos in {len(used)} spatial reference systems. Export the block in one.")
    return _in_system(orientation, used.pop(), path)


def _in_system(orientation: Orientation, definition: str, path: Path) -> Orientation:
    if not definition or definition.lower().startswith("local"):
        return orientation
    if origin := _ENU.fullmatch(definition):
        return from_east_north_up(orientation, float(origin[1]), float(origin[2]), float(origin[3] or 0))
    return Orientation(orientation.photos, crs=stated_crs(definition, path))


def _is_posed(photo: Element) -> bool:
    return text(photo, "Component") in ("", "1") and all(
        photo.findall(f"Pose/{part}") for part in ("Rotation", "Center")
    )


def _axes(group: Element) -> Array:
    """From the group's camera axes to x right, y down and z forward."""
    named = _AXES.fullmatch((text(group, "CameraOrientation") or "XRightYDown").lower())
    if named is None:
        raise ValueError(f"CameraOrientation is {text(group, 'CameraOrientation')}")
    x, y = _DIRECTIONS[named[1]], _DIRECTIONS[named[2]]
    return np.column_stack([x, y, np.cross(x, y)]).astype(float)


def _view(photo: Element, camera: Camera, axes: Array, path: Path) -> View:
    rotation = child(photo, "Pose/Rotation")
    if rotation.find("M_00") is not None:
        matrix = np.array([[number(rotation, f"M_{row}{column}") for column in range(3)] for row in range(3)])
    elif rotation.find("Omega") is not None:
        angles = [number(rotation, name) for name in ("Omega", "Phi", "Kappa")]
        matrix = Rotation.from_euler("XYZ", angles, degrees=True).as_matrix().T
    else:
        raise InputError(f"{path} has yaw or heading, pitch and roll. Export the block with rotation matrices.")
    centre = np.array([number(photo, f"Pose/Center/{axis}") for axis in "xyz"])
    return View((child(photo, "ImagePath").text or "").strip(), camera, axes @ matrix, centre)


def _without_common_folder(photos: list[Photo]) -> list[Photo]:
    """That folder is another machine's. Those below it tell apart the heads of a rig, which may share names."""
    paths = [[part for part in re.split(r"[\\/]", photo.view.name) if part not in ("", ".", "..")] for photo in photos]
    levels = zip(*(parts[:-1] for parts in paths))
    shared = len(list(takewhile(lambda folders: len(set(folders)) == 1, levels)))
    names = ("/".join(parts[shared:]) for parts in paths)
    return [replace(photo, view=replace(photo.view, name=name)) for photo, name in zip(photos, names)]


def _camera(group: Element, axes: Array, name: str, warn: Warn) -> Camera:
    """Bentley puts the first pixel's centre at 0, and its P1 is OpenCV's p2."""
    if text(group, "CameraModelType").lower() not in ("", "perspective"):
        raise InputError(f"{name} is a {text(group, 'CameraModelType')} camera. Export undistorted photos.")
    if text(group, "Distortion/Direct").lower() == "false":
        raise InputError(f"{name} has an inverse distortion model. Export undistorted photos.")
    size = int(number(group, "ImageDimensions/Width")), int(number(group, "ImageDimensions/Height"))

    def pixel_mm() -> float:
        return number(group, "PixelSize", 0.0) or number(group, "SensorSize") / max(size)

    focal = number(group, "FocalLengthPixels", 0.0) or number(group, "FocalLength") / pixel_mm()
    if text(group, "PrincipalPoint/x"):
        principal = np.array([number(group, f"PrincipalPoint/{axis}") + 0.5 for axis in "xy"])
    else:
        offset_mm = np.array([number(group, f"PrincipalPoint/{axis}mm", 0.0) for axis in "xy"])
        principal = np.divide(size, 2) + (axes[:2, :2] @ offset_mm / pixel_mm() if offset_mm.any() else 0)
    k1, k2, k3, p1, p2 = (number(group, f"Distortion/{term}", 0.0) for term in ("K1", "K2", "K3", "P1", "P2"))
    focals, skew = (focal, focal * number(group, "AspectRatio", 1.0)), number(group, "Skew", 0.0)
    camera = brown(size, focals, principal.tolist(), (k1, k2, k3), (p2, p1))

    def project(x: Array, y: Array) -> Pixels:
        pixels = camera.to_colmap().img_from_cam(np.column_stack([x, y, np.ones(len(x))]))
        return pixels + np.outer((pixels[:, 1] - principal[1]) / focals[1], (skew, 0))

    return fitted(camera, project, name, warn) if skew else camera
