"""The tables of a text orientation: cameras, and photos with omega, phi and kappa."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.table import METRES, Column, Header, Row, holds_values
from ..base.text import Line, first_text, read_lines
from .crs_lines import crs_on, is_definition
from .orientation import Warn

ANGLES = ("Omega", "Phi", "Kappa")

_MM = {"mm": 1.0, "um": 1e-3, "micron": 1e-3, "microns": 1e-3, "cm": 10.0, "m": 1e3}
_PIXELS = dict.fromkeys(("px", "pix", "pixel", "pixels"), 1.0)
_DEGREES = {
    **dict.fromkeys(("deg", "degree", "degrees", "°"), 1.0),
    **dict.fromkeys(("gon", "gons", "grad", "grads"), 0.9),
    **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
}
_CAMERA_ID = Column("CameraId", ("CameraName", "Camera", "Cam", "CamId", "Sensor", "SensorId", "C"), optional=True)
_CAMERA_COLUMNS = (
    Column("CameraId", (*_CAMERA_ID.synonyms, "Name", "Id"), optional=True),
    Column("PixelSize", ("PixelPitch",), {"um": 1e-3, **_MM}),
    Column("Width", ("Columns", "Cols", "ImageWidth"), _PIXELS),
    Column("Height", ("Rows", "ImageHeight"), _PIXELS),
    Column("Focal", ("FocalLength", "F"), _MM),
    Column("PPX", ("PPAX", "X0", "XP"), _MM),
    Column("PPY", ("PPAY", "Y0", "YP"), _MM),
)
_NAMES = (
    "FileName",
    "ImageName",
    "PhotoName",
    "ImageFile",
    "PhotoFile",
    "Image",
    "Photo",
    "File",
    "PhotoId",
    "Label",
    "Name",
)
POSITION_COLUMNS = (
    Column("ImageId", (*_NAMES, "Nom", "Naam", "Foto", "Fotonaam", "Bild", "Frame", "Id", "N")),
    Column("X", ("Easting", "East", "X0", "X/Easting", "X/Longitude", "E"), METRES),
    Column("Y", ("Northing", "North", "Y0", "Y/Northing", "Y/Latitude", "N"), METRES),
    Column("Z", ("Z0", "Z/Altitude", "Altitude", "Alt", "Elevation", "Height", "H"), METRES),
)
_PHOTO_COLUMNS = (
    POSITION_COLUMNS[0],
    *(
        Column(position_column.name, position_column.synonyms, position_column.units, optional=True)
        for position_column in POSITION_COLUMNS[1:]
    ),
    *(Column(name, letters, _DEGREES) for name, letters in zip(ANGLES, (("O", "ω", "W"), ("P", "φ"), ("K", "κ")))),
    _CAMERA_ID,
)
_ATTITUDE = re.compile(r"(?<![a-z])(yaw|heading|pitch|roll)", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"\b(deg|degrees|gons?|rad|radians?|(?<=[\[(])grad)\b", re.IGNORECASE)
_MIN_VALUES = 6
_LINES_SEARCHED = 100


@dataclass(frozen=True)
class Tables:
    path: Path
    cameras: list[Row] = field(default_factory=list)
    photos: list[Row] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)  # and comments, above the first photo


def read_tables(path: Path, columns: str | None = None) -> Tables:
    """`columns` is the header of a file that has none."""
    tables = Tables(path)
    header, rows = (_given_header(path, columns), tables.photos) if columns else (None, tables.cameras)
    for line in read_lines(path):
        if not tables.photos and crs_on(line):
            tables.titles.append(line)
        elif found := _header_on(line, _PHOTO_COLUMNS):
            header, rows = found, tables.photos
        elif found := _header_on(line, _CAMERA_COLUMNS):
            header, rows = found, tables.cameras
        elif (header is None or not header.line.number) and not tables.photos and holds_values(line, _MIN_VALUES):
            _refuse_attitude(tables.titles)
            if header is None:
                raise line.error(
                    "these values have no header that says what they are. If the angles are omega, phi and kappa, "
                    "name the columns in their order, as in --columns 'image x y z omega phi kappa'."
                )
            rows.extend(filter(None, [header.row(line)]))
        elif header and (row := header.row(line)):
            rows.append(row)
        elif not tables.photos and line.text.strip():
            tables.titles.append(line)
    return tables


def has_photo_header(path: Path) -> bool:
    """Whether a file of any kind starts as a table of photos."""
    for text in first_text(path).splitlines()[:_LINES_SEARCHED]:
        with suppress(InputError):
            if Header.on(Line(path, 0, text), _PHOTO_COLUMNS):
                return True
    return False


def by_id(rows: Iterable[Row], column: str) -> dict[str, Row]:
    """A row may be repeated, as when files are joined, but not contradicted."""
    found: dict[str, Row] = {}
    for row in rows:
        name = row.text(column) if column in row.cells else row.line.path.stem
        first = found.setdefault(name, row)
        if (first.cells, first.header.factors) != (row.cells, row.header.factors):
            cure = "If they are photos in two folders, put the folder before each name. " * (column == "ImageId")
            raise row.line.error(
                f"{column} {name} has other values on line {first.line.number}. {cure}If one is outdated, remove it."
            )
    return found


def angles_deg(tables: Tables, rows: list[Row], given_unit: str, warn: Warn) -> Array:
    """Omega, phi and kappa of each row. A unit comes from the header, else the user, else a title."""
    values = np.array([[row.number(name) for name in ANGLES] for row in rows])
    units = [[row.header.units[name] for name in ANGLES] for row in rows]
    if given_unit == "degrees":  # which is what Grad means in German
        values /= np.where(np.equal(units, "grad"), _DEGREES["grad"], 1)
        units = [["deg" if unit == "grad" else unit for unit in row] for row in units]
    elif given_unit not in _DEGREES and "grad" in (*units[0], *_units_in(tables.titles)):
        warn(f"The angles of {tables.path} are in grad, which is read as gon. For degrees, set --angle-unit.")
    unstated = np.array([[not unit for unit in row] for row in units])
    stated = {_DEGREES[unit]: unit for row in units for unit in row if unit}
    if given_unit in _DEGREES and set(stated) - {_DEGREES[given_unit]}:
        written = " and ".join(stated.values())
        raise InputError(f"{tables.path} has its angles in {written}, but --angle-unit is {given_unit}. Leave it out.")
    if unstated.any():
        known = [given_unit] if given_unit in _DEGREES else [*stated.values(), *_units_in(tables.titles)]
        factors = {_DEGREES[unit] for unit in known}
        if len(factors) != 1:
            _check_degrees(tables.path, rows[0].header, values[unstated], warn)
        values[unstated] *= factors.pop() if len(factors) == 1 else 1.0
    return values


def _units_in(titles: list[Line]) -> list[str]:
    """Not those inside the definition of a CRS."""
    plain = (line for line in titles if not is_definition(crs_on(line) or ""))
    return [unit.casefold() for line in plain for unit in _UNIT_IN_TITLE.findall(line.text)]


def _check_degrees(path: Path, header: Header, values: Array, warn: Warn) -> None:
    largest, cure = np.abs(values).max(), "Say which they are with --angle-unit."
    if 360 < largest <= 400:
        raise InputError(f"{path} names no unit, and has angles up to {largest:g}: gon rather than degrees? {cure}")
    if 0 < largest <= 2 * math.pi + 1e-3:
        if header.headings[header.places["Omega"]].casefold() != "o":
            raise InputError(f"{path} names no unit, and its angles are small enough for radians. {cure}")
        warn(f"The angles of {path} are read as degrees, IGN's usual unit. If they are radians, set --angle-unit.")


def _given_header(path: Path, columns: str) -> Header:
    line = Line(path, 0, columns)
    with suppress(InputError):  # its message would name a line of the file
        if header := Header.on(line, _PHOTO_COLUMNS):
            return header
    raise InputError(
        f"--columns is {columns!r}. Name image, x, y, z, omega, phi and kappa once each, in the file's order. "
        "Add camera if there is such a column, and any other word for a column to skip."
    )


def _header_on(line: Line, columns: tuple[Column, ...]) -> Header | None:
    try:
        return Header.on(line, columns)
    except InputError:
        _refuse_attitude([line])
        raise


def _refuse_attitude(lines: list[Line]) -> None:
    for line in lines:
        if len({word.casefold() for word in _ATTITUDE.findall(line.text)}) > 2 and "omega" not in line.text.casefold():
            raise line.error(
                "the angles are yaw, pitch and roll, whose meaning depends on how the camera was mounted. "
                "Export the adjusted orientation as omega, phi and kappa."
            )
