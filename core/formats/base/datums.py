"""Which of EPSG's systems a CRS without a datum is. A PROJ string names only an ellipsoid."""

from __future__ import annotations

import re
import warnings
from functools import lru_cache

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.crs import BoundCRS
from pyproj.crs.coordinate_operation import ToWGS84Transformation
from pyproj.exceptions import ProjError

Degrees = tuple[float, float]  # longitude and latitude

_NO_DATUM = re.compile(r"unknown|unnamed|not.specified", re.IGNORECASE)
_SAME_PROJECTION = 70  # PROJ's confidence in a match of all but the names
_GLOBAL_ELLIPSOID_M = 6378137.0  # the major semi-axis of GRS 80 and WGS 84, whose datums are centred on the Earth
_SAME_DATUM_M = 3.0  # as far as the published shifts of one datum lie apart


def lacks_datum(crs: CRS) -> bool:
    system = _unbound(crs)
    return (system.is_projected or system.is_geographic) and bool(system.datum and _NO_DATUM.search(system.datum.name))


def identified(crs: CRS) -> CRS:
    """EPSG's own definition where only one datum fits, since that knows the way to other datums. Else `crs`."""
    if not lacks_datum(crs):
        return _unbound(crs) if crs.is_bound and _unbound(crs).to_authority() else crs
    matches = _matches(crs) if len(crs.axis_info) == 2 else ()
    return matches[0] if len({match.datum.name for match in matches if match.datum}) == 1 else crs


def identified_at(crs: CRS, place: Degrees, other: CRS) -> CRS:
    """Among several datums that fit: that of `other`, or else any of those in use at `place`, if they agree."""
    if not lacks_datum(crs):
        return crs
    if other in _matches(crs):
        return other
    if crs.is_bound:
        return crs
    in_use = [match for match in _matches(crs) if not degrees_outside(place, match).any()]
    if in_use and all(_agree(in_use[0], match, place) for match in in_use[1:]):
        return in_use[0]
    if crs.ellipsoid and crs.ellipsoid.semi_major_metre == _GLOBAL_ELLIPSOID_M:
        return CRS(BoundCRS(crs, "EPSG:4326", ToWGS84Transformation(crs.geodetic_crs)))
    return crs


def degrees_outside(place: Degrees, crs: CRS) -> np.ndarray:
    """How far a place lies outside the area of use, in longitude and in latitude."""
    if not np.isfinite(place).all():
        return np.full(2, np.inf)
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    half_width = (east - west if east > west else east - west + 360) / 2  # it may span the date line
    from_middle = abs((place[0] - west - half_width + 180) % 360 - 180)
    return np.maximum([from_middle - half_width, max(south - place[1], place[1] - north)], 0)


def _unbound(crs: CRS) -> CRS:
    return crs.source_crs if crs.is_bound and crs.source_crs else crs


@lru_cache(maxsize=16)
def _matches(crs: CRS) -> tuple[CRS, ...]:
    """A CRS with a shift of its own, `+towgs84`, matches only those that have much the same shift."""
    if not crs.is_projected:
        return ()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that a PROJ string drops the names, which is the aim
            nameless = CRS(_unbound(crs).to_proj4())
    except ProjError:
        return ()
    found = [CRS.from_epsg(match.code) for match in nameless.list_authority("EPSG", _SAME_PROJECTION)]
    found = [match for match in found if match.area_of_use and not match.is_deprecated and not lacks_datum(match)]
    return tuple(match for match in found if not crs.is_bound or _agree(crs, match, _middle(match)))


def _middle(crs: CRS) -> Degrees:
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (0, 0, 0, 0)
    return (west + east + (360 if east < west else 0)) / 2, (south + north) / 2


def _agree(one: CRS, other: CRS, place: Degrees) -> bool:
    """Whether the same coordinates are the same place in both."""
    try:
        coordinates = Transformer.from_crs("EPSG:4326", one, always_xy=True).transform(*place)
        back = Transformer.from_crs(other, "EPSG:4326", always_xy=True).transform(*coordinates)
    except ProjError:
        return False
    return bool(Geod(ellps="WGS84").inv(*place, *back)[2] < _SAME_DATUM_M)
