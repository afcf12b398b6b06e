"""OpenDroneMap's gcp_list.txt: a CRS, then a line `x y z column row photo [name]` for each mark."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError

from ...geometry.cameras.control import ControlPoint
from ...spec.errors import InputError
from ..base.listing import first_few
from ..base.text import Line, Numbers, is_number, read_lines
from ..images.photo_names import NameIndex
from .crs_lines import crs_on
from .orientation import Warn

_COLUMNS = ("geo_x", "geo_y", "geo_z", "im_x", "im_y")
_CHECK_PREFIX = "CHK-"


@dataclass(frozen=True)
class Control:
    crs: str
    points: list[ControlPoint]


def read_control_points(path: Path, sizes: Mapping[str, tuple[int, int]], warn: Warn) -> Control:
    """`sizes` holds the photos by name. As in OpenDroneMap, lines with the same coordinates are one point."""
    lines = [line for line in read_lines(path) if line.text.strip(" \t,;") and not line.is_comment]
    if len(lines) < 2:
        raise InputError(f"{path} has no control points. It needs a CRS, and then a line for each mark in a photo.")
    crs, numbers, index = _crs(lines[0]), Numbers(), NameIndex(sizes)
    points: dict[bytes, ControlPoint] = {}
    unknown: dict[str, None] = {}
    for line in lines[1:]:
        cells = _cells(line)
        if cells[0].casefold() == _COLUMNS[0]:
            continue
        values = np.array(
            [
                np.nan if column == "geo_z" and cell.casefold() in ("nan", "") else numbers.read(cell, column, line)
                for column, cell in zip(_COLUMNS, cells)
            ]
        )
        photo, label = _photo_and_label(cells[5:], index, line)
        if photo is None:
            unknown[cells[5]] = None
            continue
        name = label or f"point {len(points) + 1}"
        point = ControlPoint(name, values[:3], {}, name.upper().startswith(_CHECK_PREFIX))
        point = points.setdefault(values[:3].tobytes(), point)
        pixel = values[3:] + 0.5  # OpenSfM puts the first pixel's centre at 0
        if (pixel < 0).any() or (values[3:] > sizes[photo]).any():
            raise line.error(
                f"the mark lies outside {photo}, which is {sizes[photo][0]} x {sizes[photo][1]} pixels. "
                "Mark the photos at this size, and as the camera stored them, not turned upright."
            )
        if np.linalg.norm(point.marks.setdefault(photo, pixel) - pixel) > 1:
            raise line.error(f"{point.name} is marked at two places in {photo}. Remove one.")
    if unknown:
        warn(f"{path} names photos that are not among the usable ones: {first_few(unknown)}. Their marks are left out.")
    return Control(crs, list(points.values()))


def _crs(line: Line) -> str:
    text = crs_on(line) or line.text.strip(" \t,;'\"")
    try:
        crs = CRS.from_user_input(text)
        if crs.is_projected or crs.is_geographic:
            # A PROJ string has no name, which is all that keeps it from matching its code.
            code = None if crs.is_bound else crs.to_epsg(min_confidence=70)
            return f"EPSG:{code}" if code and CRS(code).equals(crs, ignore_axis_order=True) else text
    except (CRSError, UnicodeError):
        pass
    raise line.error(
        f"{text[:60]!r} is no CRS. Start the file with one, such as EPSG:28992, WGS84 UTM 31N or a PROJ string."
    )


def _cells(line: Line) -> list[str]:
    """OpenDroneMap splits at white space. A spreadsheet may have put another mark between the cells."""
    for delimiter in ("\t", None, ";", ","):
        cells = line.cells(delimiter)
        placed = all(is_number(cell) or cell.casefold() in _COLUMNS for cell in cells[:2])
        if len(cells) > len(_COLUMNS) and placed and not cells[0].endswith(","):
            return cells
    raise line.error(f"this is not a mark. Write {' '.join(_COLUMNS)} image_name, and optionally the point's name.")


def _photo_and_label(cells: list[str], index: NameIndex, line: Line) -> tuple[str | None, str]:
    """A photo's name may hold spaces."""
    for count in range(len(cells), 0, -1):
        name = " ".join(cells[:count])
        found = index.matches(name) or index.matches(name.replace("%20", " "))
        if len(found) > 1:
            raise line.error(f"{name} may be any of {first_few(found)}. Write it with its folder.")
        if found:
            return found[0], "".join(cells[count : count + 1])
    return None, ""
