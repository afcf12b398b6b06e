"""What GDAL opens for a user's file: the file itself, or a copy in a form that GDAL reads well."""

from __future__ import annotations

import json
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from pyogrio._geometry import GEOMETRY_TYPES
from pyogrio.errors import DataLayerError, DataSourceError

from ...geometry.arrays import Array
from .geopackage import is_misread, with_free_names, write_wkb

# pyogrio does not even list the layers of a file in which one is declared to hold solids, TINs, triangles, or any
# geometry in 3D. It has no other way to be told of a type.
_UNLISTED_TYPES = [*(kind + axes for kind in (15, 16, 17) for axes in (0, 1000, 2000, 3000)), 1 << 31, -1 << 31]
GEOMETRY_TYPES.update(dict.fromkeys(_UNLISTED_TYPES, "Unknown"))

COPY_FID, _COPY_GEOMETRY = "number_in_source", "geometry_in_source"
_MAX_FIELDS = 1900  # SQLite takes 2,000


class Scratch:
    """A temporary folder that is made when it is first needed, and deleted when nothing refers to it any more."""

    def __init__(self) -> None:
        self._root: str | None = None

    def folder(self) -> Path:
        """A new, empty one inside it."""
        if self._root is None:
            self._root = tempfile.mkdtemp(prefix="sam-recon-")
            weakref.finalize(self, shutil.rmtree, self._root, ignore_errors=True)
        return Path(tempfile.mkdtemp(dir=self._root))


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str  # as GDAL takes it
    scratch: Scratch  # keeps any copy alive
    options: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None  # where the file states one in a way that GDAL does not see
    unread_crs: str = ""  # what to say, after the file's name, if it turns out to have no CRS that is known
    is_code_page_guessed: bool = False
    is_city_model: bool = False
    is_table: bool = False  # whose geometry GDAL finds only with the options


@dataclass(frozen=True, eq=False)
class Features:
    """A layer, or some rows of one."""

    layer: str
    crs: str | None
    wkb: Sequence[bytes | None] | Array
    columns: Mapping[str, Sequence[object] | Array]
    fids: Array | None = None
    geometry_type: str = "Unknown"


def gdal_name(file: Path) -> str:
    path = str(file.absolute())
    return f"/vsisubfile/0,{path}" if is_misread(path) and file.is_file() else path


def copied(batches: Iterable[Features], scratch: Scratch) -> str:
    """A GeoPackage, so that filters and searches work alike on every format. A layer's batches share their fields."""
    path, started = scratch.folder() / "copy.gpkg", set[str]()
    for batch in batches:
        columns = {_clean(name) or "_": _storable(values) for name, values in list(batch.columns.items())[:_MAX_FIELDS]}
        columns = with_free_names(columns, (COPY_FID, _COPY_GEOMETRY))
        if batch.fids is not None:
            columns[COPY_FID] = batch.fids
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of broken geometry, which is reported by the feature
            try:
                write_wkb(
                    str(path),
                    batch.layer,
                    batch.crs,
                    batch.geometry_type,
                    np.fromiter(batch.wkb, object, len(batch.wkb)),
                    columns,
                    append=batch.layer in started,
                    layer_options={"FID": COPY_FID, "GEOMETRY_NAME": _COPY_GEOMETRY, "SPATIAL_INDEX": "NO"},
                )
            except (DataSourceError, DataLayerError) as error:
                raise ValueError(f"no working copy could be made of it ({error})") from None
        started.add(batch.layer)
    return str(path)


def columns_of(records: Sequence[Mapping[str, object]]) -> dict[str, list[object]]:
    names = list(dict.fromkeys(name for record in records for name in record))[:_MAX_FIELDS]
    return {name: [record.get(name) for record in records] for name in names}


def text_of(value: object) -> str:
    """A field's value as an id: "" for NULL, and whole numbers without a decimal point."""
    if isinstance(value, (float, np.floating)):
        return "" if np.isnan(value) else np.format_float_positional(value, trim="-")
    return "" if value is None else str(value).strip()


def _storable(values: Sequence[object] | Array) -> Array:
    """Numbers if all are, and lose no digit that way. Else text."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "bif":
        return values
    limit = 1 << (53 if any(isinstance(value, float) for value in values) else 63)
    if all(
        value is None or isinstance(value, float) or (isinstance(value, (int, np.integer)) and -limit <= value < limit)
        for value in values
    ):
        return np.fromiter(values, object, len(values))
    texts = (json.dumps(value, default=str) if isinstance(value, (dict, list)) else text_of(value) for value in values)
    return np.fromiter((_clean(text) or None for text in texts), object, len(values))


def _clean(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\0", "")
