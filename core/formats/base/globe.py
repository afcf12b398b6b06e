"""From map coordinates to the globe. Its heights are above the ellipsoid, which sea level is up to 100 m from."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from pyproj import CRS, Transformer
from pyproj.crs import CompoundCRS
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError
from pyproj.transformer import TransformerGroup

from ...geometry.arrays import Array, Points
from ...geometry.cameras.survey import has_scale
from ...spec.errors import InputError
from ...spec.results.exporting import Heights
from .crs import conversion
from .datums import identified

_WORLD_DATUMS = ("EPSG:3855", "EPSG:5773")  # EGM2008 and EGM96
Offset = Callable[[float, float], float]  # of longitude and latitude; not finite outside a grid


@dataclass(frozen=True)
class Globe:
    """`height_source` says in words where the offsets come from, and `doubts` what had to be assumed."""

    crs: str
    to_degrees: Transformer
    offset: Offset
    height_source: str
    doubts: tuple[str, ...]

    def height_offset_m(self, point: Array) -> float:
        """What makes a height of the map at this point an ellipsoidal one."""
        offset = self.offset(*self.to_degrees.transform(point[0], point[1]))
        if not np.isfinite(offset):
            raise InputError(
                f"({point[0]:.0f}, {point[1]:.0f}) lies outside {self.height_source}. "
                "Give another --geoid-grid, or --height-offset."
            )
        return float(offset)

    def geocentric(self, points: Points) -> Points:
        """For points close together, such as one building's: they share one offset."""
        heights = points[:, 2] + self.height_offset_m(points[0])
        return np.column_stack(_to_geocentric().transform(*self.to_degrees.transform(*points[:, :2].T), heights))

    def frame_at(self, point: Array) -> Array:
        """geocentric_from_local, 4 x 4, of the east-north-up frame at a point of the map."""
        longitude, latitude = np.radians(self.to_degrees.transform(point[0], point[1]))
        east = np.array([-np.sin(longitude), np.cos(longitude), 0])
        up = np.array([np.cos(longitude) * np.cos(latitude), np.sin(longitude) * np.cos(latitude), np.sin(latitude)])
        frame = np.eye(4)
        frame[:3] = np.column_stack([east, np.cross(up, east), up, self.geocentric(point[None])[0]])
        return frame


def globe_for(crs: str, heights: Heights, near: Array) -> Globe:
    """Raises InputError if nothing tells how high the map's zero lies above the ellipsoid."""
    if not has_scale(crs):
        raise InputError("The survey has no scale and no place on the globe. Orient its photos with control points.")
    system = CRS.from_user_input(crs)
    to_wgs_84 = conversion(system, "EPSG:4326", near)
    flat, doubts = to_wgs_84.source, [to_wgs_84.doubt] if to_wgs_84.doubt else []
    to_degrees = Transformer.from_crs(flat, "EPSG:4326", always_xy=True)
    place = to_degrees.transform(near[0], near[1])
    if not np.isfinite(place).all():
        raise InputError(f"({near[0]:.0f}, {near[1]:.0f}) has no place on the globe in {flat.name}. Check the CRS.")

    if (given := heights.height_offset) is not None:
        if heights.geoid_grid:
            raise InputError("Both --height-offset and --geoid-grid are given. Give one of them.")
        return Globe(crs, to_degrees, lambda *_: given, "the given offset", tuple(doubts))
    if heights.geoid_grid:
        path = Path(heights.geoid_grid)
        return Globe(crs, to_degrees, _grid_offset(path), f"the geoid grid {path.name}", tuple(doubts))
    if len(system.axis_info) == 3 and not system.is_compound and not heights.vertical_crs:
        lift = Transformer.from_crs(system, "EPSG:4979", always_xy=True).transform(near[0], near[1], 0)[2]
        return Globe(crs, to_degrees, lambda *_: lift, "the CRS, whose heights are ellipsoidal", tuple(doubts))

    known, missing = vertical_crs(crs, heights.vertical_crs), list[str]()
    for datum in [*([known] if known else _national_datums(flat)), *map(CRS, _WORLD_DATUMS)]:
        if offset := _datum_offset(datum, place, missing):
            if known is None:
                doubts.append(
                    f"The survey's CRS does not say what its heights are measured from, so they are taken as "
                    f"{datum.name}. If they are ellipsoidal, give --height-offset 0."
                )
            elif datum != known:
                doubts.append(f"PROJ has no grid for {known.name}. That of {datum.name} may be a few metres off.")
            return Globe(crs, to_degrees, offset, f"PROJ's grid for {datum.name}", tuple(doubts))
    grid = f" ({missing[0]} would do)" if missing else ""
    raise InputError(
        f"3D Tiles need heights above the ellipsoid, and PROJ has no geoid grid for this place{grid}. Without one "
        "the buildings would stand tens of metres too high or low. Give --geoid-grid FILE, or --height-offset: "
        "about 43 for NAP, and 0 if the survey's heights are ellipsoidal."
    )


def vertical_crs(crs: str, given: str | None) -> CRS | None:
    """The given one, else the vertical part of a compound `crs`."""
    try:
        system = CRS.from_user_input(given.strip() if given else crs)
    except CRSError:
        raise InputError(f"The vertical CRS {given!r} is unknown. Give a code, such as EPSG:5709 for NAP.") from None
    vertical = next((part for part in system.sub_crs_list or [system] if part.is_vertical), None)
    if given and vertical is None:
        raise InputError(f"{given} ({system.name}) is not a vertical CRS. Give one such as EPSG:5709 for NAP.")
    if vertical and (vertical.axis_info[0].unit_conversion_factor != 1 or vertical.axis_info[0].direction != "up"):
        raise InputError(f"{vertical.name} does not count upwards in metres, as a survey does. Give one that does.")
    return vertical


def epsg_code(crs: str, given_vertical: str | None) -> int | None:
    """That of the CRS with its heights if there is one, else that of the map alone."""
    flat, vertical = identified(CRS.from_user_input(crs).to_2d()), vertical_crs(crs, given_vertical)
    compound = (
        next((compound for compound in _compounds(flat) if compound.sub_crs_list[1] == vertical), flat)
        if vertical
        else flat
    )
    return compound.to_epsg()


@lru_cache(maxsize=1)
def _to_geocentric() -> Transformer:
    return Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)


def _compounds(flat: CRS) -> list[CRS]:
    """Those that EPSG makes of this map and a vertical CRS."""
    entries = query_crs_info("EPSG", PJType.COMPOUND_CRS)
    return [CRS.from_epsg(entry.code) for entry in entries if entry.name.startswith(f"{flat.name} + ")]


def _national_datums(flat: CRS) -> list[CRS]:
    """The vertical CRS that goes with this map, if there is but one."""
    compounds = _compounds(flat)
    return [compounds[0].sub_crs_list[1]] if len(compounds) == 1 else []


def _datum_offset(datum: CRS, place: tuple[float, float], missing: list[str]) -> Offset | None:
    """Never PROJ's ballpark, which leaves heights as they are. The grids that it lacks are added to `missing`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the missing grids
        source = CompoundCRS("", [CRS("EPSG:4326"), datum])
        group = TransformerGroup(source, "EPSG:4979", always_xy=True, allow_ballpark=False)
    missing += [
        grid.short_name
        for unavailable_operation in group.unavailable_operations
        for grid in unavailable_operation.grids
        if not grid.available
    ]
    offsets = (_offset_by(transformer) for transformer in group.transformers if "grid" in transformer.definition)
    return next((offset for offset in offsets if np.isfinite(offset(*place))), None)


def _grid_offset(path: Path) -> Offset:
    if not path.is_file():
        raise InputError(f"The geoid grid {path} is not a file. Check the path.")
    name = str(path.resolve())
    if "," in name:
        raise InputError(f"PROJ cannot open {path}, because its path holds a comma. Rename or move it.")
    quoted = name.replace('"', '""')
    try:
        return _offset_by(Transformer.from_pipeline(f'+proj=vgridshift +grids="{quoted}" +multiplier=1'))
    except ProjError:
        raise InputError(f"{path} is not a geoid grid that PROJ reads. Give a GeoTIFF or GTX file of PROJ's.") from None


def _offset_by(transformer: Transformer) -> Offset:
    return lambda longitude, latitude: transformer.transform(longitude, latitude, 0.0)[2]
