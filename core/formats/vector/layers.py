"""Finding the layer that a user means, in a file, a download or a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataSourceError

from ...spec.errors import InputError
from ...spec.passwords import without_passwords
from ..base.crs import reprojected
from ..base.listing import first_few, not_a_file
from ..base.text import explained
from .city_layer import CityLayer
from .dataset import Dataset, Features, Scratch, copied, text_of
from .geopackage import write_layer
from .ogr_layer import Layer, explained_by_gdal
from .sources.packed import Unpacker, has_word, is_bundle
from .sources.recognition import dataset_of

__all__ = ["Layer", "has_other_layer", "layer_names", "layer_source", "open_layer", "text_of", "write_layer"]

_DATABASE = re.compile(r"\s*((PG|MSSQL|OCI|MySQL|ODBC|HANA|postgres(ql)?):|(dbname|host|service)=)", re.IGNORECASE)
_NOT_A_PATH = re.compile(r"/vsi|[\w+]{2,}:|.*\.zip!")
_SLOW_DRIVERS = ("OSM", "LVBAG")  # they parse the whole file for each question
_SIDECARS = (".prj", ".cpg", ".dbf", ".csvt")
_MAX_BUILDING_DEG = 0.01


@dataclass(frozen=True, eq=False)
class _Contents:
    """Each layer's geometry type, and the files that hold a part of it, each with the name that the user knows."""

    kinds: dict[str, str | None]
    parts: dict[str, list[tuple[Dataset, str]]]
    passed_over: list[str]
    doubles: list[str]
    copies: dict[str, Layer]


def open_layer(source: str, usual_names: Sequence[str] = ()) -> Layer:
    """The layer at `path` or `path|layername=NAME`. Among several, one with a usual name is taken.

    Files of one folder or archive that hold a layer of the same name, as tiles do, are read as one.
    """
    given, options = _split(source)
    path = without_passwords(given)
    contents = _contents(given, () if {"layername", "layerid"} & options.keys() else tuple(usual_names))
    name = _chosen(path, contents.kinds, options, usual_names)
    layer = contents.copies.get(name)
    if layer is None:
        parts = [_described(dataset, shown, name) for dataset, shown in contents.parts[name]]
        layer = parts[0]
        if len(parts) > 1 or layer.driver in _SLOW_DRIVERS:
            layer = contents.copies[name] = _joined(parts, path)
    layer = _with_evident_crs(replace(layer, path=path))
    is_evident = {"layername", "layerid"} & options.keys() or name.casefold() in usual_names
    other_layers = [] if is_evident else [other for other in _with_areas(contents.kinds) if other != name]
    if others := [*contents.passed_over, *other_layers]:
        note = f"Of {path}, the layer {name} is taken, and not {first_few(others)}. Name another with |layername=NAME."
        layer = replace(layer, notes=(note, *layer.notes))
    if contents.doubles:
        taken = first_few(Path(shown).name for _, shown in contents.parts[name])
        note = f"Of {path}, {taken} is read, and not {first_few(contents.doubles)}. Give a file itself to read it."
        layer = replace(layer, notes=(note, *layer.notes))
    return replace(layer, subset=options.get("subset") or None)


def layer_names(path: str) -> list[str]:
    return list(_contents(path, ()).kinds)


def has_other_layer(path: Path, name: str, fields: tuple[str, ...]) -> bool:
    """Whether writing the layer `name` would replace one that does not have just these fields."""
    is_taken = path.is_file() and path.stat().st_size > 0 and name in map(str.casefold, layer_names(str(path)))
    return is_taken and open_layer(layer_source(path, name)).fields != fields


def layer_source(path: Path, name: str) -> str:
    """How QGIS and `open_layer` name one layer of a file."""
    return f"{path}|layername={name}"


def _split(source: str) -> tuple[str, dict[str, str]]:
    rest, filtered, subset = source.partition("|subset=")  # it comes last, and may hold bars itself
    path, *parts = rest.split("|")
    options = {key.lower(): value for key, _, value in (part.partition("=") for part in parts)}
    return path, {**options, "subset": subset} if filtered else options


def _contents(path: str, words: tuple[str, ...]) -> _Contents:
    file = Path(path)
    is_there = os.path.lexists(path)
    if not is_there and _DATABASE.match(path) and "PostgreSQL" not in pyogrio.list_drivers():
        raise InputError(  # without the connection, which may hold a password in any form
            "A database connection is given as a layer. Give a table of footprints as --buildings postgis:TABLE, with "
            "the connection as --database. Export any other layer as a GeoPackage."
        )
    if not is_there and _NOT_A_PATH.match(path):
        return _listed([(Dataset(path, Scratch()), without_passwords(path))], [], [])
    with explained(file):
        if not file.exists():
            raise InputError(f"{path} {not_a_file(file)}. Check the path.")
        if file.suffix.lower() in (".gpkg", ".sqlite"):  # a change may be in its log alone
            return _read_contents(path, (), ())
        files = sorted(file.rglob("*")) if file.is_dir() else [file, *map(file.with_suffix, _SIDECARS)]
        stamps = tuple(
            (str(part.absolute()), part.stat().st_size, part.stat().st_mtime_ns) for part in files if part.is_file()
        )
        return _remembered_contents(path, words if is_bundle(file) else (), stamps)


def _read_contents(path: str, words: tuple[str, ...], _stamps: object) -> _Contents:
    scratch, datasets = Scratch(), []
    unpacker = Unpacker(scratch, words)
    files = list(unpacker.files(Path(path), path))
    stems = set[Path]()
    for file, shown in files:
        if file.with_suffix("") in stems:  # the same data in another format
            unpacker.doubles.append(file.name)
            continue
        try:
            dataset = dataset_of(file, scratch, is_named=len(files) == 1)
        except InputError as error:
            raise InputError(str(error).replace(str(file), shown)) from None
        if dataset:
            datasets.append((dataset, shown))
            stems.add(file.with_suffix(""))
    if not datasets and unpacker.passed_over:
        return _read_contents(path, (), ())
    # Some formats are a folder of files that mean nothing alone.
    datasets = datasets or [(Dataset(str(Path(path).absolute()), scratch), path)]
    return _listed(datasets, unpacker.passed_over, unpacker.doubles)


_remembered_contents = lru_cache(maxsize=6)(_read_contents)


def _listed(datasets: list[tuple[Dataset, str]], passed_over: list[str], doubles: list[str]) -> _Contents:
    contents = _Contents({}, {}, passed_over, doubles, {})
    for dataset, shown in datasets:
        with explained_by_gdal(shown, dataset):
            if not len(layers := pyogrio.list_layers(dataset.name)) and len(datasets) == 1:
                raise DataSourceError("it holds none")
        for name, kind in layers:
            contents.kinds[str(name)] = contents.kinds.get(name) or kind or ("Unknown" if dataset.is_table else None)
            contents.parts.setdefault(str(name), []).append((dataset, shown))
    return contents


def _with_areas(kinds: dict[str, str | None]) -> list[str]:
    """The layers that are most likely to hold outlines."""
    for words in (("Polygon", "Unknown"), ("Collection",)):
        if names := [name for name, kind in kinds.items() if any(word in (kind or "") for word in words)]:
            return names
    return []


def _chosen(path: str, kinds: dict[str, str | None], options: dict[str, str], usual_names: Sequence[str]) -> str:
    names = list(kinds)
    if "layername" in options:
        wanted = options["layername"]
        matches = [wanted] if wanted in names else [n for n in names if n.casefold() == wanted.casefold()]
    elif "layerid" in options:
        wanted = options["layerid"]
        matches = [name for index, name in enumerate(names) if str(index) == wanted]
    else:
        areas = _with_areas(kinds) or names
        usual = [name for name in areas if name.casefold() in usual_names]
        usual = usual or [name for name in areas if has_word(name, usual_names)]
        if len(areas) == 1 or len(usual) == 1:
            return (usual or areas)[0]
        raise InputError(
            f"{path} has {len(areas)} layers to choose from: {first_few(areas, 30)}. "
            f"Name one, as in {path}|layername=NAME."
        )
    if not matches:
        raise InputError(f"{path} has no layer {wanted!r}. Its layers: {first_few(names, 30)}.")
    return matches[0]


def _described(dataset: Dataset, path: str, name: str) -> Layer:
    return (CityLayer if dataset.is_city_model else Layer).within(dataset, path, name)


def _joined(parts: list[Layer], path: str) -> Layer:
    """A copy, in the first CRS that a part states. Features keep their numbers only if there is one part."""
    first, crs = parts[0], next((part.crs for part in parts if part.crs), None)
    fields = list(dict.fromkeys(name for part in parts for name in part.fields))
    is_alike = {name: len({part.type_of(name) for part in parts}) == 1 for name in fields}
    notes = [
        f"{part.path} has no CRS. It is taken to be in that of the others." for part in parts if crs and not part.crs
    ]

    def batches() -> Iterator[Features]:
        for part in parts:
            fids, found = part.columns(fields)
            shapes = part.shapes(fids)
            shapes = reprojected(shapes, part.crs, crs, notes.append) if part.crs and crs else shapes
            columns = {name: found.get(name, np.full(len(fids), None)) for name in fields}
            for name in (name for name in fields if not is_alike[name]):
                columns[name] = np.array([text_of(value) for value in columns[name]], object)
            yield Features(first.name, crs, shapely.to_wkb(shapes), columns, fids if len(parts) == 1 else None)

    with explained_by_gdal(path, first.dataset):
        name = copied(batches(), first.dataset.scratch)
    is_guessed = any(part.dataset.is_code_page_guessed for part in parts)
    dataset = replace(first.dataset, name=name, options={}, crs=None, is_code_page_guessed=is_guessed, is_table=False)
    return replace(_described(dataset, path, first.name), notes=tuple(dict.fromkeys(notes)))


def _with_evident_crs(layer: Layer) -> Layer:
    """Open downloads are in degrees without saying so. No map in metres has outlines under a centimetre."""
    if layer.crs is not None:
        return layer
    bounds = shapely.bounds(layer.first_shapes())
    bounds = bounds[np.isfinite(bounds).all(axis=1)]
    if not len(bounds) or (np.abs(bounds) > (180, 90) * 2).any():
        return layer
    if not 0 < np.median(bounds[:, 2:] - bounds[:, :2]) < _MAX_BUILDING_DEG:
        return layer
    note = f"{layer.crs_doubt(bounds[:0])}. Its coordinates are taken for longitude and latitude in WGS 84."
    return replace(layer, crs="EPSG:4326", notes=(*layer.notes, note))
