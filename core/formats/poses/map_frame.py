"""Carrying poses from the frame that a file states into the survey's map coordinates."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from pyproj import CRS, Transformer
from pyproj.crs import CompoundCRS
from pyproj.exceptions import ProjError

from ...geometry.arrays import Array, Points
from ...spec.errors import InputError
from ..base.crs import (
    check_positions,
    conversion,
    height_unit_m,
    is_mirrored,
    label,
    refuse_local_frame,
    survey_crs,
    vertical_part,
)
from ..base.crs_notes import prj_beside, utm_crs
from ..base.datums import identified
from ..base.map_points import is_projected_in_metres, is_same_map
from ..base.text import first_text
from .orientation import Orientation, Warn

_MAX_STRETCH = 0.01
_LIKE_A_CRS = re.compile(r"\+(proj|init)=|\w+(CS|CRS)\s*\[|[A-Z]+:+\d|\d+\s*$|\{", re.IGNORECASE)


def on_the_map(orientation: Orientation, given: str | None, source: Path, warn: Warn) -> tuple[Orientation, str]:
    """In, and with, the CRS that was given, else the file's own if it is a map in metres, else the UTM zone.

    Heights come out in metres, and `vertical_crs` says what they are measured from if either CRS does.
    """
    stated = _stated(orientation)
    if not given and stated is None:
        refuse_local_frame(_centres(orientation)[:, :2])
        raise InputError(f"{source} does not state its CRS. Give the one that it is in with --crs, such as EPSG:28992.")
    crs, centres = given or _suitable_crs(orientation, cast(CRS, stated), source, warn), _centres(orientation)
    if stated is not None and not (is_projected_in_metres(stated) and is_same_map(stated, CRS(crs), centres)):
        worked_in = CRS(orientation.project_crs) if orientation.project_crs else None
        if given and not (worked_in and identified(worked_in.to_2d()).equals(CRS(crs).to_2d())):
            warn(f"{source} is in {label(stated)}, and is converted to {label(CRS(crs))}. Heights keep their datum.")
        if stated.is_projected:
            check_positions(centres[:, :2], stated.to_wkt(), warn)
        orientation = _converted(orientation, stated, CRS(crs), source, warn)
    else:
        check_positions(centres[:, :2], crs, warn)
    delivered, wanted = vertical_part(orientation.vertical_crs) or vertical_part(stated), vertical_part(crs)
    if delivered and wanted and CRS(delivered).datum != CRS(wanted).datum:
        warn(
            f"The heights of {source} are {label(CRS(delivered))}, and are not converted to {label(CRS(wanted))}. "
            "Give the difference as --height-offset."
        )
    return replace(orientation, crs=crs, vertical_crs=wanted or delivered), crs


def positions_on_the_map(
    positions: Points, stated: str, given: str | None, source: Path, warn: Warn | None = None
) -> tuple[Points, str]:
    """In, and with, the CRS that was given, else the stated one if it is a true map in metres, else the UTM zone.

    Heights may be NaN.
    """
    system, level = CRS.from_user_input(stated), np.nan_to_num(positions)
    middle = np.median(level, axis=0, keepdims=True)
    degrees = _mapping(system, CRS("EPSG:4326"), source)(middle)
    if not (np.abs(degrees[0, :2]) <= (360, 90)).all():
        raise InputError(f"The coordinates of {source} are not in {label(system)}. Correct the CRS.")

    def is_true(target: CRS) -> bool:
        around = _mapping(CRS("EPSG:4326"), target, source)(degrees + _unit_steps(degrees, CRS("EPSG:4326"))[0])
        stretch = around - _mapping(CRS("EPSG:4326"), target, source)(degrees)
        return bool(np.linalg.det(stretch) > 0 and np.abs(np.linalg.svd(stretch)[1] - 1).max() < _MAX_STRETCH)

    if given and not is_true(CRS(given)):
        raise _unsuitable(CRS(given), f"the place of {source}")
    is_usable = is_projected_in_metres(system) and is_true(system)
    crs = given or (survey_crs(stated) if is_usable else utm_crs(*degrees[0, :2]))
    mapped = _mapping(system, CRS(crs), source, warn)(level)
    return np.where(np.isnan(positions), np.nan, mapped), crs


def stated_crs(definition: object, source: Path) -> str | None:
    """WKT of a code, WKT, PROJ string or PROJJSON. None for a local frame."""
    try:
        whole = isinstance(definition, float) and definition.is_integer()
        crs = CRS.from_user_input(f"EPSG:{definition:.0f}" if whole else definition)
    except (ProjError, UnicodeError):
        raise InputError(f"{source} has the unknown CRS {str(definition)[:80]!r}. Export it in another.") from None
    crs = identified(crs)
    return crs.to_wkt() if crs.is_projected or crs.is_geographic or crs.is_geocentric else None


def crs_beside(path: Path, *other_names: str) -> str | None:
    """The CRS in a .prj file of the same name. Other programs give that suffix to their projects."""
    for file in filter(None, (prj_beside(path), *filter(Path.is_file, map(path.with_name, other_names)))):
        text = first_text(file)
        if _LIKE_A_CRS.match(text):
            return stated_crs(text, file)
        if text and "\n" not in text.strip():  # perhaps its name
            with suppress(InputError):
                return stated_crs(text.strip(), file)
    return None


def geocentric_crs(crs: str) -> str:
    """Earth-centred coordinates on the same datum."""
    return _on_datum_of(CRS.from_user_input(crs), "EPSG:4978").to_wkt()


def from_east_north_up(orientation: Orientation, latitude: float, longitude: float, height: float) -> Orientation:
    """Poses on the plane that touches WGS 84 at an origin, in Earth-centred coordinates."""
    origin = Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True).transform(longitude, latitude, height)
    if not np.isfinite(origin).all():
        raise ValueError(f"{latitude}, {longitude} is no place on Earth")
    lat, lon = np.radians([latitude, longitude])
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    axes = np.column_stack([east, np.cross(up, east), up])
    return replace(moved(orientation, axes, np.array(origin)), crs="EPSG:4978")


def moved(orientation: Orientation, turn: Array, shift: Array) -> Orientation:
    """Every point p goes to `turn @ p + shift`."""
    photos = tuple(
        replace(p, view=replace(p.view, centre=turn @ p.view.centre + shift, rotation=p.view.rotation @ turn.T))
        for p in orientation.photos
    )
    return replace(orientation, photos=photos, tie_points=orientation.tie_points @ turn.T + shift)


def _centres(orientation: Orientation) -> Points:
    return np.array([photo.view.centre for photo in orientation.photos])


def _stated(orientation: Orientation) -> CRS | None:
    """With the vertical CRS, if that decides the unit of the heights."""
    if not orientation.crs:
        return None
    stated, vertical = CRS.from_user_input(orientation.crs), orientation.vertical_crs
    if vertical and not stated.is_geocentric and height_unit_m(vertical) != _height_unit_m(stated):
        return CRS(CompoundCRS(f"{stated.to_2d().name} + {CRS(vertical).name}", [stated.to_2d(), vertical]))
    return stated


def _height_unit_m(crs: CRS) -> float:
    return height_unit_m(crs) or (1.0 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor)


def _unsuitable(target: CRS, where: str) -> InputError:
    finding = (
        "has axes that mirror the map"
        if is_mirrored(target)
        else f"distorts distances at {where} by over {_MAX_STRETCH:.0%}"
    )
    return InputError(f"{label(target)} {finding}. Give the local projected CRS with --crs, or leave that out.")


def _suitable_crs(orientation: Orientation, stated: CRS, source: Path, warn: Warn) -> str:
    # Web Mercator stays, unlike for a mesh: undoing its stretch of x and y alone would bend the cameras' rays.
    for system in (stated, stated.to_2d()):
        if is_projected_in_metres(system):
            return survey_crs(system.to_wkt())
    if orientation.project_crs and is_projected_in_metres(project := CRS(orientation.project_crs).to_2d()):
        return survey_crs(project.to_wkt())
    middle = np.median(_centres(orientation), axis=0, keepdims=True)
    crs = utm_crs(*_mapping(stated, CRS("EPSG:4326"), source)(middle)[0, :2])
    warn(f"{source} is in {label(stated)}, and is converted to {label(CRS(crs))}. Choose another with --crs.")
    return crs


def _mapping(stated: CRS, target: CRS, source: Path, warn: Warn | None = None) -> Callable[[Points], Points]:
    """Heights come out in metres, on the datum that they went in on."""
    metres = _height_unit_m(stated)

    def mapped(points: Points) -> Points:
        (x, y, z), flat = points.T, stated.to_2d()
        try:
            if stated.is_geocentric:
                flat = _on_datum_of(stated, "OGC:CRS84")
                x, y, z = Transformer.from_crs(stated, flat.to_3d(), always_xy=True).transform(x, y, z)
            xy = np.column_stack([x, y])
            x, y = conversion(flat, target, xy, warn)(xy).T
        except (ProjError, InputError):
            x = y = np.full(len(points), np.nan)
        result = np.column_stack([x, y, z * metres])
        if not np.isfinite(result).all():
            raise InputError(f"The positions of {source}, in {label(stated)}, have no place in {label(target)}.")
        return result

    return mapped


def _on_datum_of(crs: CRS, model: str) -> CRS:
    """A CRS with the axes of `model`."""
    described, like = (crs.geodetic_crs or crs).to_json_dict(), CRS(model).to_json_dict()
    datum = {key: described[key] for key in ("name", "datum", "datum_ensemble") if key in described}
    return CRS.from_json_dict({"type": like["type"], "coordinate_system": like["coordinate_system"], **datum})


def _converted(orientation: Orientation, stated: CRS, target: CRS, source: Path, warn: Warn) -> Orientation:
    """Each camera turns with the map's grid at its own place: north and the vertical differ over a block."""
    mapped, centres = _mapping(stated, target, source), _centres(orientation)
    steps = _unit_steps(centres, stated)
    positions = _mapping(stated, target, source, warn)(centres)
    stretches = np.stack([mapped(centres + steps[:, axis]) - positions for axis in range(3)], axis=-1)
    left, scales, right = np.linalg.svd(stretches)
    if (np.linalg.det(stretches) <= 0).any() or np.abs(scales - 1).max() > _MAX_STRETCH:
        raise _unsuitable(target, f"the cameras of {source}")
    photos = tuple(
        replace(photo, view=replace(photo.view, centre=centre, rotation=photo.view.rotation @ turn.T))
        for photo, centre, turn in zip(orientation.photos, positions, left @ right)
    )
    points = mapped(orientation.tie_points) if len(orientation.tie_points) else orientation.tie_points
    scale = float(np.sqrt(np.median(np.linalg.det(stretches))))
    return replace(orientation, photos=photos, tie_points=points, map_scale=scale)


def _unit_steps(centres: Points, stated: CRS) -> Array:
    """For each camera, what one metre along each axis of its rotation adds to its coordinates."""
    steps = np.tile(np.eye(3), (len(centres), 1, 1))
    if stated.is_geographic and (geod := stated.get_geod()):
        for axis, azimuth in enumerate((90.0, 0.0)):
            ends = geod.fwd(centres[:, 0], centres[:, 1], np.full(len(centres), azimuth), np.ones(len(centres)))
            steps[:, axis, :2] = np.column_stack(ends[:2]) - centres[:, :2]
        return steps / [1, 1, _height_unit_m(stated)]
    return steps / [*[stated.axis_info[0].unit_conversion_factor] * 2, _height_unit_m(stated)]
