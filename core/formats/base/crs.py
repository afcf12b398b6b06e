"""Coordinate reference systems, and every conversion between them. Easting comes first, whatever the authority says."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.database import get_units_map, query_crs_info
from pyproj.datadir import get_user_data_dir
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError
from pyproj.transformer import AreaOfInterest, TransformerGroup

from ...geometry.arrays import Array
from ...geometry.cameras.survey import has_scale
from ...spec.errors import InputError
from .datums import Degrees, degrees_outside, identified, identified_at, lacks_datum

_CURE = "Give a projected CRS in metres, such as EPSG:28992"
# Areas of use are strict, and national practice stretches a UTM zone over its neighbours.
_NEAR_DEG = 0.5
_FAR_DEG = (10.0, 2.0)  # of longitude, latitude
_LOCAL_FRAME_M = 5000.0
_ACCURATE_M = 0.25  # two pixels of an aerial photo
# EPSG gives no conversion of WGS 84 as better than this, since that name itself is no more exact.
_WGS_84_M = 1.0
_EAST_NORTH = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}
# Applied in this order, to a name in bare lower-case letters.
_UNIT_SPELLINGS = {"meter": "metre", "metres": "metre", "feet": "foot", "foot": "ft", "survey": "", "ftus": "usft"}
_UNIT_SPELLINGS |= {"international": "", "intl": ""}


@dataclass(frozen=True, eq=False)
class Conversion:
    """Of x and y from one CRS to another, around a place. Heights keep their datum: see `height_unit_m`."""

    source: CRS
    target: CRS
    place: Degrees
    _transformer: Transformer | None  # None between equals

    def __call__(self, xy: Array) -> Array:
        """Coordinates that have no place in the target become infinite."""
        if self._transformer is None:
            return xy[:, :2]
        return np.column_stack(self._transformer.transform(xy[:, 0], xy[:, 1]))

    @cached_property
    def accuracy_m(self) -> float | None:
        """As EPSG gives it. Infinite if the datums differ and PROJ shifts nothing; None if the shift gives none."""
        if self._transformer is None:
            return 0.0
        near = _to_degrees(self.source).transform(*self.place, direction="INVERSE")
        if not np.isfinite(self._transformer.transform(*near)).all():
            return None
        several = self._transformer.name == "unknown"  # of which PROJ picks one by the place
        used = self._transformer.get_last_used_operation() if several else self._transformer
        if "ballpark" in used.description.lower():
            return np.inf
        return used.accuracy if used.accuracy >= 0 else None

    @cached_property
    def doubt(self) -> str | None:
        """What the user should know if it is worse than a pixel or two, with the cure."""
        if self.accuracy_m is None or self.accuracy_m <= _ACCURATE_M:
            return None
        way = f"The conversion from {label(self.source)} to {label(self.target)}"
        if any(lacks_datum(crs) and not crs.is_bound for crs in (self.source, self.target)):
            return f"{way} may be hundreds of metres off, because a CRS has no datum. Give its EPSG code."
        finding = f"{way} is only good to about {self.accuracy_m:g} m"
        if np.isinf(self.accuracy_m):
            finding = f"{way} leaves out the shift between their datums, and may be metres off or more"
        if grids := self._missing_grids():
            return (
                f"{finding}, because PROJ lacks the grid {', '.join(grids)}. Download it from "
                f"https://cdn.proj.org into {get_user_data_dir()}, or give all data in one CRS."
            )
        in_wgs_84 = any(
            crs.datum and "World Geodetic System 1984" in crs.datum.name for crs in (self.source, self.target)
        )
        if in_wgs_84 and self.accuracy_m <= _WGS_84_M:
            return None
        return f"{finding}, and PROJ knows no better one. Give all data in one CRS to avoid it."

    def _missing_grids(self) -> list[str]:
        """Those of the first conversion that would be better."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of these grids
            group = TransformerGroup(self.source, self.target, area_of_interest=AreaOfInterest(*self.place * 2))
        better = (other for other in group.unavailable_operations if 0 <= other.accuracy < (self.accuracy_m or 0))
        return next(([grid.short_name for grid in other.grids if not grid.available] for other in better), [])


def conversion(
    source: str | CRS, target: str | CRS, near: Array, warn: Callable[[str], None] | None = None
) -> Conversion:
    """For coordinates around `near`, which is one point or many in `source`. `warn` is told of its doubt."""
    start, end = _horizontal(source), _horizontal(target)
    if start.equals(end):
        return Conversion(start, end, (0.0, 0.0), None)
    points = np.atleast_2d(near)[:, :2]
    points = points[np.isfinite(points).all(axis=1)]
    try:
        place = _to_degrees(start).transform(*np.median(points, axis=0)) if len(points) else (np.nan, np.nan)
        is_placed = bool((np.abs(place) <= (360, 90)).all())
        found = _conversion(
            start, end, (round((place[0] + 180) % 360 - 180, 2), round(place[1], 2)) if is_placed else (0, 0)
        )
    except ProjError:
        if not has_scale(end.name):
            raise InputError(
                f"The survey has no scale and no place on the map, so a layer in {label(start)} cannot "
                "be laid over it. Orient its photos with control points, or draw the layer over its tie points."
            ) from None
        raise InputError(
            f"No transformation leads from {label(start)} to {label(end)}. Assign the right CRS to the layer."
        ) from None
    if warn and is_placed and found.doubt:
        warn(found.doubt)
    return found


def reprojected(geometries: Array, source: str, target: str, warn: Callable[[str], None] | None = None) -> Array:
    """2D geometries in another CRS. Coordinates that have no place in it become infinite."""
    if _horizontal(source).equals(_horizontal(target)):
        return geometries
    return shapely.transform(geometries, lambda xy: conversion(source, target, xy, warn)(xy))


def height_unit_m(crs: str | CRS | None, named: str | None = None) -> float | None:
    """Metres upwards in a unit of height: the `named` one, else that of the CRS's heights. None if neither says."""
    axes = CRS.from_user_input(crs).axis_info if crs else []
    vertical = next((axis for axis in axes if axis.direction in ("up", "down")), None)
    unit = length_unit_m(named or "") or (vertical.unit_conversion_factor if vertical else None)
    return -unit if unit and vertical and vertical.direction == "down" else unit


def length_unit_m(name: str) -> float | None:
    """Of any that PROJ knows, as GDAL, Esri or a person spells it: `US survey foot`, `Foot_US`, `meters`."""
    return _length_units().get(_unit_key(name))


def vertical_part(crs: str | CRS | None) -> str | None:
    """What the heights are measured from, as a vertical CRS that counts upwards in metres. None if it does not say."""
    system = CRS.from_user_input(crs) if crs else None
    parts = [identified(part) for part in system.sub_crs_list or [system]] if system else []
    vertical = next((part for part in parts if part.is_vertical), None)
    if vertical is not None and height_unit_m(vertical) != 1:
        systems = (CRS.from_epsg(entry.code) for entry in query_crs_info("EPSG", PJType.VERTICAL_CRS))
        datum = vertical.datum
        vertical = next((other for other in systems if other.datum == datum and height_unit_m(other) == 1), None)
    return None if vertical is None else _code(vertical) or vertical.to_wkt()


def azimuth_deg(direction: Array | tuple[float, ...], crs: str | None) -> Array:
    """Clockwise from grid north, 0 to 360, of one direction or many. A map's x and y may grow west and south."""
    east_north = np.asarray(direction, float)[..., :2] @ _east_north_of_axes(crs)
    return np.degrees(np.arctan2(east_north[..., 0], east_north[..., 1])) % 360


def is_mirrored(crs: str | CRS) -> bool:
    """Whether x, y and up are left-handed, as with x to the south and y to the west."""
    return bool(np.linalg.det(_east_north_of_axes(crs)) < 0)


def survey_crs(text: str) -> str:
    """The authority code if there is one, else WKT. Refuses all but projected systems in metres."""
    try:
        crs = identified(CRS.from_user_input(text.strip()))
    except (CRSError, UnicodeError):
        raise InputError(f"The CRS {text[:80]!r} is unknown. {_CURE}.") from None
    convert = f"{_CURE}, and convert the orientation if it is not in one."
    if not crs.is_projected:
        kind = "geographic, in degrees" if crs.is_geographic else "not a map projection"
        raise InputError(f"The CRS {label(crs)} is {kind}. {convert}")
    for axis in crs.axis_info:
        if axis.unit_conversion_factor != 1:
            raise InputError(f"The unit of the CRS {label(crs)} is the {axis.unit_name}. {convert}")
    return _code(crs) or crs.to_wkt()


def is_same_survey_crs(one: str, other: str) -> bool:
    """One system may be stored as WKT in one place and as its code in another. The heights' datum counts too."""
    try:
        return one == other or CRS(survey_crs(one)).equals(CRS(survey_crs(other)))
    except InputError:  # a local frame, which only its text tells from another
        return False


def check_positions(xy: Array, crs: str, warn: Callable[[str], None]) -> None:
    """Refuse camera positions that cannot be in `crs`, and warn of those that are unlikely to be."""
    system = _horizontal(crs)
    if is_mirrored(system):
        axes = " and ".join(axis.direction for axis in system.axis_info)
        warn(
            f"X and Y of {label(system)} grow to the {axes}, which mirrors the map, and no camera's rotation does "
            "that. Give the orientation in the form of this CRS that counts east and north."
        )
    if system.area_of_use is None:
        return
    middle = np.median(xy, axis=0)
    outside = _degrees_outside(middle, system)
    where = f"The cameras are around ({middle[0]:.0f}, {middle[1]:.0f}), outside the area of {label(system)}."
    if outside.any():
        refuse_local_frame(xy)
    if outside.max() <= _NEAR_DEG:
        return
    cure = "The CRS is probably wrong: give the one that the orientation is in."
    if not _degrees_outside(middle[::-1], system).any():
        cure = "Either the CRS is wrong, or X and Y are swapped: easting must come first."
    if (outside > _FAR_DEG).any():
        raise InputError(f"{where} {cure}")
    warn(f"{where} {cure}")


def refuse_local_frame(xy: Array) -> None:
    middle = np.median(xy, axis=0)
    if np.abs(middle).max() < _LOCAL_FRAME_M:
        raise InputError(
            f"The cameras are around ({middle[0]:.0f}, {middle[1]:.0f}), so they seem to be in a local frame without "
            "a CRS, or in degrees. Georeference them in the program that oriented them (in COLMAP: model_aligner), "
            "and export them in a projected CRS."
        )


def is_defined(crs: str | None) -> bool:
    """False also for the stand-ins that a GeoPackage gives a layer without a CRS."""
    if not crs:
        return False
    system = _horizontal(crs)
    return not system.is_engineering and not system.name.lower().startswith("undefined")


def is_geographic(crs: str) -> bool:
    return _horizontal(crs).is_geographic


def is_in_feet(crs: str) -> bool:
    return any("foot" in axis.unit_name for axis in CRS.from_user_input(crs).axis_info)


@lru_cache(maxsize=16)
def _horizontal(crs: str | CRS) -> CRS:
    return identified(CRS.from_user_input(crs).to_2d())


@lru_cache(maxsize=16)
def _to_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)


@lru_cache(maxsize=64)
def _conversion(source: CRS, target: CRS, place: Degrees) -> Conversion:
    source = identified_at(source, place, target)
    target = identified_at(target, place, source)
    return Conversion(source, target, place, None if source.equals(target) else _transformer(source, target))


@lru_cache(maxsize=16)
def _transformer(source: CRS, target: CRS) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def _east_north_of_axes(crs: str | CRS | None) -> Array:
    """A row for x and one for y. A polar map names one direction for both, and has grid north along y."""
    directions = tuple(axis.direction for axis in _horizontal(crs).axis_info) if crs else ()
    axes = np.array([_EAST_NORTH.get(direction, (0, 0)) for direction in directions], float)
    is_plain = len(axes) != 2 or directions == ("north", "east") or not np.linalg.det(axes)
    return np.eye(2) if is_plain else axes


@lru_cache(maxsize=1)
def _length_units() -> dict[str, float]:
    units = get_units_map(category="linear").values()
    return {_unit_key(name): unit.conv_factor for unit in units for name in (unit.name, unit.proj_short_name) if name}


def _unit_key(name: str) -> str:
    key = re.sub(r"[^a-z0-9]", "", name.lower())
    for spelling, usual in _UNIT_SPELLINGS.items():
        key = key.replace(spelling, usual)
    return key


def _code(crs: CRS) -> str | None:
    authority = crs.to_authority(min_confidence=90)
    return ":".join(authority) if authority else None


def label(crs: CRS) -> str:
    code = _code(crs)
    return f"{code} ({crs.name})" if code else repr(crs.name)


def _degrees_outside(xy: Array, crs: CRS) -> Array:
    try:
        return degrees_outside(_to_degrees(crs).transform(*xy.tolist()), crs)
    except ProjError:  # PROJ lacks a few of EPSG's projections
        return np.zeros(2)
