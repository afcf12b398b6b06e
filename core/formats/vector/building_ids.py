"""Which field names the buildings, and how BAG ids are spelled."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from ..base.listing import first_few
from .dataset import text_of
from .ogr_layer import EXACT_FLOAT, Layer

# With the ten-character forms that a shapefile leaves of them.
_BAG_FIELDS = (
    "identificatie",
    "identifica",
    "bagid",
    "bag_id",
    "pand_id",
    "pandid",
    "identificatiebagpnd",
    "pandidentificatie",
    "pandidenti",
    "bagpandid",
    "bag_pand_id",
    "ref:bag",
)
_PLAIN_FIELDS = ("id", "building_id", "name", "naam")
_ID_LIKE = re.compile(r"(^|[_:\s])(id|name|ref)$|^(uu|gu|f|t?o|object|lokaal|local)id$", re.IGNORECASE)
# A project's buildings keep their ids only if the order stays, so further names go at the end of this list.
_LAST_FIELDS = ("full_plus_code", "@id", "@ref", "@name")
_OSM_FIELDS = ("osm_way_id", "osm_id")  # GDAL has one for ways, and another for relations
_BAG_ID = re.compile(r"(?:NL\.IMBAG\.Pand\.|https?://\S+/pand/)?([0-9]{13,16})(?:\.0+)?", re.IGNORECASE)


def guess_id_field(layer: Layer) -> str | None:
    """A filled BAG field, else an id-like field that is mostly filled and has no duplicates, else None."""
    bag = [name for name in map(layer.field, _BAG_FIELDS) if name]
    others = [name for name in map(layer.field, _PLAIN_FIELDS) if name]
    others += [name for name in layer.fields if _ID_LIKE.search(name)]
    others += [name for name in map(layer.field, _LAST_FIELDS) if name]
    for name in dict.fromkeys(bag + others):
        # Every area of one layer must come to the same field.
        source = layer if name in bag else replace(layer, bbox=None)
        values = [text_of(value) for value in source.columns([name])[1][name]]
        filled = [value for value in values if value]
        if filled and (name in bag or len(set(filled)) == len(filled) > len(values) / 2):
            return name
    ways = layer.field(_OSM_FIELDS[0])
    return ways if len(id_fields(layer, ways)) > 1 else None


def id_fields(layer: Layer, field: str | None) -> list[str]:
    """Those that `feature_ids` needs: where one of OpenStreetMap's two is empty, the other stands in."""
    if not field:
        return []
    pair = map(layer.field, _OSM_FIELDS) if field.casefold() in _OSM_FIELDS else ()
    return [field, *(name for name in pair if name and name != field)]


def feature_ids(
    layer: Layer, field: str, fids: Array, columns: Mapping[str, Array], warn: Callable[[str], None]
) -> list[str]:
    """Each feature's id, with a warning where it may not be the one that the user wrote."""
    values = columns[field]
    given = normalised_ids([text_of(value) for value in values], field)
    for name in id_fields(layer, field)[1:]:
        # A way and a relation can have the same number.
        kind, taken = "way" if name.casefold() == _OSM_FIELDS[0] else "relation", set(given) - {""}
        others = map(text_of, columns[name])
        given = [id or (f"{kind}-{other}" if other in taken else other) for id, other in zip(given, others)]
    ids = [id or f"feature-{fid}" for id, fid in zip(given, fids)]
    if unnamed := [id for id, value in zip(ids, given) if not value]:
        warn(f"Features with an empty {field} go by their number: {first_few(unnamed)}.")
    if values.dtype.kind == "f" and (np.abs(values) > EXACT_FLOAT).any():
        warn(f"{layer.path} holds {field} as real numbers, which lose the last digits of long ids. Store it as text.")
    if layer.dataset.is_code_page_guessed and (foreign := [id for id in ids if not id.isascii()]):
        warn(
            f"{layer.path} does not name its code page, so these ids may be misspelt: {first_few(foreign)}. "
            "If they are, save it as UTF-8, or put the code page, such as 1250, in a .cpg file of the same name."
        )
    return ids


def bag_id(text: str) -> str:
    """The 16 digits of what reads as a BAG id, and any other text as it is."""
    match = _BAG_ID.fullmatch(text)
    return match[1].zfill(16) if match else text


def normalised_ids(values: Sequence[str], field: str) -> list[str]:
    """Long numbers are only padded where the field's name or all of its values say that they are BAG's."""
    padded = [bag_id(value) for value in values]
    # Four digits of municipality, then 10 for a building.
    is_bag = field.casefold() in _BAG_FIELDS or all(
        len(value) == 16 and value[4:6] == "10" for value in padded if value
    )
    return padded if is_bag else list(values)
