"""Writing the layers of a GeoPackage."""

from __future__ import annotations

import shutil
import sqlite3
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from numbers import Integral, Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyogrio.util import vsi_path

from ...geometry.arrays import Array
from ..base.atomic import spare_name
from ..base.held_files import FileHeldError, hindrance, move_over

# GDAL before 3.7 warns about the 1.4 that newer versions write by default.
_GEOPACKAGE_VERSION = "1.2"


def write_layer(
    path: Path,
    name: str,
    crs: str | None,
    geometry_type: str | None,
    geometries: Sequence[shapely.Geometry | None],
    columns: dict[str, Array],
) -> None:
    """Add a layer to a GeoPackage, new or not, in place of any of that name. NaN and None become NULL.

    `geometry_type` is spelled like "MultiPolygon Z". None makes a plain table, and ignores `geometries`.
    The file is updated in place, so QGIS may have it open. If it is locked, the layer goes into a file beside it,
    which the FileHeldError names.
    """
    if geometry_type and geometry_type.startswith("MultiPolygon"):  # pyogrio promotes in 2D only
        geometries = [shapely.MultiPolygon([g]) if isinstance(g, shapely.Polygon) else g for g in geometries]
    wkb = shapely.to_wkb(np.array(geometries, object), flavor="iso") if geometry_type else None
    path.parent.mkdir(parents=True, exist_ok=True)
    # Asked first, because pyogrio deletes a file that it cannot open.
    cause = hindrance(path)
    place = spare_name(path) if cause else path
    with _writable(place) as target:
        write_wkb(target, name, crs, geometry_type, wkb, columns)
    if cause:
        raise FileHeldError(f"{cause} The new layer is kept in {place}.")


def write_wkb(
    target: str,
    name: str,
    crs: str | None,
    geometry_type: str | None,
    wkb: Array | None,
    columns: Mapping[str, Array],
    **options: Any,
) -> None:
    """The bare write. `options` are pyogrio's."""
    typed = [_typed(values) for values in columns.values()]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            target,
            wkb,
            [values for values, _ in typed],
            list(columns),
            field_mask=[nulls for _, nulls in typed],
            layer=name,
            driver="GPKG",
            geometry_type=geometry_type,
            crs=crs if geometry_type else None,
            dataset_options={"VERSION": _GEOPACKAGE_VERSION},
            **options,
        )


def with_free_names(columns: Mapping[str, Array], taken: Sequence[str] = ("fid", "geom")) -> dict[str, Array]:
    """A GeoPackage has two columns for itself, and does not tell letter cases apart."""
    used, renamed = set(taken), {}
    for field, values in columns.items():
        while field.casefold() in used:
            field = f"source_{field}"
        used.add(field.casefold())
        renamed[field] = values
    return renamed


def is_misread(path: str) -> bool:
    """pyogrio takes a path for a URL, and would use another file for one that holds a ! or a ;."""
    return vsi_path(path) not in (path, f"/vsizip/{path}")


@contextmanager
def _writable(path: Path) -> Iterator[str]:
    try:
        if not is_misread(str(path.absolute())):
            yield str(path.absolute())
            return
        with TemporaryDirectory(prefix="sam-recon-") as folder:
            copy = Path(folder, "layers.gpkg")
            if path.exists():  # through SQLite, which knows of changes that are still in the log
                with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(copy)) as new:
                    old.backup(new)
            yield str(copy)
            if path.exists():
                move_over(copy, path)
            else:
                shutil.copyfile(copy, path)
    except (DataSourceError, DataLayerError, sqlite3.Error) as error:
        raise OSError(f"{path} cannot be written: {error}") from error


def _typed(column: Array) -> tuple[Array, Array | None]:
    """Values and their NULL mask. Numbers stay numbers when a None stands among them."""
    values = np.asarray(column)
    if values.dtype.kind == "U":
        return values.astype(object), None  # a fixed width would limit later edits
    if values.dtype != object:
        return values, None
    nulls = np.array([value is None or value != value for value in values], bool)
    for kind, dtype in ((Integral, np.int64), (Real, np.float64)):
        if not nulls.all() and all(isinstance(value, kind) for value in values[~nulls]):
            return np.where(nulls, 0, values).astype(dtype), nulls
    return values, nulls
