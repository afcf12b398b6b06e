"""Buildings where there are no footprints: roof masks, the vote between them (Guo et al.), and clustering."""

from .buildings import FoundBuilding, clustered_buildings, ids_of, masked_buildings
from .clusters import roof_clusters
from .cues import Cues, cues_of
from .roofs import RoofMask, RoofSearch, photos_to_mask
from .transfer import outlines_by_id, transferred_ids
from .voting import Grouping

__all__ = [
    "Cues",
    "FoundBuilding",
    "Grouping",
    "RoofMask",
    "RoofSearch",
    "clustered_buildings",
    "cues_of",
    "ids_of",
    "masked_buildings",
    "outlines_by_id",
    "photos_to_mask",
    "roof_clusters",
    "transferred_ids",
]
