"""Agisoft Metashape's camera export, and its calibration files.

A camera's transform leads to the chunk's frame, and the chunk's to Earth-centred coordinates or a local frame.
"""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np
from pyproj import CRS

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.documents import Element, child, number, numbers, text
from .lenses import brown, fitted
from .map_frame import geocentric_crs, stated_crs
from .orientation import Orientation, Warn, checked_photos, report_left_out

_EXTRA_TERMS = ("k4", "p3", "p4", "b2")

_Frame = tuple[Array, float, Array]  # rotation, scale and shift


def read_metashape(root: Element, path: Path, warn: Warn) -> Orientation:
    chunks = list(root.iter("chunk"))
    if len(chunks) != 1:
        raise InputError(f"{path} has {len(chunks)} chunks. In Metashape, use File > Export > Export Cameras on one.")
    (chunk,) = chunks
    sensors = {sensor.attrib["id"]: sensor for sensor in chunk.iterfind("sensors/sensor")}
    frames = _frames(chunk)
    listed = [element for element in child(chunk, "cameras").iter("camera") if element.get("label")]
    poses, names = _poses(listed, sensors, frames), _names(chunk, listed, sensors)
    usable = [element for element in listed if element in poses and _enabled(element)]
    kept = set(usable)
    why = "they are disabled, not aligned or georeferenced with the rest, or in a rig whose offsets are not given"
    report_left_out((names[element] for element in listed if element not in kept), path, why, warn)
    used = dict.fromkeys(element.attrib["sensor_id"] for element in usable)
    cameras = {name: _sensor_camera(sensors[name], path, warn) for name in used}
    photos = []
    for entry in usable:
        sensor = entry.attrib["sensor_id"]
        (turn, scale, shift), pose = poses[entry]
        view = View(names[entry], cameras[sensor], (turn @ pose[:3, :3]).T, scale * turn @ pose[:3, 3] + shift)
        photos.append(Photo(view, _sensor_name(sensors[sensor]), None, None))
    crs = _crs(chunk, path, warn)
    return Orientation(checked_photos(photos, path, warn), crs=crs and geocentric_crs(crs), project_crs=crs)


def metashape_cameras(root: Element, path: Path, warn: Warn) -> dict[str, Camera]:
    """From a calibration file, or from the sensors of a camera export."""
    if root.tag == "calibration":
        size = int(number(root, "width")), int(number(root, "height"))
        return {path.stem: _camera(root, text(root, "projection"), size, path, warn)}
    sensors = [element for element in root.iter("sensor") if element.find("calibration") is not None]
    names = [_sensor_name(sensor) for sensor in sensors]
    unique = [name if names.count(name) == 1 else f"{name} {sensor.get('id')}" for name, sensor in zip(names, sensors)]
    return {name: _sensor_camera(sensor, path, warn) for name, sensor in zip(unique, sensors)}


def _enabled(camera: Element) -> bool:
    return camera.get("enabled", "true").lower() not in ("false", "0")


def _poses(
    cameras: list[Element], sensors: dict[str, Element], frames: dict[str | None, _Frame]
) -> dict[Element, tuple[_Frame, Array]]:
    """The frame and frame_from_cam of each that has them. The heads of a rig take theirs from its master."""
    poses = {
        camera: (frames[camera.get("component_id")], numbers(camera, "transform", 16).reshape(4, 4))
        for camera in cameras
        if text(camera, "transform") and camera.get("component_id") in frames
    }
    masters = {camera.get("id"): camera for camera in poses if camera.get("id")}
    for head in cameras:
        master = masters.get(head.get("master_id"))
        if master is not None and not text(head, "transform"):
            offsets = [_rig_from_head(sensors[camera.attrib["sensor_id"]]) for camera in (master, head)]
            if offsets[0] is not None and offsets[1] is not None and head.get("sensor_id") != master.get("sensor_id"):
                frame, pose = poses[master]
                poses[head] = frame, pose @ np.linalg.inv(offsets[0]) @ offsets[1]
    return poses


def _rig_from_head(sensor: Element) -> Array | None:
    """A sensor's rotation and location are in the axes of the rig's master sensor, and in the chunk's units."""
    offset = np.eye(4)
    if sensor.get("master_id") in (None, sensor.get("id")) and not text(sensor, "rotation"):
        return offset
    if not text(sensor, "rotation"):
        return None
    offset[:3, :3] = numbers(sensor, "rotation", 9).reshape(3, 3)
    offset[:3, 3] = numbers(sensor, "location", 3) if text(sensor, "location") else 0
    return offset


def _names(chunk: Element, cameras: list[Element], sensors: dict[str, Element]) -> dict[Element, str]:
    """The labels. Where one is shared, the label of the group, or else of the sensor, stands for its folder."""
    groups = {camera: group.get("label") for group in chunk.iter("group") for camera in group.iter("camera")}
    heads = {camera: sensors.get(camera.get("sensor_id", ""), Element("sensor")).get("label") for camera in cameras}
    names = {camera: camera.attrib["label"] for camera in cameras}
    for folders in (groups, heads):
        kinds = Counter(name for name, _ in {(name, folders.get(camera)) for camera, name in names.items()})
        for camera, name in names.items():
            if kinds[name] > 1 and (folder := folders.get(camera)):
                above, slash, label = name.rpartition("/")
                names[camera] = f"{above}{slash}{folder}/{label}"
    return names


def _frames(chunk: Element) -> dict[str | None, _Frame]:
    """For each component that has a place beside the others."""
    transforms = {part.get("id"): part.find("transform") for part in chunk.iterfind("components/component")}
    active = next((parts.get("active_id") for parts in chunk.iterfind("components")), None) or next(
        iter(transforms), "0"
    )
    main = chunk.find("transform") if chunk.find("transform") is not None else transforms.get(active)
    placed = {name: transform for name, transform in transforms.items() if transform is not None and len(transform)}
    return {name: _similarity(transform) for name, transform in {**placed, active: main, None: main}.items()}


def _similarity(transform: Element | None) -> _Frame:
    if transform is None:
        return np.eye(3), 1.0, np.zeros(3)
    turn = numbers(transform, "rotation", 9).reshape(3, 3) if text(transform, "rotation") else np.eye(3)
    shift = numbers(transform, "translation", 3) if text(transform, "translation") else np.zeros(3)
    return turn, number(transform, "scale", 1.0), shift


def _crs(chunk: Element, path: Path, warn: Warn) -> str | None:
    """A new chunk names WGS 84 even when nothing places it on the Earth."""
    placed = any(np.linalg.norm(shift) > 6e6 for _, _, shift in _frames(chunk).values())
    crs = stated_crs(text(chunk, "reference"), path) if placed and text(chunk, "reference") else None
    if crs and CRS(crs).is_compound:
        warn(
            f"{path} has heights above the ellipsoid, whatever its vertical CRS. To use ground heights above sea "
            "level with it, set --height-offset to minus the geoid's height there."
        )
    return crs


def _sensor_name(sensor: Element) -> str:
    return sensor.get("label") or sensor.attrib["id"]


def _sensor_camera(sensor: Element, path: Path, warn: Warn) -> Camera:
    calibrations = sorted(sensor.iterfind("calibration"), key=lambda element: element.get("class") != "adjusted")
    if not calibrations:
        raise InputError(f"{path} has no calibration for {_sensor_name(sensor)}. Align the photos, and export again.")
    if any(
        element.get("name") == "rolling_shutter" and element.get("value") not in ("false", "0") for element in sensor
    ):
        warn(f"{path} corrects {_sensor_name(sensor)} for a rolling shutter. That correction is not applied here.")
    resolution = child(calibrations[0] if calibrations[0].find("resolution") is not None else sensor, "resolution")
    size = int(resolution.attrib["width"]), int(resolution.attrib["height"])
    return _camera(calibrations[0], sensor.get("type", ""), size, path, warn)


def _camera(calibration: Element, kind: str, size: tuple[int, int], path: Path, warn: Warn) -> Camera:
    """Metashape's p1 is OpenCV's p2."""
    if kind not in ("frame", ""):
        raise InputError(f"{path} has a {kind} camera. Only frame cameras are read: export undistorted photos.")
    k1, k2, k3, p1, p2, cx, cy, b1, k4, p3, p4, b2 = (
        number(calibration, name, 0.0) for name in ("k1", "k2", "k3", "p1", "p2", "cx", "cy", "b1", *_EXTRA_TERMS)
    )
    if calibration.find("f") is None and calibration.find("fx") is not None:
        if any((p1, p2, k4, number(calibration, "skew", 0.0))):
            raise InputError(f"{path} has PhotoScan's old lens model. Open it in Metashape, and export it again.")
        return brown(size, (number(calibration, "fx"), number(calibration, "fy")), (cx, cy), (k1, k2, k3))
    focal, principal = number(calibration, "f"), (size[0] / 2 + cx, size[1] / 2 + cy)

    def project(x: Array, y: Array) -> Pixels:
        r2 = x * x + y * y
        radial, growth = np.polyval([k4, k3, k2, k1, 1], r2), np.polyval([p4, p3, 1], r2)
        u = x * radial + (p1 * (r2 + 2 * x * x) + 2 * p2 * x * y) * growth
        v = y * radial + (p2 * (r2 + 2 * y * y) + 2 * p1 * x * y) * growth
        return np.column_stack([u * (focal + b1) + v * b2, v * focal]) + principal

    camera = brown(size, (focal + b1, focal), principal, (k1, k2, k3), (p2, p1))
    return fitted(camera, project, f"a camera in {path}", warn) if any((k4, p3, p4, b2)) else camera
