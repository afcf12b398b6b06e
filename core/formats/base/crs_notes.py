"""A CRS as meshes, clouds and orientations all give it: in a .prj beside them, or as a UTM zone."""

from __future__ import annotations

import re
from pathlib import Path

_UTM = re.compile(r"WGS\s*84[\s/]+UTM\s*(?:zone\s*)?([1-9]|0[1-9]|[1-5][0-9]|60)\s*([NS])", re.IGNORECASE)


def prj_beside(path: Path) -> Path | None:
    """The .prj of the same name, unless it belongs to a shapefile of that name, which may be in another CRS."""
    if any(path.with_suffix(suffix).is_file() for suffix in (".shp", ".SHP")):
        return None
    return next(filter(Path.is_file, map(path.with_suffix, (".prj", ".PRJ"))), None)


def named_utm_crs(text: str) -> str | None:
    """The code, if the text is a name such as OpenDroneMap's `WGS84 UTM 31N`."""
    zone = _UTM.fullmatch(text)
    return _utm_code(int(zone[1]), zone[2].upper() == "N") if zone else None


def utm_crs(longitude: float, latitude: float) -> str:
    return _utm_code(int((longitude + 180) // 6) % 60 + 1, latitude >= 0)


def _utm_code(zone: int, is_north: bool) -> str:
    return f"EPSG:{(32600 if is_north else 32700) + zone}"
