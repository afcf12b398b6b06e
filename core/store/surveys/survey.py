"""The survey store as a GeoPackage, with the tables of Boertjes (2025), figure 4.1."""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.atomic import replacing, spare_name
from ...formats.base.held_files import FileHeldError, hindrance
from ...formats.base.listing import not_a_file
from ...formats.vector.layers import write_layer
from ...geometry.cameras.control import Residual
from ...geometry.cameras.survey import Survey
from ...geometry.cameras.tie_points import TiePoints
from ...spec.errors import InputError
from ..geopackage import connect, is_busy, transaction, wkb_of
from .links import Entries, Links
from .survey_points import RESIDUALS, TIE_POINTS, residual_rows, tie_point_rows, tie_points_from
from .survey_tables import FORMAT_VERSION, camera_columns, check_version, image_columns, photos_from, relative

FLIGHT_PLANS = "flightplans"

_LOCK_WAIT_S = 5.0
_DROP_TIE_POINTS = "DROP TABLE IF EXISTS survey_tie_points"
_IMPORT_AGAIN = "Import the survey again."


@dataclass(frozen=True)
class SurveyFile:
    """The peer of `SurveyDatabase`."""

    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def check_replaceable(self) -> None:
        """Before the work. What hinders the writing only afterwards does not cost the result."""
        if cause := hindrance(self.path):
            raise InputError(cause)
        check_replaceable(self.path)

    def write(
        self,
        survey: Survey,
        photo_folder: Path,
        outlines: Sequence[shapely.Geometry | None],
        pixel_sizes_mm: Mapping[str, float],
        residuals: Sequence[Residual] = (),
        ties: TiePoints | None = None,
    ) -> None:
        """If another program keeps the file locked, the survey is written beside it, and FileHeldError says where."""
        is_locked = _is_locked(self.path)
        path = spare_name(self.path) if is_locked else self.path
        write_survey(path, survey, photo_folder, outlines, pixel_sizes_mm, residuals, ties)
        if is_locked:
            raise FileHeldError(f"{self.path} is locked by another program. The new survey is kept as {path}.")

    def read(self) -> Survey:
        return read_survey(self.path)

    def read_tie_points(self) -> TiePoints | None:
        survey = self.read()
        if not self._select("SELECT 1 FROM sqlite_master WHERE name = ?", [[TIE_POINTS]])[0]:
            return None
        (rows,) = self._select("SELECT part, format_version, poses, data FROM survey_tie_points ORDER BY part", [()])
        return tie_points_from(rows, survey, self)

    def write_tie_points(self, ties: TiePoints) -> None:
        """In place of any earlier ones. Raises OSError, and changes nothing, if it cannot."""
        rows = tie_point_rows(ties, self.read())
        try:
            with closing(_connect(self.path)) as database, transaction(database):
                database.execute(_DROP_TIE_POINTS)
                database.execute(
                    "CREATE TABLE survey_tie_points (part INTEGER PRIMARY KEY, "
                    "format_version INTEGER NOT NULL, poses TEXT NOT NULL, data BLOB NOT NULL)"
                )
                database.executemany("INSERT INTO survey_tie_points VALUES (?, ?, ?, ?)", rows)
        except sqlite3.Error as error:
            raise OSError(f"The survey {self.path} cannot be updated: {error}.") from error

    def outlines(self) -> dict[str, shapely.Geometry]:
        """By the photo's name."""
        (rows,) = self._select("SELECT image_name, geom FROM flightplans WHERE NOT ST_IsEmpty(geom)", [()])
        return {name: shapely.from_wkb(wkb_of(blob)) for name, blob in rows}

    def photos_meeting(self, places: Sequence[shapely.Geometry]) -> list[list[str]]:
        """For each place, the photos whose outline's box overlaps its box: a join on the spatial index."""
        query = """
            SELECT image_name FROM rtree_flightplans_geom box JOIN flightplans ON fid = box.id
            WHERE box.maxx >= ? AND box.maxy >= ? AND box.minx <= ? AND box.miny <= ?"""
        return [[row[0] for row in rows] for rows in self._select(query, [place.bounds for place in places])]

    def record_links(self, links: Links) -> None:
        """Replace these buildings' entries in `bag_in_image`. Raises OSError, and changes nothing, if it cannot."""
        if not self.path.is_file():
            raise FileNotFoundError(f"The survey {self.path} {not_a_file(self.path)}.")
        try:
            with closing(_connect(self.path)) as database, transaction(database):
                _merge(database, links)
        except (sqlite3.Error, json.JSONDecodeError) as error:
            raise OSError(f"The survey {self.path} cannot be updated: {error}.") from error

    def _select(self, query: str, values: Sequence[Sequence[float | str]]) -> list[list[sqlite3.Row]]:
        try:
            with closing(_connect(self.path)) as database:
                return [database.execute(query, row).fetchall() for row in values]
        except sqlite3.Error as error:
            raise InputError(f"The survey {self.path} cannot be read: {error}. {_IMPORT_AGAIN}") from None


def read_survey(path: Path) -> Survey:
    if not path.is_file():
        raise InputError(f"The survey {path} {not_a_file(path)}. Make it with Import survey.")
    try:
        with closing(_connect(path)) as database:
            about = _about(database, path)
            if about is None:
                raise InputError(f"{path} is not a survey. Choose the GeoPackage that Import survey wrote.")
            cameras = [dict(row) for row in database.execute("SELECT * FROM camera_specs")]
            rows = [dict(row) for row in database.execute("SELECT * FROM image_specs ORDER BY fid")]
        folder = _photo_folder(path, about, [row["path"] for row in rows if row["path"]])
        return Survey(about["crs"], photos_from(cameras, rows, folder), dict(about).get("vertical_crs") or None)
    except sqlite3.Error as error:
        raise InputError(
            f"The survey {path} cannot be read: {error}. Close it in other programs, or import it again."
        ) from None
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"The survey {path} has a missing or bad value ({error}). {_IMPORT_AGAIN}") from None


def check_replaceable(path: Path) -> None:
    """Raise InputError if writing a survey to `path` would destroy something else."""
    if path.suffix.lower() != ".gpkg":
        raise InputError(f"The survey {path} is a GeoPackage, so its name must end in .gpkg.")
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    try:
        with closing(_connect(path)) as database:
            if _about(database, path) is not None:
                return
        cause = "is not a survey"
    except sqlite3.Error as error:
        cause = f"cannot be read as a survey ({error})"
    raise InputError(f"{path} exists and {cause}, so it is left alone. Choose another name.")


def write_survey(
    path: Path,
    survey: Survey,
    photo_folder: Path,
    outlines: Sequence[shapely.Geometry | None],
    pixel_sizes_mm: Mapping[str, float],
    residuals: Sequence[Residual] = (),
    ties: TiePoints | None = None,
) -> None:
    """Write a survey whose photos lie under `photo_folder`, with each one's outline on the ground.

    An earlier survey at `path` is replaced, tie points and all, but layers that were added to it are kept.
    """
    check_replaceable(path)
    photos = survey.photos
    about = {
        "format_version": [FORMAT_VERSION],
        "crs": [survey.crs],
        "photo_folder": [photo_folder.resolve().as_posix()],
        "photo_folder_relative": [relative(photo_folder.resolve(), path.resolve().parent)],
        "vertical_crs": [survey.vertical_crs or ""],
    }
    tables = {
        "survey": {name: np.array(values) for name, values in about.items()},
        "camera_specs": camera_columns(photos, pixel_sizes_mm),
        "image_specs": image_columns(photos, photo_folder),
        "bag_in_image": {name: np.empty(0, object) for name in ("image_name", "bag_ids", "bboxes")},
    }
    plans = {
        "image_name": np.array([photo.view.name for photo in photos]),
        "direction": np.array([photo.camera_id for photo in photos]),
    }
    with replacing(path) as scratch:
        had_residuals = False
        if path.exists() and path.stat().st_size:
            with closing(_connect(path)) as old, closing(_connect(scratch)) as new:
                old.backup(new)
                new.execute(_DROP_TIE_POINTS)
                had_residuals = bool(new.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [RESIDUALS]).fetchall())
        write_layer(scratch, FLIGHT_PLANS, survey.crs, "MultiPolygon", outlines, plans)
        if residuals or had_residuals:
            write_layer(scratch, RESIDUALS, survey.crs, "Point", *residual_rows(residuals))
        for name, columns in tables.items():
            write_layer(scratch, name, survey.crs, None, (), columns)
        if ties is not None:
            SurveyFile(scratch).write_tie_points(ties)


def _merge(database: sqlite3.Connection, links: Links) -> None:
    rows = dict(database.execute("SELECT image_name, fid FROM bag_in_image").fetchall())
    linked = set(links.photos())
    for photo in sorted({*rows, *linked}):
        before: Entries = ([], [])
        if photo in rows:
            ids, boxes = database.execute(
                "SELECT bag_ids, bboxes FROM bag_in_image WHERE fid = ?", [rows[photo]]
            ).fetchone()
            if photo not in linked and not links.replaces_any(json.loads(ids)):
                continue
            before = json.loads(ids), json.loads(boxes)
        after = links.merged(photo, before)
        if after != before:
            database.execute("DELETE FROM bag_in_image WHERE fid = ?", [rows.get(photo)])
            if after[0]:
                row = [photo, *(json.dumps(value, ensure_ascii=False) for value in after)]
                database.execute("INSERT INTO bag_in_image (image_name, bag_ids, bboxes) VALUES (?, ?, ?)", row)


def _connect(path: Path) -> sqlite3.Connection:
    return connect(path, _LOCK_WAIT_S)


def _is_locked(path: Path) -> bool:
    """Against reading too, so that the layers which were added to it cannot be carried over."""
    try:
        if path.is_file():
            with closing(_connect(path)) as database:
                database.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return is_busy(error)
    return False


def _about(database: sqlite3.Connection, path: Path) -> sqlite3.Row | None:
    """The one row of the table `survey`, or None if the file is something else."""
    try:
        columns = [row["name"] for row in database.execute("PRAGMA table_info(survey)")]
    except sqlite3.DatabaseError as error:
        if "not a database" in str(error):
            return None
        raise
    about = database.execute("SELECT * FROM survey").fetchone() if "format_version" in columns else None
    if about is not None:
        check_version(dict(about), path)
    return about


def _photo_folder(path: Path, about: sqlite3.Row, files: list[str]) -> Path:
    """Where the photos are now: moved along with the survey, or still where they were imported."""
    original = Path(about["photo_folder"])
    moved = Path(os.path.normpath(path.resolve().parent / about["photo_folder_relative"]))
    sample = files[:: max(1, len(files) // 20)]
    return max((moved, original), key=lambda folder: sum((folder / name).is_file() for name in sample))
