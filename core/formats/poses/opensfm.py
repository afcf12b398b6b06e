"""OpenSfM's `reconstruction.json`, and OpenDroneMap's form of it and its `shots.geojson`.

OpenSfM works in east, north and up around `reference_lla`. OpenDroneMap puts that origin on whole UTM metres and
then rewrites the poses along the UTM grid, without saying so in the file.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.crs_notes import utm_crs
from ..base.documents import read_json, well_formed
from .lenses import brown
from .map_frame import from_east_north_up, moved
from .orientation import Orientation, Warn, checked_photos

_FRAME_CAMERAS = ("perspective", "brown", "radial", "simple_radial")
_FISHEYE_CAMERAS = ("fisheye", "fisheye_opencv")
_WHOLE_METRE = 1e-3
_LOCAL_M = 1e5  # farther from the origin, poses are map coordinates already
_ZONE_STEPS = (0, -6, 6)  # a block on a zone's edge may be in the next one


def compact_point(value: dict[str, Any]) -> Any:
    """A tie point takes a tenth of the memory as its coordinates alone."""
    return tuple(value["coordinates"]) if "color" in value and isinstance(value.get("coordinates"), list) else value


def read_reconstruction(parts: list[dict[str, Any]], path: Path, warn: Warn) -> Orientation:
    photos, fixes = [], []
    for part in parts:
        used = {shot["camera"] for shot in part["shots"].values()}
        cameras = {name: _camera(part["cameras"][name], path) for name in used}
        for name, shot in part["shots"].items():
            rotation = _rotation(shot)
            centre = -rotation.T @ np.array(shot["translation"], float).reshape(3)
            view = View(name, cameras[shot["camera"]], rotation, centre)
            photos.append(Photo(view, _camera_id(shot["camera"]), None, None))
            fixes.append([*centre[:2], *shot.get("gps_position", (np.nan, np.nan))[:2]])
    points = [point for part in parts for point in part.get("points", {}).values() if isinstance(point, tuple)]
    orientation = Orientation(checked_photos(photos, path, warn), tie_points=np.array(points, float).reshape(-1, 3))
    beside = path.with_name("reference_lla.json")
    origin = parts[0].get("reference_lla") or (read_json(beside)[0] if beside.is_file() else None)
    if not origin or not (origin["latitude"] or origin["longitude"]) or np.abs(photos[0].view.centre).max() > _LOCAL_M:
        return orientation
    latitude, longitude = float(origin["latitude"]), float(origin["longitude"])
    height = float(origin.get("altitude", 0))
    grid = _whole_metre_grid(latitude, longitude)
    if grid is None or "topocentric" in path.name.lower() or _follows_true_north(np.array(fixes, float), *grid):
        return from_east_north_up(orientation, latitude, longitude, height)
    return replace(moved(orientation, np.eye(3), np.array([*grid[1], height])), crs=grid[0])


def read_shots(features: list[dict[str, Any]], path: Path, camera_file: str | None, warn: Warn) -> Orientation:
    """Each feature's translation is its position in UTM. The lenses are in the project's `cameras.json`."""
    places = [Path(camera_file)] if camera_file else [folder / "cameras.json" for folder in path.absolute().parents[:2]]
    source = next(filter(Path.is_file, places), None)
    if source is None:
        raise InputError(f"{path} has no calibration. Give OpenDroneMap's cameras.json with --camera.")
    cameras, photos = opensfm_cameras(source), []
    for shot in (feature["properties"] for feature in features):
        name = _camera_id(shot["camera"]) if len(cameras) != 1 else next(iter(cameras))
        if name not in cameras:
            raise InputError(f"{source} lacks the camera {name!r}. Give this project's cameras.json with --camera.")
        view = View(str(shot["filename"]), cameras[name], _rotation(shot), np.array(shot["translation"], float))
        photos.append(Photo(view, name, None, None))
    longitude, latitude = features[0]["geometry"]["coordinates"][:2]
    zones = (crs for crs, xy in _utm_places(latitude, longitude) if np.allclose(xy, photos[0].view.centre[:2], 0, 1))
    return Orientation(checked_photos(photos, path, warn), crs=next(zones, None))


def opensfm_cameras(path: Path) -> dict[str, Camera]:
    """From `cameras.json`, `camera_models.json` or a reconstruction."""
    content = read_json(path, compact_point)[0]
    with well_formed(path, "an OpenSfM camera file"):
        listed = content[0]["cameras"] if isinstance(content, list) else content
        return {_camera_id(name): _camera(camera, path) for name, camera in listed.items()}


def _camera_id(name: str) -> str:
    return name.removeprefix("v2 ")


def _rotation(shot: Mapping[str, Any]) -> Array:
    return Rotation.from_rotvec(np.array(shot["rotation"], float).reshape(3)).as_matrix()


def _camera(camera: Mapping[str, Any], path: Path) -> Camera:
    """Lengths are in longest sides, from the image centre."""
    kind, size = (
        camera.get("projection_type", "perspective").strip().lower(),
        (int(camera["width"]), int(camera["height"])),
    )
    if kind not in _FRAME_CAMERAS + _FISHEYE_CAMERAS:
        raise InputError(f"{path} has a {kind} camera. Use the reconstruction in OpenSfM's undistorted folder.")
    focal = [float(camera[key if key in camera else "focal"]) * max(size) for key in ("focal_x", "focal_y")]
    principal = [side / 2 + float(camera.get(key, 0)) * max(size) for side, key in zip(size, ("c_x", "c_y"))]
    k1, k2, k3, k4, p1, p2 = (float(camera.get(term, 0)) for term in ("k1", "k2", "k3", "k4", "p1", "p2"))
    if kind in _FISHEYE_CAMERAS:
        return Camera("OPENCV_FISHEYE", *size, (*focal, *principal, k1, k2, k3, k4))
    return brown(size, focal, principal, (k1, k2, k3), (p1, p2))


def _utm_places(latitude: float, longitude: float) -> list[tuple[str, Array]]:
    zones = [utm_crs(longitude + step, latitude) for step in _ZONE_STEPS]
    return [(crs, np.array(_to_grid(crs).transform(longitude, latitude))) for crs in zones]


def _to_grid(crs: str) -> Transformer:
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


def _whole_metre_grid(latitude: float, longitude: float) -> tuple[str, Array] | None:
    places = _utm_places(latitude, longitude)
    return next(((crs, xy.round()) for crs, xy in places if np.abs(xy - xy.round()).max() < _WHOLE_METRE), None)


def _follows_true_north(fixes: Points, crs: str, origin: Array) -> bool:
    """Whether the poses lie clearly closer to their GPS fixes as they stand than turned along the grid.

    `fixes` has x and y of each pose and then of its fix, which stays in east and north.
    """
    fixes = fixes[np.isfinite(fixes).all(axis=1)]
    if not len(fixes):
        return False
    longitude, latitude = _to_grid(crs).transform(origin[0], origin[1], direction="INVERSE")
    north = np.array(_to_grid(crs).transform(longitude, latitude + 1e-4)) - origin
    x, y = north / np.linalg.norm(north)
    poses, gps = fixes[:, :2], fixes[:, 2:]
    return bool(np.linalg.norm(poses - gps) < np.linalg.norm(poses - gps @ np.array([[y, -x], [x, y]])) / 2)
