"""STAC items with the perspective imagery extension. Nothing is fetched: links are followed on disk only."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import ProjError

from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.crs import is_geographic, reprojected
from ..base.documents import read_json, well_formed
from ..base.listing import first_few
from .angles import rotation_from_opk
from .map_frame import stated_crs
from .orientation import Orientation, Warn, checked_photos, report_left_out

Item = Mapping[str, Any]

_INTERIOR = "pers:interior_orientation"
_SMALLEST_PIXEL_MM = 2e-4
_LARGEST_SENSOR_MM = 250


def read_stac(items: Iterable[tuple[Item, Path]], source: Path, warn: Warn) -> Orientation:
    """Each item comes with the file that it is in."""
    photos, unposed, pixel_sizes, systems, verticals = [], [], {}, set(), set()
    outlines: dict[str, tuple[View, Any]] = {}  # one for each camera
    for item, path in items:
        with well_formed(path, "a STAC perspective item"):
            properties = item["properties"]
            centre, rotation = properties.get("pers:perspective_center") or (), _rotation(properties)
            if len(centre) != 3 or rotation is None:
                unposed.append(item["id"])
                continue
            interior = properties.get(_INTERIOR) or _linked_interior(item, path)
            camera, pixel_mm = _camera(interior, path)
            name = str(interior.get("camera_id") or "camera")
            pixel_sizes[name] = pixel_mm
            photos.append(Photo(View(_photo_name(item), camera, rotation, np.array(centre, float)), name, None, None))
            outlines.setdefault(name, (photos[-1].view, item.get("geometry")))
            systems.add(json.dumps(properties.get("pers:crs") or 4326))
            verticals.add(json.dumps(properties.get("pers:vertical_crs")))
    report_left_out(unposed, source, "they lack a position in 3D or a rotation", warn)
    checked = checked_photos(photos, source, warn)
    if len(systems) > 1:
        raise InputError(f"The items of {source} are in {len(systems)} CRSs. Import those of each CRS separately.")
    crs = stated_crs(json.loads(systems.pop()), source)
    if turned := [name for name, (view, outline) in outlines.items() if crs and _lies_across(view, outline, crs)]:
        warn(
            f"In {source}, the outline on the ground fits a sensor with width and height swapped: {first_few(turned)}. "
            "If the photos have that size, swap both sensor_array_dimensions and principal_point_offset."
        )
    return Orientation(checked, pixel_sizes, crs=crs, vertical_crs=_vertical_crs(verticals - {"null"}, source, warn))


def _vertical_crs(definitions: set[str], source: Path, warn: Warn) -> str | None:
    """`definitions` are in JSON. Heights above the ellipsoid have no vertical CRS."""
    systems = set()
    for definition in map(json.loads, sorted(definitions)):
        try:
            system = CRS.from_user_input(int(definition) if isinstance(definition, float) else definition)
        except (ProjError, ArithmeticError, TypeError, ValueError):
            warn(f"{source} has the unknown pers:vertical_crs {str(definition)[:80]!r}, which is passed over.")
            continue
        systems |= {part.to_wkt() for part in system.sub_crs_list or [system] if part.is_vertical}
    if len(systems) > 1:
        raise InputError(f"The items of {source} are in {len(systems)} vertical CRSs. Import those of each separately.")
    return next(iter(systems), None)


def _lies_across(view: View, geometry: Any, crs: str) -> bool:
    """Whether the item's outline has, at some height, the shape of the frame turned on its side."""
    try:
        outline = shapely.geometry.shape(geometry)
    except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        return False
    if is_geographic(crs) or outline.is_empty:
        return False
    corners, frame = (
        shapely.get_coordinates(reprojected(outline, "EPSG:4326", crs)),
        (view.camera.width, view.camera.height),
    )
    if not np.isfinite(corners).all():
        return False
    levels = np.linspace(-100, view.centre[2], 100)
    sizes = np.array([np.ptp(view.project(np.insert(corners, 2, level, axis=1)), axis=0) for level in levels])
    return any(np.allclose(size, frame[::-1], 0.05) and not np.allclose(size, frame, 0.1) for size in sizes)


def _rotation(properties: Item) -> Array | None:
    """The matrix leads to a camera with x right, y up and z backwards."""
    if matrix := properties.get("pers:rotation_matrix"):
        return np.diag([1.0, -1.0, -1.0]) @ np.array(matrix, float).reshape(3, 3)
    angles = [properties.get(f"pers:{name}") for name in ("omega", "phi", "kappa")]
    return None if None in angles else rotation_from_opk(*np.array(angles, float))


def _is_local(href: str) -> bool:
    """Not a URL, and not a network share."""
    return bool(href) and ":" not in href and not unquote(href).startswith(("/", "\\"))


def _photo_name(item: Item) -> str:
    assets = item.get("assets", {})
    hrefs = [
        asset.get("href", "") for key, asset in assets.items() if key == "data" or "data" in asset.get("roles", ())
    ]
    local = [unquote(href) for href in hrefs if _is_local(href)]
    return "/".join(part for part in local[0].split("/") if part not in (".", "..")) if local else str(item["id"])


def _linked_interior(item: Item, path: Path) -> Item:
    for link in item.get("links", ()):
        target = path.parent / unquote(link["href"])
        if link["rel"] in ("interior-orientation", "collection") and _is_local(link["href"]) and target.is_file():
            content = read_json(target)[0]
            if found := content if "focal_length" in content else content.get(_INTERIOR):
                return found
    raise InputError(
        f"{path} has no calibration for {item['id']}. Add {_INTERIOR} to the item, or link to a local file with it."
    )


def _camera(interior: Item, path: Path) -> tuple[Camera, float]:
    """Some Danish items have the pixel spacing in metres, and the sensor's size in millimetres."""
    affine = np.array(interior.get("affine_distortion") or [0], float)
    if any(interior.get("radial_distortion") or ()) or affine.any():
        raise InputError(f"{path} has lens distortion, which is not read from STAC. Use undistorted photos.")
    spacing = np.array(interior["pixel_spacing"], float).reshape(2)
    spacing *= 1e3 if spacing.max() < _SMALLEST_PIXEL_MM else 1
    size = np.array(interior["sensor_array_dimensions"], float).reshape(2)
    if size.max() < _LARGEST_SENSOR_MM:
        size /= spacing
    width, height = round(size[0]), round(size[1])
    right, up = np.array(interior.get("principal_point_offset") or (0, 0), float) / spacing
    params = (*(float(interior["focal_length"]) / spacing), width / 2 + right, height / 2 - up)
    return Camera("PINHOLE", width, height, tuple(map(float, params))), float(spacing.mean())
