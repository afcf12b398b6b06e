"""Copies a project's result layers to PostGIS."""

from __future__ import annotations

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import shapely

from ..spec.errors import InputError
from .geopackage import connect, wkb_of
from .postgis import Schema, Transaction, composed, geometry, listed, name
from .project import Project
from .result_layers import BUILDINGS, LATER_LAYERS, LAYERS, POLYGON_COLUMNS, ResultLayer, free_name
from .user_columns import added_columns, from_above, predecessor

FORMAT_VERSION = 2
_ABOUT = "sam_recon_results"
_TYPES = {str: "text", float: "float8", int: "bigint", bool: "boolean"}
_AT_ONCE = 100
_LOCK_WAIT_S = 30.0


def publish_results(
    project: Project,
    ids: Sequence[str],
    schema: Schema,
    progress: Callable[[float], None],
    withdrawn: Sequence[str] = (),
) -> int:
    """In one transaction, these buildings' rows replace those of the same id. Gives how many there were.

    The rows of `withdrawn` are deleted, unless a user has entered values in them. Those are replaced too, so that
    their review says that they are outdated.
    """
    with closing(connect(project.results_path, _LOCK_WAIT_S)) as results, schema.transaction(write=True) as database:
        database.prepare_to_write()
        srid = _prepare(database, schema, project.crs)
        count = 0
        for start in range(0, len(ids), _AT_ONCE):
            some = list(ids[start : start + _AT_ONCE])
            for layer in LAYERS:
                rows = _rows(results, layer, some)
                _replace(database, layer, some, rows, srid)
                count += len(rows) if layer is BUILDINGS else 0
            progress(min(1, (start + _AT_ONCE) / len(ids)))
        kept = sorted(_with_users_values(database, withdrawn))
        for layer in LAYERS:
            _replace(database, layer, withdrawn, _rows(results, layer, kept), srid)
            database.run("ANALYZE {table}", table=database.table(layer.name))
    return count


def _replace(database: Transaction, layer: ResultLayer, ids: Sequence[str], rows: list[list[Any]], srid: int) -> None:
    """A feature that is still there is updated, so that it keeps its fid and the values in a user's columns."""
    table, columns = database.table(layer.name), ["id", "geom", *layer.columns]
    statement = "SELECT fid, id, CASE WHEN {many} THEN ST_AsBinary(geom) END FROM {table} WHERE id = ANY({ids})"
    earlier: dict[str, dict[int, shapely.Geometry | None]] = defaultdict(dict)
    for fid, building_id, wkb in database.run(statement, many=not layer.one_each, table=table, ids=list(ids)):
        earlier[building_id][fid] = from_above(layer, shapely.from_wkb(wkb and bytes(wkb)))
    updated, inserted = [], []
    for building_id, wkb, *values in rows:
        outline = None if layer.one_each else from_above(layer, shapely.from_wkb(wkb))
        row = [building_id, geometry(wkb, srid), *values]
        if (fid := predecessor(outline, earlier[building_id])) is None:
            inserted.append(row)
        else:
            del earlier[building_id][fid]
            updated.append([fid, *row])
    gone = [fid for features in earlier.values() for fid in features]
    database.run("DELETE FROM {table} WHERE fid = ANY({gone})", table=table, gone=gone)
    database.update(layer.name, ["fid", *columns], updated)
    database.insert(layer.name, columns, inserted)


def _with_users_values(database: Transaction, ids: Sequence[str]) -> set[str]:
    """Those of the buildings that have a value, in any layer, in a column that a user has added."""
    found = set()
    for layer in LAYERS:
        if added := added_columns(layer, database.columns(layer.name)):
            statement = "SELECT id FROM {table} WHERE id = ANY({ids}) AND num_nonnulls({added}) > 0"
            parts = {"table": database.table(layer.name), "added": listed(map(name, added))}
            found |= {row[0] for row in database.run(statement, ids=list(ids), **parts)}
    return found


def _prepare(database: Transaction, schema: Schema, crs: str) -> int:
    """Make the tables and columns that are missing, and give the SRID."""
    about = database.table(_ABOUT)
    if not database.columns(_ABOUT):
        if taken := [layer.name for layer in LAYERS if database.columns(layer.name)]:
            raise InputError(
                f"The table {taken[0]} in {schema} was not published by SAM Recon, so it is left alone. "
                "Choose another --schema."
            )
        database.run("CREATE TABLE {about} (format_version integer NOT NULL, crs text NOT NULL)", about=about)
        database.insert(_ABOUT, ("format_version", "crs"), [(FORMAT_VERSION, crs)])
    for version, own_crs in database.run("SELECT format_version, crs FROM {about}", about=about):
        if version > FORMAT_VERSION:
            raise InputError(f"The results in {schema} were published by a newer SAM Recon. Update it.")
        if own_crs != crs:
            raise InputError(f"The results in {schema} are in {own_crs}, and these in {crs}. Choose another --schema.")
        if version < FORMAT_VERSION:
            _make_room(database, schema)
            database.run("UPDATE {about} SET format_version = {version}", about=about, version=FORMAT_VERSION)
    srid = database.srid_of(crs)
    for layer in LAYERS:
        table, present = database.table(layer.name), database.columns(layer.name)
        if not present:
            statement = """
                CREATE TABLE {table} (fid serial PRIMARY KEY, id text NOT NULL, geom geometry({kind}, {srid}));
                CREATE INDEX ON {table} (id); CREATE INDEX ON {table} USING gist (geom)"""
            database.run(statement, table=table, kind=layer.geometry_type.replace(" ", ""), srid=srid)
        if lacking := [column for column in layer.columns if column not in present]:
            additions = (
                composed("ADD {column} " + _TYPES[layer.columns[column]], column=name(column)) for column in lacking
            )
            database.run("ALTER TABLE {table} {additions}", table=table, additions=listed(additions))
    return srid


def _make_room(database: Transaction, schema: Schema) -> None:
    """In a schema of version 1, whatever has one of the later names is the user's own."""
    if taken := [table for table in LATER_LAYERS if database.columns(table)]:
        raise InputError(
            f"The table {taken[0]} in {schema} was not published by SAM Recon, which now needs that name. "
            "Rename the table, or choose another --schema. Nothing was changed."
        )
    for table, columns in POLYGON_COLUMNS.items():
        present = database.columns(table)
        for column in (column for column in columns if column in present):
            names = {"old": name(column), "new": name(free_name(column, present))}
            database.run("ALTER TABLE {table} RENAME {old} TO {new}", table=database.table(table), **names)


def _rows(results: sqlite3.Connection, layer: ResultLayer, ids: list[str]) -> list[list[Any]]:
    columns, marks = ", ".join(["id", "geom", *layer.columns]), ", ".join("?" * len(ids))
    # The names are our own, and the ids are bound.
    rows = results.execute(f"SELECT {columns} FROM {layer.name} WHERE id IN ({marks}) ORDER BY fid", ids)  # nosec B608
    kinds = layer.columns.values()
    return [
        [building_id, wkb_of(blob), *(None if v is None else kind(v) for kind, v in zip(kinds, values))]
        for building_id, blob, *values in rows
    ]
