"""Footprints in a PostGIS table. They are copied to a GeoPackage, to be read by the same rules as any layer."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import shapely
from psycopg2.sql import Composable, Composed

from ...formats.base.crs import reprojected
from ...formats.vector.geopackage import with_free_names, write_layer
from ...formats.vector.layers import layer_source
from ...formats.vector.wkb import shapes_from_wkb
from ...spec.errors import InputError
from ..postgis import Schema, Transaction, composed, listed, name

PREFIX = "postgis:"
_WHOLE = ("int2", "int4", "int8")
_CASTS = {**dict.fromkeys(_WHOLE, "{column}"), **dict.fromkeys(("float4", "float8"), "{column}::float8")}


def copy_footprints(schema: Schema, source: str, around: shapely.Geometry | None, crs: str, folder: Path) -> str:
    """`source` is postgis:TABLE or postgis:SCHEMA.TABLE. Takes the rows whose box meets that of `around`, in `crs`."""
    wanted = source.removeprefix(PREFIX)
    with schema.transaction() as database:
        place = _find(database, wanted)
        if place is None:
            raise InputError(f"There is no table {wanted!r} in {schema}. Check its name.")
        types, table = database.columns(place[1], place[0]), name(*place)
        shapes = sorted(
            (column for column, kind in types.items() if kind in ("geometry", "geography")), key="geom".__ne__
        )
        if not shapes:
            raise InputError(f"The table {wanted!r} in {schema} has no geometry. Choose one with the footprints.")
        shape = composed("{column}::geometry", column=name(shapes[0]))
        statement = "SELECT ST_SRID({shape}) FROM {table} WHERE {shape} IS NOT NULL LIMIT 1"
        srid = next((row[0] for row in database.run(statement, shape=shape, table=table)), 0)
        table_crs = database.crs_of(srid)
        fields = [column for column in types if column not in shapes and types[column] not in ("bytea", "raster")]
        key = database.key_columns(place[1], place[0])
        rows = database.run(
            "SELECT ST_AsBinary(ST_CurveToLine(ST_Force2D({shape}))) {values} FROM {table} WHERE {near} ORDER BY {key}",
            shape=shape,
            values=Composed([composed(", " + _CASTS.get(types[f], "{column}::text"), column=name(f)) for f in fields]),
            table=table,
            near=True if around is None else _meeting(shape, around, crs, table_crs or crs, srid),
            key=listed(map(name, key)) if key else composed("1"),
        )
    if not rows:
        raise InputError(f"The table {wanted!r} in {schema} has no footprint in the area. Check its SRID.")
    wkb, *columns = (np.array(column, object) for column in zip(*((wkb and bytes(wkb), *rest) for wkb, *rest in rows)))
    copied = with_free_names(dict(zip(fields, columns)))
    if len(key) == 1 and types[key[0]] in _WHOLE:  # buildings without an id go by their feature number
        copied["fid"] = columns[fields.index(key[0])]
    path = folder / "footprints.gpkg"
    write_layer(path, "footprints", table_crs, "Unknown", list(shapes_from_wkb(wkb)), copied)
    return layer_source(path, "footprints")


def _find(database: Transaction, text: str) -> tuple[str, str] | None:
    """A name may hold dots itself, so the whole of it is tried first."""
    places = [
        (database.schema, text),
        *((text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == "."),
    ]
    return next((place for place in places if place[0] and database.columns(place[1], place[0])), None)


def _meeting(shape: Composable, around: shapely.Geometry, crs: str, table_crs: str, srid: int) -> Composable:
    """A condition that the spatial index answers."""
    box = reprojected(np.array([around.envelope.segmentize(around.envelope.length / 64)]), crs, table_crs)[0]
    corners = listed(composed("{value}", value=value) for value in box.bounds)
    return composed("{shape} && ST_MakeEnvelope({corners}, {srid})", shape=shape, corners=corners, srid=srid)
