"""Pix4Dmapper's `params` folder.

`calibrated_camera_parameters.txt` has each photo's lens, rotation and shifted position. The position on the map
is in `calibrated_external_camera_parameters.txt`, or follows from `offset.xyz`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.text import Line, Numbers, first_text, is_number, read_lines
from .angles import rotation_from_opk
from .lenses import brown
from .map_frame import crs_beside
from .opk_table import ANGLES, read_tables
from .orientation import Orientation, Warn, checked_photos, report_left_out

_CAMERAS = "calibrated_camera_parameters.txt"
_EXTERNAL = "calibrated_external_camera_parameters.txt"
_OFFSET = "offset.xyz"
_HEADING = re.compile(r"filename\s+imagewidth\s+imageheight", re.IGNORECASE)
_NAME_AND_SIZE = re.compile(r"\s*(\S.*?)\s+([0-9]{1,9})\s+([0-9]{1,9})\s*")
_ROW_LENGTHS = (3, 3, 3, 3, 2, 3, 3, 3, 3)  # K, radial, tangential, position, rotation
_SAME_ROTATION = 1e-4
_SAME_PLACE_M = 0.01


def is_pix4d(start: str) -> bool:
    return _HEADING.search(start[:2000]) is not None


def pix4d_cameras_beside(path: Path) -> Path | None:
    """The file with the lenses that belongs to an external or offset file."""
    for ending in (_EXTERNAL, _OFFSET):
        if path.name.lower().endswith(ending):
            found = _beside(path, ending, _CAMERAS)
            return found if found and is_pix4d(first_text(found)) else None
    return None


def read_pix4d(path: Path, warn: Warn) -> Orientation:
    shifted = list(_views(path))
    external, offset = (_beside(path, _CAMERAS, ending) for ending in (_EXTERNAL, _OFFSET))
    if external is None and offset is None:
        raise InputError(f"{path} has shifted positions. Put the project's {_EXTERNAL} or {_OFFSET} beside it.")
    centres = _external_centres(external, shifted) if external else {}
    shifts = np.array([centre - shifted[index].centre for index, centre in centres.items()])
    if not len(shifts) and offset:
        shifts = _offset(offset)[None]
    # In files joined from several projects, each photo's shift is that of a project which is not named.
    if len(shifts) and np.ptp(shifts, axis=0).max() < _SAME_PLACE_M:
        centres = {index: centres.get(index, view.centre + shifts[0]) for index, view in enumerate(shifted)}
    placed: dict[str, View] = {}
    for index, centre in centres.items():
        placed.setdefault(shifted[index].name, replace(shifted[index], centre=centre))
    if len(placed) < len(centres) or (len(shifts) and np.ptp(shifts, axis=0).max() >= _SAME_PLACE_M):
        warn(f"{path} is joined from several projects, which may not fit together. A photo's first record is used.")
    lacking = dict.fromkeys(view.name for view in shifted if view.name not in placed)
    report_left_out(lacking, path, f"{external} has no matching record", warn)
    ids: dict[Camera, str] = {}
    photos = (Photo(view, ids.setdefault(view.camera, str(len(ids) + 1)), None, None) for view in placed.values())
    crs = crs_beside(path, _prefix(path, _CAMERAS) + "wkt.prj")
    return Orientation(checked_photos(photos, path, warn), crs=crs)


def _prefix(path: Path, ending: str) -> str:
    return path.name[: -len(ending)] if path.name.lower().endswith(ending) else ""


def _beside(path: Path, own_ending: str, ending: str) -> Path | None:
    wanted = (_prefix(path, own_ending) + ending).casefold()
    return next((entry for entry in sorted(path.parent.iterdir()) if entry.name.casefold() == wanted), None)


def _views(path: Path) -> Iterator[View]:
    lines, numbers = (line for line in read_lines(path) if line.text.strip() and not line.is_comment), Numbers()
    for line in lines:
        if re.search("fisheye|polynomial|affine", line.text, re.IGNORECASE) and not re.search("[0-9]{3}", line.text):
            raise line.error("these are fisheye cameras. Use Pix4D's undistorted images, with their own orientation.")
        if is_number(line.cells(None)[0]) and all(map(is_number, line.cells(None))):
            raise line.error("these numbers belong to no photo. Export the file again.")
        if not (named := _NAME_AND_SIZE.fullmatch(line.text)):
            continue
        rows = [_values(line, count, numbers) for count, line in zip(_ROW_LENGTHS, islice(lines, len(_ROW_LENGTHS)))]
        if len(rows) < len(_ROW_LENGTHS):
            raise line.error(f"the record of {named[1]} is cut short. Copy the file again.")
        (fx, _, cx), (_, fy, cy), _, radial, tangential, centre, *rotation = rows
        camera = brown((int(named[2]), int(named[3])), (fx, fy), (cx, cy), radial, tangential)
        yield View(named[1], camera, np.array(rotation), np.array(centre))


def _values(line: Line, count: int, numbers: Numbers) -> list[float]:
    words = line.cells(None)
    if len(words) != count:
        raise line.error(f"there are {len(words)} values, where a perspective camera has {count}. Export it again.")
    return [numbers.read(word, "a value", line) for word in words]


def _external_centres(path: Path, views: list[View]) -> dict[int, Array]:
    """By the index of the view that has the same name and rotation."""
    records: dict[str, list[tuple[Array, Array]]] = {}
    for row in read_tables(path).photos:
        if any(axis not in row.cells for axis in "XYZ"):
            raise row.header.line.error("the header lacks X, Y or Z. Export the file again.")
        pose = rotation_from_opk(*map(row.number, ANGLES)), np.array([row.number(axis) for axis in "XYZ"])
        records.setdefault(row.text("ImageId").casefold(), []).append(pose)
    return {
        index: centre
        for index, view in enumerate(views)
        for rotation, centre in reversed(records.get(view.name.casefold(), []))
        if np.abs(rotation - view.rotation).max() < _SAME_ROTATION
    }


def _offset(path: Path) -> Array:
    numbers = Numbers()
    rows = [(line, line.cells(None)) for line in read_lines(path) if not line.is_comment]
    found = {
        tuple(numbers.read(word, "the offset", line) for word in words[-3:])
        for line, words in rows
        if sum(map(is_number, words)) >= 3
    }
    if len(found) != 1:
        raise InputError(f"{path} should hold one offset, as X Y Z. Put the project's {_EXTERNAL} beside it.")
    return np.array(found.pop())
