"""The CRS that a text file states on a line of its own."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from pyproj import CRS
from pyproj.crs import CompoundCRS

from ...spec.errors import InputError
from ..base.crs_notes import named_utm_crs
from ..base.text import Line
from .map_frame import stated_crs
from .orientation import Warn

_LABEL = r"(?:(?:horizontal|vertical|height)[ _])?(?:coordinate[ _]?(?:reference[ _])?system|[cs]rs|projection|datum)"
_LEAD_IN = re.compile(rf"[#/*%\s\"']*({_LABEL}[\s:=;,\"]+)?", re.IGNORECASE)
_CODE = re.compile(r"(EPSG|ESRI)[\s:=;,]+([0-9]{4,6})(?:\+(?:EPSG:)?([0-9]{4,6}))?\b", re.IGNORECASE)
_WKT_OR_PROJ = re.compile(r"\+(proj|init)=|[A-Z_]{3,14}(CS|CRS)\s*\[")
_LONGEST = 20_000


def crs_on(line: Line) -> str | None:
    """The definition, if the line is one: a code, WKT, a PROJ string or `WGS84 UTM 31N`, perhaps after a label."""
    lead_in = _LEAD_IN.match(line.text[:_LONGEST])
    text = line.text[lead_in.end() if lead_in else 0 : _LONGEST].rstrip(" \t,;'\"")
    if is_definition(text):
        return text.replace('""', '"') if re.match(r'\w+\[""\w', text) else text  # as a spreadsheet quotes it
    if zone := named_utm_crs(text):
        return zone
    code = _CODE.search(text) if lead_in and lead_in[1] else _CODE.match(text)  # after a label, a name may come first
    return f"{code[1].upper()}:{code[2]}" + (f"+{code[3]}" if code[3] else "") if code else None


def is_definition(text: str) -> bool:
    """WKT or a PROJ string, as against a code."""
    return _WKT_OR_PROJ.match(text) is not None


def crs_in_titles(path: Path, titles: Iterable[Line], warn: Warn) -> str | None:
    """WKT. The map and the heights may each have a line."""
    maps: list[CRS] = []
    heights: list[CRS] = []
    for line in titles:
        if (definition := crs_on(line)) is None:
            continue
        try:
            wkt = stated_crs(definition, line.path)
        except InputError:
            warn(f"{line.path}, line {line.number}: this CRS is unknown, and is passed over.")
            continue
        system = CRS(wkt or definition)
        if wkt or system.is_vertical:
            (maps if wkt else heights).append(system)
    maps = [system for system in maps if system.is_projected] or maps  # another line may name the map's datum
    if any(system != maps[0] for system in maps):
        warn(f"{path} names several CRSs above its photos. None of them is used.")
        return None
    if maps and heights and len(maps[0].axis_info) == 2:
        return CompoundCRS(f"{maps[0].name} + {heights[0].name}", [maps[0], heights[0]]).to_wkt()
    return maps[0].to_wkt() if maps else None
