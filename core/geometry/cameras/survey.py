"""A delivery of oriented photos, and the footprints to look for in it. All in map coordinates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import shapely

from .camera import View

# A survey that nothing ties to the map has this CRS, and so every layer, cloud and mesh that is made from it says so.
NO_SCALE = "No scale (arbitrary units)"
NO_SCALE_CRS = (
    f'LOCAL_CS["{NO_SCALE}",LOCAL_DATUM["Unknown",32767],UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
)


def has_scale(crs: str) -> bool:
    return NO_SCALE not in crs


@dataclass(frozen=True, eq=False)
class Photo:
    """`view.name` is the orientation's image id."""

    view: View
    camera_id: str
    path: Path | None  # None if the import found no usable file
    ground_z: float | None  # the rough level of the ground that it shows, if known


@dataclass(frozen=True, eq=False)
class Survey:
    crs: str  # an authority code where there is one, else WKT; projected and in metres, or NO_SCALE_CRS
    photos: tuple[Photo, ...]
    vertical_crs: str | None = None  # what heights are measured from, in metres upwards, where the delivery says

    @property
    def has_scale(self) -> bool:
        return has_scale(self.crs)


@dataclass(frozen=True, eq=False)
class Footprint:
    """A building as its layer gives it. Heights are above the survey's datum."""

    id: str
    outline: shapely.Geometry | None  # a valid 2D polygon or multipolygon; None if there is a `problem`
    ground_z: float | None = None
    roof_z: float | None = None
    problem: str = ""  # why it cannot be reconstructed
    attributes: Mapping[str, str | float | bool] = field(default_factory=dict)  # its fields that have a value
