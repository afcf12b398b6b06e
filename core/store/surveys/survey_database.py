"""The survey store in PostGIS: a schema that import wrote, or one that is laid out as in Boertjes (2025)."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from psycopg2.sql import Composable

from ...formats.base.crs import reprojected, survey_crs
from ...geometry.arrays import Array
from ...geometry.cameras.control import Residual
from ...geometry.cameras.survey import Survey
from ...geometry.cameras.tie_points import TiePoints
from ...spec.errors import InputError
from ..postgis import Schema, Transaction, composed, geometry, name
from .links import Entries, Links
from .survey_points import RESIDUALS, TIE_POINT_COLUMNS, TIE_POINTS, residual_rows, tie_point_rows, tie_points_from
from .survey_tables import FORMAT_VERSION, Row, camera_columns, check_version, image_columns, photos_from

_TABLES = {
    "survey": "format_version integer NOT NULL, crs text NOT NULL, photo_folder text NOT NULL, vertical_crs text",
    "camera_specs": """
        camera_id text PRIMARY KEY, pixel_size_mm float8, width_px integer NOT NULL, height_px integer NOT NULL,
        focal_length_mm float8, ppx_mm float8, ppy_mm float8, model text NOT NULL, params text NOT NULL""",
    "image_specs": """
        image_id text PRIMARY KEY, x_m float8 NOT NULL, y_m float8 NOT NULL, z_m float8 NOT NULL,
        omega_deg float8 NOT NULL, phi_deg float8 NOT NULL, kappa_deg float8 NOT NULL,
        camera_id text NOT NULL REFERENCES {cameras}, path text, ground_z float8, fid serial""",
    "flightplans": "image_name text PRIMARY KEY, geom geometry(MultiPolygon, {srid}), direction text",
    "bag_in_image": "image_name text PRIMARY KEY, bag_ids text[] NOT NULL, bboxes text[] NOT NULL",
}
# Made when there is something to put in them.
_LATER_TABLES = {
    TIE_POINTS: "part integer PRIMARY KEY, format_version integer NOT NULL, poses text NOT NULL, data bytea NOT NULL",
    RESIDUALS: """
        fid serial PRIMARY KEY, name text NOT NULL, kind text NOT NULL, used boolean NOT NULL,
        z_m float8, dx_m float8, dy_m float8, dz_m float8, geom geometry(Point)""",
}
_EXTENSION = re.compile(r"\.(jpe?g|png|tiff?)$", re.IGNORECASE)


class SurveyDatabase:
    """`photo_folder` and `crs` supply what a schema that import did not write lacks."""

    def __init__(self, schema: Schema, photo_folder: Path | None = None, crs: str | None = None) -> None:
        self.schema, self._photo_folder, self._crs = schema, photo_folder, crs

    def __str__(self) -> str:
        return str(self.schema)

    @cached_property
    def is_imported(self) -> bool:
        """Whether SAM Recon made the tables. Those of others are not changed unasked."""
        with self.schema.transaction() as database:
            return self._about(database) is not None

    def check_replaceable(self) -> None:
        with self.schema.transaction() as database:
            self._check_replaceable(database)

    def write(
        self,
        survey: Survey,
        photo_folder: Path,
        outlines: Sequence[shapely.Geometry | None],
        pixel_sizes_mm: Mapping[str, float],
        residuals: Sequence[Residual] = (),
        ties: TiePoints | None = None,
    ) -> None:
        """In one transaction. An earlier survey's tables are emptied and filled, so views and grants stay."""
        photos = survey.photos
        with self.schema.transaction(write=True) as database:
            database.prepare_to_write()
            self._check_replaceable(database)
            srid = database.srid_of(survey.crs)
            _make_empty_tables(database, srid)
            about = (FORMAT_VERSION, survey.crs, photo_folder.resolve().as_posix(), survey.vertical_crs)
            database.insert("survey", ("format_version", "crs", "photo_folder", "vertical_crs"), [about])
            _insert_columns(database, "camera_specs", camera_columns(photos, pixel_sizes_mm))
            _insert_columns(database, "image_specs", image_columns(photos, photo_folder))
            shapes = (composed("ST_Multi({one})", one=geometry(shapely.to_wkb(outline), srid)) for outline in outlines)
            plans = ((photo.view.name, shape, photo.camera_id) for photo, shape in zip(photos, shapes))
            database.insert("flightplans", ("image_name", "geom", "direction"), plans)
            database.run("ANALYZE {plans}", plans=database.table("flightplans"))
            if residuals:
                _make_empty(database, RESIDUALS)
                places, columns = residual_rows(residuals)
                columns["geom"] = np.fromiter((geometry(shapely.to_wkb(place), srid) for place in places), object)
                _insert_columns(database, RESIDUALS, columns)
        for known in ("_survey", "_plan_system", "_names", "is_imported"):
            vars(self).pop(known, None)
        if ties is not None:
            self.write_tie_points(ties)

    def read(self) -> Survey:
        """In the thesis's layout no photo has a path or a ground level yet."""
        return self._survey

    def read_tie_points(self) -> TiePoints | None:
        with self.schema.transaction() as database:
            if not database.columns(TIE_POINTS):
                return None
            statement = "SELECT part, format_version, poses, data FROM {table} ORDER BY part"
            rows = database.run(statement, table=database.table(TIE_POINTS))
        return tie_points_from(rows, self._survey, self)

    def write_tie_points(self, ties: TiePoints) -> None:
        """In place of any earlier ones. Raises OSError, and changes nothing, if it cannot."""
        if not self.is_imported:
            raise OSError(f"SAM Recon did not make the tables in {self}, and adds none to them.")
        rows = tie_point_rows(ties, self._survey)
        try:
            with self.schema.transaction(write=True) as database:
                database.wait_for_writers()
                _make_empty(database, TIE_POINTS)
                for row in rows:
                    database.insert(TIE_POINTS, TIE_POINT_COLUMNS, [row])
        except InputError as error:
            raise OSError(str(error)) from None

    def outlines(self) -> dict[str, shapely.Geometry]:
        """By the photo's name, in the survey's CRS."""
        with self.schema.transaction() as database:
            statement = "SELECT image_name::text, ST_AsBinary(ST_Force2D(geom)) FROM {plans} WHERE NOT ST_IsEmpty(geom)"
            rows = database.run(statement, plans=database.table("flightplans"))
        shapes = shapely.from_wkb(np.array([bytes(wkb) for _, wkb in rows], object), on_invalid="fix")
        shapes = reprojected(shapes, self._plan_system[1] or self._survey.crs, self._survey.crs)
        return {self._photo_name(plan): shape for (plan, _), shape in zip(rows, shapes) if plan and shape is not None}

    def photos_meeting(self, places: Sequence[shapely.Geometry]) -> list[list[str]]:
        """For each place, the photos whose outline's box overlaps its box: a join on the spatial index."""
        srid, crs = self._plan_system
        boxes = shapely.bounds(reprojected(np.array(places, object), self._survey.crs, crs or self._survey.crs))
        statement = """
            SELECT place.number, json_agg(plan.image_name::text)
            FROM unnest({west}::float8[], {south}::float8[], {east}::float8[], {north}::float8[])
                WITH ORDINALITY AS place(west, south, east, north, number)
            JOIN {plans} plan ON plan.geom && ST_MakeEnvelope(place.west, place.south, place.east, place.north, {srid})
            GROUP BY place.number"""
        sides = dict(zip(("west", "south", "east", "north"), boxes.T.tolist()))
        with self.schema.transaction() as database:
            found = dict(database.run(statement, plans=database.table("flightplans"), srid=srid, **sides))
        return [[self._photo_name(plan) for plan in found.get(n + 1, ()) if plan] for n in range(len(places))]

    def record_links(self, links: Links) -> None:
        """Replace these buildings' entries in `bag_in_image`. Raises OSError, and changes nothing, if it cannot."""
        try:
            with self.schema.transaction(write=True) as database:
                database.wait_for_writers()
                if not database.columns("bag_in_image"):
                    _create(database, "bag_in_image", 0)
                self._merge(database, links)
        except InputError as error:
            raise OSError(str(error)) from None

    def _merge(self, database: Transaction, links: Links) -> None:
        table = database.table("bag_in_image")
        stored = [row[0] for row in database.run("SELECT image_name FROM {table}", table=table)]
        rows = {self._photo_name(row): row for row in stored if row}
        linked = set(links.photos())
        for photo in sorted({*rows, *linked}):
            parts = {"table": table, "photo": rows.get(photo, photo)}
            before: Entries = ([], [])
            if photo in rows:
                where = " FROM {table} WHERE image_name = {photo}"
                ids = database.run("SELECT to_json(bag_ids)" + where, **parts)[0][0] or []
                if photo not in linked and not links.replaces_any(ids):
                    continue
                before = ids, database.run("SELECT to_json(bboxes)" + where, **parts)[0][0] or []
            after = links.merged(photo, before)
            if after == before:
                continue
            values = {"ids": _array(after[0]), "boxes": _array(after[1])}
            if not after[0]:
                statement = "DELETE FROM {table} WHERE image_name = {photo}"
            elif photo in rows:
                statement = "UPDATE {table} SET bag_ids = {ids}, bboxes = {boxes} WHERE image_name = {photo}"
            else:
                statement = "INSERT INTO {table} (image_name, bag_ids, bboxes) VALUES ({photo}, {ids}, {boxes})"
            database.run(statement, **parts, **values)

    @cached_property
    def _survey(self) -> Survey:
        with self.schema.transaction() as database:
            about = self._about(database)
            if lacking := [
                table for table in ("camera_specs", "image_specs", "flightplans") if not database.columns(table)
            ]:
                raise InputError(
                    f"There is no survey in {self}: it has no table {lacking[0]}. "
                    "Name the right --schema, or import the survey to this one."
                )
            cameras = database.records("SELECT * FROM {table}", table=database.table("camera_specs"))
            images = database.records("SELECT * FROM {table}", table=database.table("image_specs"))
        if not images:
            raise InputError(f"The table image_specs in {self} is empty. Import the survey again.")
        folder = self._photo_folder or (Path(about["photo_folder"]) if about else None)
        if folder is None:
            raise InputError(f"The survey in {self} does not say where its photos are. Give their folder as --images.")
        crs = about["crs"] if about else self._crs or self._plan_system[1]
        if crs is None:
            raise InputError(f"The table flightplans in {self} has no SRID. Give the orientation's CRS as --crs.")
        try:
            images.sort(key=lambda row: row["fid"] if about else str(row["image_id"]))
            photos = photos_from(cameras, images, folder)
            return Survey(crs, photos, about.get("vertical_crs")) if about else Survey(survey_crs(crs), photos)
        except KeyError as error:
            raise InputError(f"camera_specs or image_specs in {self} lacks the column {error}. Add it.") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"The survey in {self} has a missing or bad value ({error}). Correct it.") from None

    @cached_property
    def _plan_system(self) -> tuple[int, str | None]:
        """The SRID of the outlines, and its CRS if the database knows one."""
        with self.schema.transaction() as database:
            statement = "SELECT ST_SRID(geom) FROM {plans} WHERE geom IS NOT NULL LIMIT 1"
            rows = database.run(statement, plans=database.table("flightplans"))
            srid = rows[0][0] if rows else 0
            return srid, database.crs_of(srid)

    @cached_property
    def _names(self) -> dict[str, str]:
        names = [photo.view.name for photo in self._survey.photos]
        return {**{_plain(name): name for name in names}, **{name: name for name in names}}

    def _photo_name(self, text: str) -> str:
        """A flight plan may spell a name with its extension, or in another case."""
        return self._names.get(text) or self._names.get(_plain(text), text)

    def _about(self, database: Transaction) -> Row | None:
        if not {"format_version", "photo_folder"} <= set(database.columns("survey")):
            return None
        rows = database.records("SELECT * FROM {table}", table=database.table("survey"))
        if rows:
            check_version(rows[0], self)
        return rows[0] if rows else None

    def _check_replaceable(self, database: Transaction) -> None:
        if self._about(database) is None and (taken := list(filter(database.columns, _TABLES | _LATER_TABLES))):
            raise InputError(
                f"The table {taken[0]} in {self} was not made by Import survey, so it is left alone. "
                "Choose another --schema."
            )


def _make_empty_tables(database: Transaction, srid: int) -> None:
    for table in _TABLES:
        if not database.columns(table):
            _create(database, table, srid)
    if "vertical_crs" not in database.columns("survey"):  # as version 0.1 made it
        database.run("ALTER TABLE {table} ADD vertical_crs text", table=database.table("survey"))
    for table in [*filter(database.columns, _LATER_TABLES), *reversed(_TABLES)]:
        database.run("DELETE FROM {table}", table=database.table(table))
    if database.run("SELECT Find_SRID({schema}, 'flightplans', 'geom')", schema=database.schema)[0][0] != srid:
        statement = "ALTER TABLE {plans} ALTER geom TYPE geometry(MultiPolygon, {srid})"
        database.run(statement, plans=database.table("flightplans"), srid=srid)


def _make_empty(database: Transaction, table: str) -> None:
    if not database.columns(table):
        _create(database, table, 0)
    database.run("DELETE FROM {table}", table=database.table(table))


def _create(database: Transaction, table: str, srid: int) -> None:
    columns = composed((_TABLES | _LATER_TABLES)[table], cameras=database.table("camera_specs"), srid=srid)
    database.run("CREATE TABLE {table} ({columns})", table=database.table(table), columns=columns)
    if table == "flightplans":
        database.run("CREATE INDEX ON {table} USING gist ({column})", table=database.table(table), column=name("geom"))


def _insert_columns(database: Transaction, table: str, columns: Mapping[str, Array]) -> None:
    rows: Any = zip(*(values.tolist() for values in columns.values()))
    database.insert(table, list(columns), ([None if value != value else value for value in row] for row in rows))


def _array(texts: list[str]) -> Composable:
    """As one value, which the server parses many times faster than thousands of them."""
    return composed("ARRAY(SELECT json_array_elements_text({texts}))", texts=json.dumps(texts, ensure_ascii=False))


def _plain(photo: str) -> str:
    return _EXTENSION.sub("", photo.strip()).casefold()
