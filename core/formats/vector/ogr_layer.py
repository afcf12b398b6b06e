"""Reading the features of one layer, through OGR."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ...spec.passwords import without_passwords
from ..base.crs import is_defined, is_geographic, reprojected
from ..base.listing import first_few
from .dataset import COPY_FID, Dataset, Scratch
from .wkb import shapes_from_wkb

EXACT_FLOAT = 2**53
_INDEXED_DRIVERS = ("GPKG", "ESRI Shapefile", "SQLite")
_FEW = 100


@dataclass(frozen=True)
class Layer:
    """A layer that exists. Nothing of it is held open."""

    path: str  # for messages
    name: str
    crs: str | None
    fields: tuple[str, ...]
    fid_field: str  # "" where the format has no name for its feature ids
    subset: str | None  # the filter of a QGIS layer
    bbox: tuple[float, float, float, float] | None = None  # only features that reach into it are read
    _: KW_ONLY
    opened: Dataset | None = None  # if GDAL is not to open `path` as it is
    driver: str = ""
    types: Mapping[str, str] | None = None  # numpy's name for that of each field
    notes: tuple[str, ...] = ()  # warnings on how it was opened

    @classmethod
    def within(cls, dataset: Dataset, path: str, name: str) -> Self:
        """The layer `name`. Messages call the data set `path`."""
        with explained_by_gdal(path, dataset):
            info = pyogrio.read_info(dataset.name, layer=name, **dataset.options)
        if info["geometry_type"] is None:
            raise InputError(f"Layer {name!r} of {path} is a table without geometry. Choose a polygon layer.")
        if info["driver"] == "ESRI Shapefile" and info["encoding"] == "ISO-8859-1":
            dataset = replace(dataset, is_code_page_guessed=True)
        # GDAL says WGS 84 for any name that it does not know.
        is_stand_in = dataset.unread_crs and info["driver"] == "GeoJSON"
        crs = dataset.crs or (info["crs"] if is_defined(info["crs"]) and not is_stand_in else None)
        fid_field = "" if info["fid_column"] == COPY_FID else info["fid_column"]
        types = dict(zip(info["fields"], info["dtypes"]))
        return cls(path, name, crs, tuple(types), fid_field, None, opened=dataset, driver=info["driver"], types=types)

    @property
    def dataset(self) -> Dataset:
        return self.opened or Dataset(self.path, Scratch())

    def type_of(self, field: str) -> str | None:
        return (self.types or {}).get(field)

    def near(self, area: shapely.Geometry, crs: str, margin_m: float) -> Layer:
        """The part around `area`, which is in `crs`. The whole layer if nothing is found there."""
        box = shapely.box(*area.buffer(margin_m).bounds)
        bounds = reprojected(np.array([box.segmentize(box.length / 64)]), crs, self.crs or crs)[0].bounds
        part = replace(self, bbox=bounds)
        return part if np.isfinite(bounds).all() and len(part.columns([])[0]) else self

    def field(self, *spellings: str) -> str | None:
        """The first of `spellings` that is a field here, in any letter case."""
        known = {name.casefold(): name for name in (self.fid_field, *self.fields) if name}
        found = (name if name in self.fields else known.get(name.casefold()) for name in spellings)
        return next(filter(None, found), None)

    def required_field(self, name: str) -> str:
        found = self.field(name)
        if found is None:
            raise InputError(f"{self.path} has no field {name!r}. Its fields: {first_few(self.fields, 60)}.")
        return found

    def columns(self, fields: Sequence[str], **options: Any) -> tuple[Array, dict[str, Array]]:
        """The feature ids, and the values of `fields`. NULL is None, or NaN in a column of numbers."""
        wanted = [name for name in fields if name in self.fields]
        fids, _, columns = self._read(wanted, read_geometry=not wanted or self.bbox is not None, **options)
        for name in wanted:
            if self.type_of(name) == "int64":
                columns[name] = self._unrounded(name, fids, columns[name])
            elif self.dataset.is_code_page_guessed and self.driver == "ESRI Shapefile":
                columns[name] = _as_utf8(columns[name])
        return fids, {self.fid_field: fids, **columns}

    def records(self, fids: Array) -> list[dict[str, str | float | bool]]:
        """These features' fields that have a value, as JSON can hold them."""
        if not len(fids) or not self.fields:
            return [{} for _ in fids]
        if self._can_look_up(fids):
            found, columns = replace(self, subset=None, bbox=None).columns(self.fields, fids=np.unique(fids))
        else:
            found, columns = self.columns(self.fields)
        order = np.argsort(found)
        kinds = {name: self.type_of(name) or "" for name in self.fields if name != self.fid_field}
        return [
            {name: value for name, kind in kinds.items() if (value := _plain(columns[name][row], kind)) is not None}
            for row in order[np.searchsorted(found, fids, sorter=order)]
        ]

    def geometries(self, fids: Array, crs: str, warn: Callable[[str], None]) -> Array:
        """These features' geometries in 2D and in `crs`; None where there is none that can be read."""
        return self.in_crs(self.shapes(fids), crs, warn)

    def shapes(self, fids: Array) -> Array:
        """The same, in the layer's own CRS."""
        if self._can_look_up(fids):
            found, wkb, _ = replace(self, subset=None, bbox=None)._read([], fids=np.unique(fids))
        else:
            found, wkb, _ = self._read([])
        order = np.argsort(found)
        return shapes_from_wkb(wkb[order[np.searchsorted(found, fids, sorter=order)]])

    def first_shapes(self) -> Array:
        return shapes_from_wkb(self._read([], max_features=_FEW)[1])

    def unplaced_fids(self) -> Array:
        """Of the features that no box finds, since they have no geometry or one that is off the globe."""
        whole = replace(self, bbox=None)
        if self.dataset.is_table:  # pyogrio takes no options where it reads bounds alone
            fids = whole.columns([])[0]
            bounds = shapely.bounds(whole.shapes(fids)).T
        else:
            with explained_by_gdal(self.path, self.dataset):
                fids, bounds = pyogrio.read_bounds(self.dataset.name, layer=self.name, where=self.subset)
        limits = np.array([[360], [90]] * 2) if self.crs and is_geographic(self.crs) else np.inf
        return fids[~(np.abs(bounds) < limits).all(axis=0) | ~bounds.any(axis=0)]

    def wrongly_claims_degrees(self, shapes: Array) -> bool:
        """Most of its features must say so: one stray corner is no reason to set the CRS aside."""
        if not (self.crs and is_geographic(self.crs)):
            return False
        reach = np.abs(shapely.bounds(shapes)).max(axis=1, initial=0)
        return bool((reach > 360).sum() > (reach <= 360).sum())

    def crs_doubt(self, shapes: Array) -> str | None:
        """Why these shapes cannot be taken to be in the layer's CRS, as a sentence without its end."""
        if self.crs is None:
            return f"{self.path} {self.dataset.unread_crs or 'has no CRS'}"
        if self.wrongly_claims_degrees(shapes):
            return f"{self.path} claims degrees, but holds map coordinates"
        return None

    def in_crs(self, shapes: Array, crs: str, warn: Callable[[str], None]) -> Array:
        for note in self.notes:
            warn(note)
        if doubt := self.crs_doubt(shapes):
            warn(f"{doubt}. {'They are taken as' if self.crs else 'It is taken to be in'} the survey's.")
            return shapes
        return reprojected(shapes, self.crs or crs, crs, warn)

    def _can_look_up(self, fids: Array) -> bool:
        # Looking features up one by one is slow in formats without an index, and can crash GDAL on GeoJSON.
        # pyogrio also cuts their numbers to 32 bits.
        return len(fids) <= _FEW and self.driver in _INDEXED_DRIVERS and np.abs(fids).max(initial=0) < 1 << 31

    def _read(self, fields: Sequence[str], **options: Any) -> tuple[Array, Array, dict[str, Array]]:
        with explained_by_gdal(self.path, self.dataset):
            meta, fids, wkb, values = pyogrio.raw.read(
                self.dataset.name,
                layer=self.name,
                # Formats without SQL of their own filter on the fields that are read, so a filter needs them all.
                columns=None if self.subset else fields,
                where=self.subset,
                bbox=self.bbox,
                force_2d=True,
                return_fids=True,
                datetime_as_string=True,
                **options,
                **self.dataset.options,
            )
        return _distinct(fids), wkb, dict(zip(meta["fields"], values))

    def _unrounded(self, field: str, fids: Array, values: Array) -> Array:
        """One NULL makes pyogrio give a column of integers as floats, so the others are read again without it."""
        if values.dtype.kind != "f" or not (np.abs(values) >= EXACT_FLOAT).any():
            return values
        is_filled = '"{}" IS NOT NULL'.format(field.replace('"', '""'))
        filled = replace(self, subset=f"({self.subset}) AND {is_filled}" if self.subset else is_filled)
        found, _, columns = filled._read([field], read_geometry=self.bbox is not None)
        by_fid = dict(zip(found.tolist(), columns[field].tolist()))
        return np.array([by_fid.get(fid) for fid in fids.tolist()], object)


@contextmanager
def explained_by_gdal(path: str, dataset: Dataset) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Measured .M. geometry|Non closed ring|Several features with id")
            yield
    except (DataSourceError, DataLayerError, ValueError) as error:
        cause = without_passwords(str(error).replace(dataset.name, path)).split(";")[0].rstrip(".")
        raise InputError(
            f"{path} cannot be read as a layer: {cause}. Open it in QGIS and export it as a GeoPackage."
        ) from None


def _plain(value: object, kind: str) -> str | float | bool | None:
    """None for NULL and for binary data. One NULL makes pyogrio give a column's integers and booleans as floats."""
    if isinstance(value, (float, np.floating)):
        if not np.isfinite(value):
            return None
        # A float32 goes by its digits, or it would gain more.
        return bool(value) if kind == "bool" else int(value) if kind.startswith("int") else float(str(value))
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bytes):
        return None
    return value if isinstance(value, (int, str)) else str(value)


def _distinct(fids: Array) -> Array:
    """Some formats number two features alike, such as a way and a relation. The later ones get new numbers."""
    repeats = np.ones(len(fids), bool)
    repeats[np.unique(fids, return_index=True)[1]] = False
    if repeats.any():
        fids[repeats] = fids.max() + 1 + np.arange(repeats.sum())
    return fids


def _as_utf8(values: Array) -> Array:
    """GDAL takes a shapefile that names no code page for Latin-1. Text that is valid UTF-8 is not so by chance."""
    try:
        texts = [value.encode("latin-1").decode() if isinstance(value, str) else value for value in values]
    except UnicodeError:
        return values
    return np.fromiter(texts, object, len(texts)) if values.dtype == object else values
