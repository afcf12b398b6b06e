"""Calibrations for a table of photos: from a camera table, or IGN's, OpenSfM's or Metashape's camera file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...geometry.cameras.camera import Camera
from ...spec.errors import InputError
from ..base.documents import read_xml, well_formed
from ..base.table import Row
from ..base.text import Line, Numbers, first_text, read_lines
from .lenses import from_millimetres
from .metashape import metashape_cameras
from .opensfm import opensfm_cameras
from .opk_table import by_id, read_tables
from .orientation import Warn, is_real_lens

_IGN_KEYS = ("width", "height", "focal", "ppax", "ppay")
_IGN_LINE = re.compile(r"\s*(\w+)\s*=\s*(.*?)\s*")
_SUFFIXES = (".txt", ".csv", ".tsv", ".cam", ".json", ".xml")
_LARGEST_UNASKED = 32 << 20


@dataclass(frozen=True)
class Calibration:
    camera: Camera
    pixel_size_mm: float | None = None


def read_cameras(path: Path, warn: Warn) -> dict[str, Calibration]:
    """By camera id, from a file or from all camera files in a folder."""
    found = cameras_in(path, warn) if path.is_dir() else _cameras_of(path, warn)
    if not found:
        raise InputError(
            f"{path} describes no camera. Give a table with the header CameraId, PixelSize [µm], Width [px], "
            "Height [px], Focal [mm], PPX [mm], PPY [mm], or a camera file of IGN, OpenSfM or Metashape."
        )
    return found


def cameras_in(folder: Path, warn: Warn) -> dict[str, Calibration]:
    """Of every file in it that reads as a camera file. An id that two files disagree on is left out."""
    found: dict[str, set[Calibration]] = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in _SUFFIXES and path.is_file() and path.stat().st_size < _LARGEST_UNASKED:
            with suppress(InputError):
                for name, calibration in _cameras_of(path, warn).items():
                    found.setdefault(name, set()).add(calibration)
    return {name: values.pop() for name, values in found.items() if len(values) == 1}


def table_cameras(rows: Sequence[Row]) -> dict[str, Calibration]:
    if len(rows) > 1 and "CameraId" not in rows[0].cells:
        raise rows[0].header.line.error("the header has no column CameraId, to tell the cameras apart. Add it.")
    return {name: _table_camera(row) for name, row in by_id(rows, "CameraId").items()}


def _cameras_of(path: Path, warn: Warn) -> dict[str, Calibration]:
    start = first_text(path)
    if start.startswith("<"):
        with well_formed(path, "a Metashape calibration"):
            cameras = metashape_cameras(read_xml(path), path, warn)
    elif start.startswith(("{", "[")) and re.match(r'[\[\s]*\{\s*"', start):
        cameras = opensfm_cameras(path)
    elif re.search(r"(?i)\bppa[xy]\s*=", start):
        cameras = _ign_camera(path)
    else:
        return table_cameras(read_tables(path).cameras)
    for name, camera in cameras.items():
        if not is_real_lens(camera):
            raise InputError(f"{path}: {name} is not a real camera. Check its size, and the unit of its focal length.")
    return {name: Calibration(camera) for name, camera in cameras.items()}


def _table_camera(row: Row) -> Calibration:
    for name in ("PixelSize", "Width", "Height", "Focal"):
        if row.number(name) <= 0:
            raise row.line.error(f"{name} is {row.text(name)}. It must be more than zero.")
    size, pixel_mm = (row.whole("Width"), row.whole("Height")), row.number("PixelSize")
    camera = from_millimetres(size, pixel_mm, row.number("Focal"), row.number("PPX"), row.number("PPY"))
    if not is_real_lens(camera):
        raise row.line.error(
            f"a focal length of {row.number('Focal'):g} mm on a sensor {size[0] * pixel_mm:g} mm wide is not "
            "a real camera. Check the units of PixelSize and Focal in the header."
        )
    return Calibration(camera, pixel_mm)


def _ign_camera(path: Path) -> dict[str, Camera]:
    """Lines of `key = value`, all in pixels, with the principal point from the top left corner."""
    entries: dict[str, tuple[str, Line]] = {}
    for line in read_lines(path):
        if match := _IGN_LINE.fullmatch(line.text):
            key = match[1].casefold()
            if entries.setdefault(key, (match[2], line))[0] != match[2] and key in _IGN_KEYS:
                raise line.error(f"{key} is given twice. Put each camera in a file of its own.")
    if lacking := [key for key in _IGN_KEYS if key not in entries]:
        raise InputError(f"{path} lacks {', '.join(lacking)}. Add a line such as `{lacking[0]} = 1234`, in pixels.")
    numbers = Numbers()
    width, height = (numbers.read_whole(entries[key][0], key, entries[key][1]) for key in _IGN_KEYS[:2])
    focal, cx, cy = (numbers.read(entries[key][0], key, entries[key][1]) for key in _IGN_KEYS[2:])
    return {entries["name"][0] if "name" in entries else path.stem: Camera.pinhole(width, height, focal, cx, cy)}
