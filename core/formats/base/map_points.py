"""Clouds and meshes in feet, degrees or Earth-centred coordinates, carried onto a map in metres."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
from pyproj import CRS, Transformer
from pyproj.crs import CompoundCRS
from pyproj.exceptions import ProjError

from ...geometry.arrays import Array, Points
from ...spec.errors import InputError
from .crs import conversion, height_unit_m, label, survey_crs, vertical_part
from .crs_notes import utm_crs

_DEGREES = "EPSG:4326"


def parsed_crs(text: str, source: object) -> CRS:
    try:
        return _parsed(text.strip())
    except (ProjError, ValueError, RecursionError):
        raise InputError(f"{source}: The CRS {text[:80]!r} is unknown. Give one such as EPSG:28992 as --crs.") from None


def is_on_earth(crs: CRS) -> bool:
    return crs.is_projected or crs.is_geographic or crs.is_geocentric


def is_projected_in_metres(crs: CRS) -> bool:
    """Of every axis, and going by the unit alone, so Web Mercator is."""
    return crs.is_projected and all(axis.unit_conversion_factor == 1 for axis in crs.axis_info)


def is_metric_map(crs: CRS) -> bool:
    """Of x and y. Web Mercator's metres are none: they are 1.6 to the metre in the Netherlands."""
    flat = crs.to_2d()
    is_web_mercator = flat.coordinate_operation and "Pseudo Mercator" in flat.coordinate_operation.method_name
    return is_projected_in_metres(flat) and not is_web_mercator


def is_same_map(one: CRS, other: CRS, near: Array | None = None) -> bool:
    """Whether x and y mean the same in both. Points `near`, in `one`, settle which datum a CRS without any has."""
    if near is not None:
        with suppress(InputError):
            found = conversion(one, other, near)
            one, other = found.source, found.target
    return _is_same_definition(one, other)


def metric_crs(stated: CRS, some_point: Callable[[], Array], source: Path) -> str:
    """The stated one if it is a map in metres, else the UTM zone. Either keeps the datum of the heights."""
    if is_metric_map(stated) and height_unit_m(stated) in (None, 1):
        return survey_crs(stated.to_wkt())
    flat = stated.to_2d()
    if not is_metric_map(stated):
        longitude, latitude, _ = to_map(stated, _DEGREES, source, lambda _: None)(some_point()[None])[0]
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            raise InputError(f"The points of {source} have no place in {label(stated)}. Assign the right CRS to it.")
        flat = CRS(utm_crs(longitude, latitude))
    if vertical := vertical_part(stated):
        flat = CompoundCRS(f"{flat.name} + {CRS(vertical).name}", [flat, CRS(vertical)])
    return survey_crs(flat.to_wkt())


def to_map(
    stated: CRS, crs: str | None, source: Path, warn: Callable[[str], None], unit_m: float | None = None
) -> Callable[[Points], Points]:
    """Heights come out in metres and keep their datum. Without `unit_m` they are in the unit that `stated` gives
    them, or else in that of its map. A frame with no place on Earth is only scaled."""
    flat_m = stated.axis_info[0].unit_conversion_factor if stated.axis_info and not stated.is_geographic else 1.0
    up_m = unit_m or height_unit_m(stated) or flat_m
    if up_m != 1:
        warn(f"The heights in {source.name} are read as units of {up_m:.4f} m, and converted to metres.")
    if crs is None or not is_on_earth(stated):
        return lambda points: points * (flat_m, flat_m, up_m)
    if stated.is_geocentric:
        warn(f"{source.name} is in Earth-centred coordinates, so its heights are above the ellipsoid.")

    def mapped(points: Points) -> Points:
        if not len(points):
            return points
        if stated.is_geocentric:
            points = np.column_stack(_from_geocentric(stated, source).transform(*points.T))
        xy = conversion(_DEGREES if stated.is_geocentric else stated, crs, points, warn)(points)
        return np.column_stack([xy, points[:, 2] * (1 if stated.is_geocentric else up_m)])

    return mapped


@lru_cache(maxsize=16)
def _is_same_definition(one: CRS, other: CRS) -> bool:
    one, other = one.to_2d(), other.to_2d()
    return one.equals(other, ignore_axis_order=True) or (one.to_epsg() or -1) == other.to_epsg()


@lru_cache(maxsize=16)
def _parsed(text: str) -> CRS:
    """Thousands of tiles state the same."""
    return CRS.from_user_input(text)


@lru_cache(maxsize=4)
def _from_geocentric(crs: CRS, source: Path) -> Transformer:
    try:
        return Transformer.from_crs(crs, "EPSG:4979", always_xy=True)
    except ProjError:
        raise InputError(f"{source} is in {label(crs)}, which PROJ cannot convert. Export it in another.") from None
