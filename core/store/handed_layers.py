"""Reads buildings.gpkg for those who get the results, and makes their copy of it."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import pyogrio.raw
from pyogrio.errors import DataLayerError, DataSourceError

from ..formats.base.atomic import replacing
from ..geometry.terrain.height_grid import Bounds
from ..spec.errors import InputError
from ..spec.results.columns import COLUMNS
from .geopackage import connect, quoted, transaction
from .result_layers import BUILDINGS, LAYERS

_WAIT_S = 30.0
# GeoPackage's schema extension, from which GDAL, QGIS and ArcGIS take a field's alias.
_SCHEMA_TABLES = {
    "gpkg_data_columns": "table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, "
    "description TEXT, mime_type TEXT, constraint_name TEXT, "
    "CONSTRAINT pk_gdc PRIMARY KEY (table_name, column_name), CONSTRAINT gdc_tn UNIQUE (table_name, name)",
    "gpkg_data_column_constraints": "constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, "
    "min NUMERIC, min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, "
    "CONSTRAINT gdcc_ntv UNIQUE (constraint_name, constraint_type, value)",
}
_SCHEMA_EXTENSION = ("gpkg_schema", "http://www.geopackage.org/spec121/#extension_schema", "read-write")


def ids_within(results: Path, bounds: Bounds) -> list[str]:
    try:
        return list(pyogrio.raw.read(results, layer=BUILDINGS.name, columns=["id"], bbox=tuple(bounds))[3][0])
    except (DataLayerError, DataSourceError, IndexError):
        raise InputError(f"{results} is missing or damaged. Reconstruct a building, which writes it again.") from None


def copy_layers(results: Path, target: Path, ids: Iterable[str]) -> None:
    """These buildings alone, with the columns that users added to the layers. Tables of their own stay behind."""
    with replacing(target) as scratch, closing(connect(scratch, _WAIT_S)) as copy:
        with closing(connect(results, _WAIT_S)) as source:
            source.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # QGIS may have left it in a mode that needs files beside it.
        with transaction(copy):
            _drop_other_tables(copy)
            copy.execute("CREATE TEMP TABLE handed (id TEXT PRIMARY KEY)")
            copy.executemany("INSERT OR IGNORE INTO handed VALUES (?)", ([id] for id in ids))
            for layer in LAYERS:
                # The names in this module's statements are our own or quoted.
                copy.execute(f"DELETE FROM {layer.name} WHERE id IS NULL OR id NOT IN handed")  # nosec B608
                _shrink_extent(copy, layer.name)
            _name_columns(copy)
        copy.execute("VACUUM")


def _drop_other_tables(copy: sqlite3.Connection) -> None:
    ours = {layer.name for layer in LAYERS}
    tables = [name for (name,) in copy.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    registers = [name for name in tables if name.startswith("gpkg_")]
    kept = ("gpkg_", "sqlite_", *(f"rtree_{name}_geom" for name in ours))
    for name in (name for name in tables if name not in ours and not name.startswith(kept)):
        copy.execute(f"DROP TABLE IF EXISTS {quoted(name)}")
        for register in registers:
            if copy.execute("SELECT 1 FROM pragma_table_info(?) WHERE name = 'table_name'", [register]).fetchall():
                copy.execute(f"DELETE FROM {quoted(register)} WHERE table_name = ?", [name])  # nosec B608


def _shrink_extent(copy: sqlite3.Connection, table: str) -> None:
    copy.execute(
        "UPDATE gpkg_contents SET (min_x, min_y, max_x, max_y) = "  # nosec B608
        f"(SELECT min(ST_MinX(geom)), min(ST_MinY(geom)), max(ST_MaxX(geom)), max(ST_MaxY(geom)) FROM {table}) "
        "WHERE table_name = ?",
        [table],
    )


def _name_columns(copy: sqlite3.Connection) -> None:
    for table, columns in _SCHEMA_TABLES.items():
        copy.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
        copy.execute("DELETE FROM gpkg_extensions WHERE table_name = ?", [table])
        copy.execute("INSERT INTO gpkg_extensions VALUES (?, NULL, ?, ?, ?)", [table, *_SCHEMA_EXTENSION])
    for layer in LAYERS:
        titles = {name: COLUMNS[name].titled(COLUMNS[name].label) for name in ("id", *layer.columns) if name in COLUMNS}
        copy.executemany(
            "INSERT OR REPLACE INTO gpkg_data_columns (table_name, column_name, name, title) VALUES (?, ?, ?, ?)",
            ((layer.name, name, title, title) for name, title in titles.items()),
        )
