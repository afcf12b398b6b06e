"""Text orientations with omega, phi and kappa: `.opt` files, IGN's OPK files and any delimited table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ...geometry.arrays import Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ...spec.survey.delivery import TableOptions
from ..base.crs import is_geographic
from ..base.listing import first_few
from ..base.table import Header, Row, holds_values
from ..base.text import Line, read_lines
from ..images.photo_names import NameIndex
from .angles import rotation_from_opk
from .camera_file import Calibration, cameras_in, read_cameras, table_cameras
from .crs_lines import crs_in_titles
from .lenses import from_millimetres
from .map_frame import crs_beside
from .opk_table import ANGLES, POSITION_COLUMNS, Tables, angles_deg, by_id, read_tables
from .orientation import Orientation, Warn, checked_photos, is_real_lens, report_left_out

# The width and height of each named photo; None where it has no file that can be read.
PhotoSizes = Callable[[Sequence[str]], Sequence["tuple[int, int] | None"]]

_ONLY_CAMERA = "camera"
_SAME_PLACE_M = 0.05
_DEGREES_HEADING = re.compile(r"(lon|long|longitude|lat|latitude)(?![a-z])", re.IGNORECASE)


def read_opk(path: Path, options: TableOptions, sizes: PhotoSizes, warn: Warn) -> Orientation:
    tables = read_tables(path, options.columns)
    report_left_out(
        (row.text("ImageId") for row in tables.photos if _is_unaligned(row)), path, "they are not aligned", warn
    )
    rows = list(by_id((row for row in tables.photos if not _is_unaligned(row)), "ImageId").values())
    if not rows:
        raise InputError(
            f"{path} lists no photos, and is in none of the other known formats. A table has them under a header "
            "such as: ImageId, X [m], Y [m], Z [m], Omega [deg], Phi [deg], Kappa [deg], CameraId."
        )
    names = [row.text("ImageId") for row in rows]
    angles, centres = angles_deg(tables, rows, options.angle_unit, warn), _centres(path, rows, warn)
    cameras = _cameras(tables, rows, options, sizes, warn)
    ids = [_camera_id(row, cameras) for row in rows]
    photos = (
        Photo(View(name, cameras[id].camera, rotation_from_opk(*opk), centre), id, None, None)
        for name, id, opk, centre in zip(names, ids, angles, centres)
    )
    pixel_sizes = {name: camera.pixel_size_mm for name, camera in cameras.items() if camera.pixel_size_mm}
    return Orientation(checked_photos(photos, path, warn), pixel_sizes, crs=_crs(tables, centres, warn))


def with_suffix_beside(path: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in any letter case."""
    wanted = (path.stem + suffix).casefold()
    return next((entry for entry in sorted(path.parent.iterdir()) if entry.name.casefold() == wanted), None)


def _crs(tables: Tables, centres: Points, warn: Warn) -> str | None:
    stated = crs_in_titles(tables.path, tables.titles, warn)
    if stated and is_geographic(stated) and np.abs(centres[:, :2]).max() > 360:
        stated = None  # the line names only the datum of these map coordinates
    return stated or crs_beside(tables.path)


def _is_unaligned(row: Row) -> bool:
    """Metashape lists every photo, and leaves the estimates of such a one empty."""
    estimated = row.header.headings[row.header.places["Omega"]].casefold().endswith("_est")
    return estimated and not any(row.cells[name] for name in ANGLES)


def _refuse_degrees(path: Path, header: Header) -> None:
    if any(map(_DEGREES_HEADING.match, header.headings)):
        on_the_map = re.sub("_wgs84", "", path.name, flags=re.IGNORECASE)  # as Pix4D names the two
        cure = f"Give {on_the_map}, which Pix4D writes beside it" if on_the_map != path.name else "Export X, Y and Z"
        raise header.line.error(
            "the header has no column X: the positions are longitude and latitude, and it does not say which map "
            f"the angles are on. {cure}, in map coordinates."
        )


def _centres(path: Path, rows: list[Row], warn: Warn) -> Points:
    """The table's own, which an .xyz file of the same name is checked against; else that file's."""
    companion = with_suffix_beside(path, ".xyz") if path.suffix.lower() != ".xyz" else None
    lacking = next(((row, axis) for row in rows for axis in "XYZ" if axis not in row.cells), None)
    if lacking is None:
        centres = np.array([[row.number(axis) for axis in "XYZ"] for row in rows])
        if companion:
            _compare(companion, rows, centres, warn)
        return centres
    if companion is None:
        _refuse_degrees(path, lacking[0].header)
        raise lacking[0].header.line.error(
            f"the header has no column {lacking[1]}. Give X, Y and Z in map coordinates, here or in {path.stem}.xyz."
        )
    centres = _listed_centres(companion, rows)
    if missing := [row.text("ImageId") for row, centre in zip(rows, centres) if np.isnan(centre).any()]:
        raise InputError(f"{companion} has no position for {first_few(missing)}. Add a row of name, X, Y and Z.")
    return centres


def _compare(companion: Path, rows: list[Row], centres: Points, warn: Warn) -> None:
    try:
        gaps = np.nan_to_num(np.linalg.norm(_listed_centres(companion, rows) - centres, axis=1))
    except InputError:
        return  # it is not needed, and may hold anything
    if gaps.max() > _SAME_PLACE_M:
        warn(f"{companion} puts cameras up to {gaps.max():.2f} m from where {rows[0].line.path} does, and is not used.")


def _listed_centres(path: Path, rows: list[Row]) -> Points:
    """From rows of name, X, Y and Z, with or without a header. NaN for a photo that is not listed."""
    header, listed = Header.on(Line(path, 0, "image x y z"), POSITION_COLUMNS), []
    for line in read_lines(path):
        if found := Header.on(line, POSITION_COLUMNS):
            header = found
        elif header and holds_values(line, 3) and (row := header.row(line)):
            listed.append(row)
    by_name = by_id(listed, "ImageId")
    index = NameIndex(by_name)
    matches = (index.matches(row.text("ImageId")) for row in rows)
    return np.array(
        [[by_name[match[0]].number(axis) if len(match) == 1 else np.nan for axis in "XYZ"] for match in matches]
    )


def _cameras(
    tables: Tables, rows: list[Row], options: TableOptions, sizes: PhotoSizes, warn: Warn
) -> dict[str, Calibration]:
    """What the user gave, else the file's own, else those that it names from a camera file beside it."""
    named = list(dict.fromkeys(row.text("CameraId") for row in rows if "CameraId" in row.cells))
    if options.camera:
        cameras = read_cameras(Path(options.camera), warn)
        return {named[0]: cameras.popitem()[1]} if len(named) == len(cameras) == 1 else cameras
    if options.focal_length and options.pixel_size:
        if len(named) > 1:
            warn(f"The cameras {first_few(named)} all get one focal length. A camera file gives each its own.")
        return _described_cameras(rows, options.focal_length, options.pixel_size / 1e3, options, sizes)
    if tables.cameras:
        return table_cameras(tables.cameras)
    beside = cameras_in(tables.path.parent, warn)
    if named and all(_matching(name, beside) for name in named):
        return beside
    raise InputError(
        f"{tables.path} has no calibration{f' for the camera {first_few(named)}' if named else ''}. "
        "Give a camera file with --camera, or --focal-length and --pixel-size."
    )


def _described_cameras(
    rows: list[Row], focal_mm: float, pixel_mm: float, options: TableOptions, sizes: PhotoSizes
) -> dict[str, Calibration]:
    """Each camera has the size of most of its photos."""
    counts: dict[str, Counter[tuple[int, int]]] = {}
    for row, size in zip(rows, sizes([row.text("ImageId") for row in rows])):
        counts.setdefault(row.cells.get("CameraId") or _ONLY_CAMERA, Counter()).update([size] if size else [])
    overall = sum(counts.values(), Counter())
    if not overall:
        raise InputError(
            f"The camera's size is taken from its photos, and none was found, such as {rows[0].text('ImageId')}. "
            "Check the photo folder."
        )
    cameras = {
        name: from_millimetres((count or overall).most_common(1)[0][0], pixel_mm, focal_mm, options.ppx, options.ppy)
        for name, count in counts.items()
    }
    if not all(map(is_real_lens, cameras.values())):
        raise InputError(
            f"A focal length of {focal_mm:g} mm with pixels of {pixel_mm * 1e3:g} µm is not a real camera. "
            "Check the units of --focal-length and --pixel-size."
        )
    return {name: Calibration(camera, pixel_mm) for name, camera in cameras.items()}


def _camera_id(row: Row, cameras: Mapping[str, Calibration]) -> str:
    if "CameraId" not in row.cells:
        if len(cameras) == 1:
            return next(iter(cameras))
        raise row.header.line.error(f"the header has no column CameraId, to choose among {first_few(cameras)}. Add it.")
    found = _matching(row.text("CameraId"), cameras)
    if found is None:
        raise row.line.error(f"camera {row.text('CameraId')!r} is not described. Use one of: {first_few(cameras)}.")
    return found


def _matching(named: str, cameras: Mapping[str, Calibration]) -> str | None:
    if named in cameras:
        return named
    matches = [name for name in cameras if name.casefold() == named.casefold().removeprefix("v2 ")]
    return matches[0] if len(matches) == 1 else None
