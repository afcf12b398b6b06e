"""What a file holds, told by its content, and the way in which GDAL is to read it."""

from __future__ import annotations

import codecs
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from ....spec.errors import InputError
from ...base.text import decoded, explained, first_text
from ..city_layer import city_dataset, is_city_json
from ..dataset import Dataset, Scratch, gdal_name
from .crs_names import named_crs, unknown_crs
from .csv_layer import csv_dataset
from .gml_layers import gml_dataset
from .overpass import write_in_order
from .parquet_layer import MAGIC, parquet_dataset

# The @ keeps the other drivers from warning of an option that they do not know.
_OPTIONS = {
    "@ADJUST_TYPE": "YES",  # shapefile: whole numbers of 19 digits are not rounded
    "@USE_CUSTOM_INDEXING": "NO",  # OpenStreetMap: editors number new nodes below zero
}
_TABLES = (".csv", ".tsv", ".psv", ".txt", ".wkt")
_ANY_CONTENT = (".xml", ".json", *_TABLES)
_JSON_LAYER = re.compile(r'"(features|coordinates|geometry|arcs)"\s*:')
_JSON_CRS = re.compile(r'"crs"\s*:\s*\{[^{}]*\{[^{}]*"name"\s*:\s*"([^"]+)"')


def dataset_of(file: Path, scratch: Scratch, is_named: bool) -> Dataset | None:
    """None for a file that the user did not name, and that is no layer: a description or a list that came with one."""
    plain = Dataset(gdal_name(file), scratch, _OPTIONS)
    if not file.is_file():
        return plain
    with explained(file), file.open("rb") as content:
        if content.read(len(MAGIC)) == MAGIC:
            return parquet_dataset(file, scratch)
    start, suffix = first_text(file).lstrip("\x1e"), file.suffix.lower()
    found = None
    if is_city_json(str(file)):
        return city_dataset(file, scratch)
    if start.startswith("{") and (_JSON_LAYER.search(start) or suffix == ".geojson"):
        found = _json(file, start, plain)
    elif start.startswith("<"):
        found = _xml(file, start, plain, is_named)
    elif suffix in _TABLES:
        with _text(file) as (text, is_guessed):
            found = csv_dataset(file, text, scratch)
        found = found and replace(found, is_code_page_guessed=is_guessed)
    if found is None and not is_named and suffix in _ANY_CONTENT:
        return None
    return _with_crs_beside(found or plain, file)


def _json(file: Path, start: str, plain: Dataset) -> Dataset:
    """GDAL reads it in UTF-8 only, and takes it for a table under the name that Microsoft's footprints have."""
    dataset = plain
    with _text(file) as (text, is_guessed):
        if text.encoding != "utf-8":
            copy = plain.scratch.folder() / file.name
            with copy.open("w", encoding="utf-8") as target:
                shutil.copyfileobj(text, target)
            dataset = replace(plain, name=gdal_name(copy), is_code_page_guessed=is_guessed)
    if file.suffix.lower() in _TABLES:
        dataset = replace(dataset, name=f"{'GeoJSONSeq' if _is_sequence(start) else 'GeoJSON'}:{dataset.name}")
    if stated := _JSON_CRS.search(start.partition('"Feature"')[0]):
        if crs := named_crs(stated[1].replace("\\/", "/")):
            return replace(dataset, crs=crs.to_wkt())
        return replace(dataset, unread_crs=unknown_crs(stated[1]))
    return dataset


def _is_sequence(start: str) -> bool:
    try:
        return "features" not in json.loads(start.partition("\n")[0])
    except (ValueError, RecursionError):
        return '"features"' not in start


def _xml(file: Path, start: str, plain: Dataset, is_named: bool) -> Dataset | None:
    if "<osm" in start and "Overpass" in start:
        copy = plain.scratch.folder() / f"{file.stem}.osm"
        write_in_order(file, copy)
        return replace(plain, name=gdal_name(copy))
    if any(mark in start for mark in ("<osm", "kadaster.nl/schemas/lvbag/extract-deelbestand", "<OGRVRTDataSource")):
        return plain
    if "opengis.net/gml" not in start:
        return None
    # GDAL has its own description of the Japanese and Finnish surveys' files.
    is_described = any(mark in start for mark in ("fgd.gsi.go.jp", "xml.nls.fi"))
    if not is_described and (found := gml_dataset(file, plain.scratch)):
        return found
    if not (is_described or is_named or file.suffix.lower() == ".gml"):
        return None
    # GDAL writes a .gfs file beside what it reads, and pyogrio cannot always tell it not to.
    folder = plain.scratch.folder()
    for source in (file, file.with_suffix(".xsd"), file.with_suffix(".gfs")):
        if source.is_file():
            shutil.copy2(source, folder)
    return replace(plain, name=gdal_name(folder / file.name))


@contextmanager
def _text(file: Path) -> Iterator[tuple[TextIO, bool]]:
    """The text, and whether its code page is a guess. A .cpg file beside it may name one, as for a shapefile."""
    named = _code_page_beside(file)
    with explained(file), file.open("rb") as content, decoded(content) as text:
        is_unicode = text.encoding.startswith("utf")
        if named and not is_unicode:
            text.reconfigure(encoding=named)  # type: ignore[attr-defined]
        yield text, not (is_unicode or named)


def _code_page_beside(file: Path) -> str | None:
    if not (note := file.with_suffix(".cpg")).is_file():
        return None
    name = re.sub(r"^(ANSI|OEM|CP)?\s*(?=\d{3,4}$)", "cp", first_text(note).strip(), flags=re.IGNORECASE)
    try:
        b" ".decode(name, "ignore")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"{note} names the code page {name[:40]!r}, which is unknown. Write it like 1250.") from None


def _with_crs_beside(dataset: Dataset, file: Path) -> Dataset:
    """A .prj file counts for the formats that have no place for a CRS."""
    note = next((note for note in map(file.with_suffix, (".prj", ".PRJ")) if note.is_file()), None)
    if note is None or dataset.crs or file.suffix.lower() not in (".dxf", ".dgn", ".shp", *_TABLES):
        return dataset
    crs = None if file.suffix.lower() == ".shp" else named_crs(first_text(note).strip())  # GDAL reads a shapefile's
    return replace(dataset, crs=crs.to_wkt() if crs else None, unread_crs=f"has no CRS that is known in {note.name}")
