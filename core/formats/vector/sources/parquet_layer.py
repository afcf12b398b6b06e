"""GeoParquet, such as Overture's buildings. The GDAL that comes with pyogrio has no driver for it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely

from ....spec.errors import InputError
from ...base.documents import well_formed
from ...poses.map_frame import stated_crs
from ..dataset import Dataset, Features, Scratch, copied

MAGIC = b"PAR1"
_USUAL_COLUMNS = ("geometry", "geom", "wkb_geometry", "the_geom", "shape")
_NESTED_TYPES = {
    name.lower(): name for name in ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon")
}
_BATCH_ROWS = 50_000


def parquet_dataset(path: Path, scratch: Scratch) -> Dataset:
    from arro3.io import read_parquet  # few runs need it

    try:
        reader = read_parquet(str(path), batch_size=_BATCH_ROWS)
        geo, names = reader.schema.metadata_str.get("geo"), reader.schema.names
        with well_formed(path, "GeoParquet"):
            column, encoding, crs = _geometry_column(json.loads(geo) if geo else None, names, path)
        # The files of one table, as Spark and Overture name them, are one layer.
        layer = re.sub(r"^part-.*", "part", path.stem)
        name = copied(_batches(reader, layer, column, encoding, crs), scratch)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the library raises a bare Exception, or a panic that is not even one
        raise InputError(f"{path} cannot be read as GeoParquet ({error}). Export it as a GeoPackage in QGIS.") from None
    if not Path(name).exists():
        raise InputError(f"{path} is GeoParquet without rows. Download or export it again.")
    return Dataset(name, scratch, unread_crs="" if geo else "lacks the metadata in which GeoParquet names its CRS")


def _geometry_column(geo: dict[str, Any] | None, names: list[str], path: Path) -> tuple[str, str, str | None]:
    """Its name, its encoding and its CRS."""
    if geo is not None:
        about = geo["columns"][geo["primary_column"]]
        crs = about.get("crs", "OGC:CRS84")
        return geo["primary_column"], about.get("encoding", "WKB").lower(), stated_crs(crs, path) if crs else None
    if column := next((name for name in names if name.casefold() in _USUAL_COLUMNS), None):
        return column, "wkb", None
    raise InputError(
        f"{path} is Parquet, but has no column of geometries as GeoParquet has. Download it again, "
        "or export the buildings as a GeoPackage in QGIS."
    )


def _batches(reader: Any, layer: str, column: str, encoding: str, crs: str | None) -> Iterator[Features]:
    from arro3.core import DataType

    fields = [field for field in reader.schema if field.name != column and not DataType.is_nested(field.type)]
    for batch in reader:
        columns = {field.name: batch.column(field.name).to_pylist() for field in fields}
        for name in (field.name for field in fields if DataType.is_uint64(field.type)):  # a GeoPackage has a sign
            columns[name] = [None if value is None else str(value) for value in columns[name]]
        yield Features(layer, crs, [_wkb(value, encoding) for value in batch.column(column).to_pylist()], columns)


def _wkb(value: Any, encoding: str) -> bytes | None:
    if not value or isinstance(value, bytes):
        return value or None
    if isinstance(value, str):
        return shapely.to_wkb(shapely.from_wkt(value, on_invalid="fix"))
    return shapely.geometry.shape({"type": _NESTED_TYPES[encoding], "coordinates": _coordinates(value)}).wkb


def _coordinates(value: Any) -> Any:
    return (value["x"], value["y"]) if isinstance(value, dict) else [_coordinates(part) for part in value]
