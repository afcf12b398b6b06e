"""buildings.gpkg, changed in place and in transactions, since QGIS holds it open while a run goes on."""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..formats.base.atomic import replacing
from ..formats.vector.layers import write_layer
from ..geometry.arrays import Array
from ..spec.errors import InputError
from .building import ONLY_A_BLOCK, PHOTOS, Building
from .geopackage import blob_of, connect, is_busy, quoted, transaction
from .project import Project
from .result_layers import BUILDINGS, LATER_LAYERS, LAYERS, POLYGON_COLUMNS, Feature, ResultLayer, free_name, revision
from .user_columns import carried_over

_BRIEF_WAIT_S, _LAST_WAIT_S = 2.0, 30.0
_AT_ONCE = 200  # buildings whose features are held in memory together
_SQL_TYPES = {str: "TEXT", float: "REAL", int: "INTEGER", bool: "BOOLEAN"}
_DAMAGED = (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT)
# Of the layer `buildings`: it tells which columns and layers are ours. Version 0.1 wrote none.
_DESCRIPTION = "Buildings of SAM Recon, with their reviews and polygon models"
_WITHOUT_POLYGONS = "Buildings of SAM Recon, with their reviews"


class Results:
    """Keeps the layers in step with the reports, while the project is locked."""

    def __init__(self, project: Project) -> None:
        self._project, self._path = project, project.results_path
        self._lock = threading.Lock()
        self._waiting: dict[str, None] = {}  # ids whose features another program kept out
        # It is there while the layers may lag behind the reports.
        self._mark = project.folder / ".unfinished"
        self._interrupted = self._mark.exists()
        self._mark.touch()
        with self._explained():
            self._prepare()

    def update(self, buildings: Sequence[Building]) -> None:
        """If another program has the file locked, they wait for a later update and the run goes on."""
        with self._lock, self._explained():
            self._waiting.update(dict.fromkeys(building.id for building in buildings))
            try:
                self._write(buildings, _BRIEF_WAIT_S)
                self._write_waiting(_BRIEF_WAIT_S)
            except sqlite3.OperationalError as error:
                if not is_busy(error):
                    raise

    def complete(self) -> None:
        """Add what waits, what a run that was killed left out, and what was deleted from the file."""
        with self._lock, self._explained():
            with closing(connect(self._path, _LAST_WAIT_S)) as database:
                stored = {row[0] for row in database.execute("SELECT id FROM buildings WHERE revision IS NOT NULL")}
            self._waiting.update(
                {folder: None for folder in self._project.folders if self._interrupted or folder not in stored}
            )
            self._write_waiting(_LAST_WAIT_S)
        self._mark.unlink(missing_ok=True)

    def _prepare(self) -> None:
        try:
            columns = self._columns() if self._path.exists() else {}
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode not in _DAMAGED:
                raise
            columns = {}
        if columns.get(BUILDINGS.name):
            self._migrate(columns)
            columns = self._columns()
        if not any(columns.values()):
            with replacing(self._path) as scratch:
                for layer in LAYERS:
                    _create(scratch, layer, self._project.crs)
        elif all(set(layer.columns) <= columns[layer.name] and columns[layer.name] for layer in LAYERS):
            return
        else:
            for layer in LAYERS:
                if not columns[layer.name]:
                    _create(self._path, layer, self._project.crs)
        columns = self._columns()
        with closing(connect(self._path, _LAST_WAIT_S)) as database, transaction(database):
            for layer in LAYERS:
                for name in (name for name in layer.columns if name not in columns[layer.name]):
                    database.execute(f"ALTER TABLE {layer.name} ADD {name} {_SQL_TYPES[layer.columns[name]]}")
                _index(database, layer)
            database.execute("UPDATE buildings SET revision = NULL")

    def _migrate(self, columns: dict[str, set[str]]) -> None:
        """Bring an earlier version's file up to date. No model is read, and no other value changes."""
        with closing(connect(self._path, _LAST_WAIT_S)) as database:
            described = {row[0] for row in database.execute("SELECT description FROM gpkg_contents")}
            if _DESCRIPTION in described:
                return
            later = [layer for layer in LAYERS if layer.name in LATER_LAYERS]
            # A copy that another program made has our layers without the description.
            has_polygons = all(set(layer.columns) <= columns[layer.name] for layer in later)
            if not has_polygons and (taken := [layer.name for layer in later if columns[layer.name]]):
                raise InputError(
                    f"{self._path} has a layer {taken[0]} of your own, and SAM Recon now needs that name. Rename the "
                    "layer in QGIS's Browser panel, and run again. Nothing was changed."
                )
            with transaction(database):
                if _WITHOUT_POLYGONS not in described:
                    _add_column(database, BUILDINGS, "review", columns[BUILDINGS.name])
                    if self._project.source == PHOTOS and "status" in columns[BUILDINGS.name]:
                        database.execute("UPDATE buildings SET review = ? WHERE status = 'fallback'", [ONLY_A_BLOCK])
                for layer in (layer for layer in LAYERS if columns[layer.name] and not has_polygons):
                    for name in POLYGON_COLUMNS.get(layer.name, ()):
                        _add_column(database, layer, name, columns[layer.name])
                _describe(database)
        for layer in () if has_polygons else later:
            _create(self._path, layer, self._project.crs)
            with closing(connect(self._path, _LAST_WAIT_S)) as database, transaction(database):
                _index(database, layer)

    def _columns(self) -> dict[str, set[str]]:
        with closing(connect(self._path, _LAST_WAIT_S)) as database:
            query = "SELECT name FROM pragma_table_info(?)"
            return {layer.name: {row[0] for row in database.execute(query, [layer.name])} for layer in LAYERS}

    def _write_waiting(self, wait_s: float) -> None:
        waiting = list(self._waiting)
        for start in range(0, len(waiting), _AT_ONCE):
            self._write(self._project.buildings(waiting[start : start + _AT_ONCE]), wait_s)
        self._waiting.clear()

    def _write(self, buildings: Sequence[Building], wait_s: float) -> None:
        with closing(connect(self._path, wait_s)) as database:
            query = "SELECT 1 FROM buildings WHERE id = ? AND revision = ?"
            changed = [
                building
                for building in buildings
                if not database.execute(query, [building.id, revision(building)]).fetchall()
            ]
            for start in range(0, len(changed), _AT_ONCE):
                # Read first, so that readers are kept out only briefly.
                some = {
                    building.id: [layer.features(building) for layer in LAYERS]
                    for building in changed[start : start + _AT_ONCE]
                }
                with transaction(database):
                    _replace_features(database, some)
        for building in buildings:
            self._waiting.pop(building.id, None)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            cure = "Save or stop the edits in the program that has it open" if is_busy(error) else "Delete it"
            raise InputError(
                f"{self._path} cannot be updated: {error}. {cure}, and run again. "
                "Finished buildings will not be computed twice."
            ) from None


def _create(path: Path, layer: ResultLayer, crs: str) -> None:
    dtypes: dict[str, type] = {name: object if kind is str else kind for name, kind in layer.columns.items()}
    columns: dict[str, Array] = {name: np.empty(0, dtype) for name, dtype in {"id": object, **dtypes}.items()}
    write_layer(path, layer.name, crs, layer.geometry_type, [], columns)
    if layer is BUILDINGS:
        with closing(connect(path, _LAST_WAIT_S)) as database, transaction(database):
            _describe(database)


def _add_column(database: sqlite3.Connection, layer: ResultLayer, name: str, present: set[str]) -> None:
    """A user's column of that name gets a number."""
    if name in {column.lower() for column in present}:
        database.execute(f"ALTER TABLE {layer.name} RENAME {name} TO {free_name(name, present)}")
    database.execute(f"ALTER TABLE {layer.name} ADD {name} {_SQL_TYPES[layer.columns[name]]}")


def _index(database: sqlite3.Connection, layer: ResultLayer) -> None:
    database.execute(f"CREATE INDEX IF NOT EXISTS {layer.name}_id ON {layer.name} (id)")


def _describe(database: sqlite3.Connection) -> None:
    database.execute("UPDATE gpkg_contents SET description = ? WHERE table_name = 'buildings'", [_DESCRIPTION])


def _replace_features(database: sqlite3.Connection, buildings: dict[str, list[list[Feature]]]) -> None:
    """A building keeps its feature id, the same in each layer, and what a user entered in columns of their own."""
    srs_id = database.execute("SELECT srs_id FROM gpkg_contents WHERE table_name = 'buildings'").fetchone()[0]
    for building_id, by_layer in buildings.items():
        known = database.execute("SELECT fid FROM buildings WHERE id = ?", [building_id]).fetchone()
        fid = known and known[0]
        for layer, features in zip(LAYERS, by_layer):
            rows = [{"id": building_id, "geom": blob_of(geometry, srs_id), **values} for geometry, values in features]
            if layer is BUILDINGS and known:
                _update(database, fid, rows[0])
            elif layer is BUILDINGS:
                fid = _insert(database, layer, rows[0])
            else:
                shared_fid = fid if layer.one_each else None
                entered = carried_over(database, layer, building_id, [geometry for geometry, _ in features])
                _delete(database, layer, building_id, shared_fid)
                for row, values in zip(rows, entered):
                    _insert(database, layer, {"fid": shared_fid, **values, **row})
    for index, layer in enumerate(LAYERS):
        _extend(database, layer, [geometry for by_layer in buildings.values() for geometry, _ in by_layer[index]])


# In these three statements the names are our own or quoted, and every value is bound.
def _insert(database: sqlite3.Connection, layer: ResultLayer, row: dict[str, Any]) -> int | None:
    names, marks = ", ".join(map(quoted, row)), ", ".join("?" * len(row))
    statement = f"INSERT INTO {layer.name} ({names}) VALUES ({marks})"  # nosec B608
    return database.execute(statement, list(row.values())).lastrowid


def _update(database: sqlite3.Connection, fid: int, row: dict[str, Any]) -> None:
    statement = f"UPDATE buildings SET {' = ?, '.join(row)} = ? WHERE fid = ?"  # nosec B608
    database.execute(statement, [*row.values(), fid])


def _delete(database: sqlite3.Connection, layer: ResultLayer, building_id: str, fid: int | None) -> None:
    database.execute(f"DELETE FROM {layer.name} WHERE id = ? OR fid = ?", [building_id, fid])  # nosec B608


def _extend(database: sqlite3.Connection, layer: ResultLayer, geometries: list[shapely.Geometry | None]) -> None:
    """QGIS takes a layer's extent from here."""
    if any(geometry is not None for geometry in geometries):
        database.execute(
            "UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'), "
            "min_x = min(coalesce(min_x, :west), :west), min_y = min(coalesce(min_y, :south), :south), "
            "max_x = max(coalesce(max_x, :east), :east), max_y = max(coalesce(max_y, :north), :north) "
            "WHERE table_name = :name",
            dict(zip(("west", "south", "east", "north"), shapely.total_bounds(geometries).tolist()), name=layer.name),
        )
