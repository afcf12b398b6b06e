"""The names that vector files give their CRS, also those that neither GDAL nor PROJ knows."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError

from ....geometry.arrays import Array
from ...base.crs import conversion
from ...base.datums import degrees_outside

_GERMAN = re.compile(r"urn:adv:crs:(?:ETRS89_UTM(3[123])|DE_DHDN_3GK([2-5]))(?![0-9])", re.IGNORECASE)
_FIRST_CODE = re.compile(r"(?:EPSG(?:\.xml#|/[\d.]+/|:[\d.]*:|:)|^)(\d{4,6})(?![\d.])", re.IGNORECASE)
_AUTHORITY_ORDER = re.compile(r"urn:(x-)?ogc:|https?://www\.opengis\.net/def/", re.IGNORECASE)


@lru_cache(maxsize=32)
def named_crs(name: str) -> CRS | None:
    """None if the name is unknown. Of a compound name whose heights are unknown, the map."""
    if german := _GERMAN.match(name):
        return CRS.from_epsg(25800 + int(german[1]) if german[1] else 31464 + int(german[2]))
    if name == "osgb:BNG":
        return CRS.from_epsg(27700)
    code = _FIRST_CODE.search(name)
    # PROJ takes any other word for part of a name, and finds some CRS for most.
    spellings = [name.replace("https://", "http://")] if re.search(r"[:\[+]", name) else []
    for spelling in [*spellings, *([f"EPSG:{code[1]}"] if code else [])]:
        try:
            crs = CRS.from_user_input(spelling)
        except (ProjError, ValueError):
            continue
        if crs.is_projected or crs.is_geographic:
            return crs
    return None


def unknown_crs(name: str) -> str:
    return f"names the CRS {name[:80]!r}, which is unknown"


def is_northing_first(name: str, crs: CRS, xy: Array) -> bool:
    """GML keeps the authority's order under a URN or URL. Many writers do not, so the CRS's area has the last word."""
    if [axis.direction for axis in crs.axis_info[:2]] != ["north", "east"] or not len(xy):
        return False
    by_name, middle = _AUTHORITY_ORDER.match(name) is not None, np.median(xy, axis=0, keepdims=True)

    def fits(swapped: bool) -> bool:
        place = middle[:, ::-1] if swapped else middle
        degrees = conversion(crs, "EPSG:4326", place)(place)[0]
        return bool(degrees_outside((degrees[0], degrees[1]), crs).max() < 1)

    return by_name if fits(by_name) or not fits(not by_name) else not by_name
