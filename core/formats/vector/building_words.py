"""What maps call buildings, and which features of a general map are buildings."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...geometry.arrays import Array
from .dataset import text_of
from .ogr_layer import Layer
from .sources.packed import has_word

# As layers are named, in the languages of the open registers, and in the short forms of CAD and of the BAG's files.
WORDS = (
    *("building", "buildings", "bldg", "footprint", "footprints"),
    *("pand", "panden", "pnd", "gebouw", "gebouwen", "bebouwing", "gebaeude", "gebäude", "gebaude", "hausumringe"),
    *("batiment", "batiments", "bâtiment", "edificio", "edificios", "edifici"),
    *("bygning", "byggnad", "rakennus", "budynki"),
)
_OPENSTREETMAP_IDS = ("osm_id", "osm_way_id", "@id", "full_id", "osmid")
_MASTERMAP_FIELDS = ("descriptivegroup", "descgroup")


def names_buildings(text: str) -> bool:
    return has_word(text, WORDS)


def class_field(layer: Layer) -> str | None:
    """Where OpenStreetMap or Ordnance Survey's MasterMap says whether a feature is a building."""
    return layer.field("building") if layer.field(*_OPENSTREETMAP_IDS) else layer.field(*_MASTERMAP_FIELDS)


def are_buildings(field: str, columns: Mapping[str, Array]) -> Array:
    """OpenStreetMap gives the kind of building, and nothing for anything else."""
    texts = [text_of(value).casefold() for value in columns[field]]
    if field.casefold() == "building":
        return np.array([text not in ("", "no") for text in texts], bool)
    return np.array([names_buildings(text) for text in texts], bool)
