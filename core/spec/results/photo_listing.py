"""inspection.json: what inspect-photos tells the photo inspector about one building."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from ..project_files import decode_json

LISTING = "inspection.json"
FORMAT_VERSION = 1
DIRECTIONS = ("north", "east", "south", "west", "down")
OVERLAYS = ("mask", "importance", "depth", "model")

Line = list[list[float]]  # of x, y


@dataclass(frozen=True)
class ListedPhoto:
    """Files are named relative to the listing, and appear after it. `picture` is the last of a photo's to appear."""

    name: str
    direction: str  # in which the camera looks
    used: bool  # by the last reconstruction
    gsd_m: float
    picture: str
    thumbnail: str
    problem: str  # a text file that comes in place of the picture if the photo cannot be read
    overlays: dict[str, str]  # transparent pictures of the same size
    footprint_px: list[Line]  # at the height of the ground
    box_px: list[Line]  # the footprint at the height of the roof, and the upright edges
    camera: list[float]  # x, y, z on the map
    coverage: Line  # the photo's outline on the map; empty if it shows no ground
    compared_px: list[Line] = field(default_factory=list)  # the second outline, at the height of the ground
    views: dict[str, Any] = field(default_factory=dict)  # the cameras, with which the engine answers clicks


@dataclass(frozen=True)
class Listing:
    id: str
    crs: str
    outline: str  # WKT
    ground_z: float
    roof_z: float
    heights_known: bool  # if not, they are the survey's rough ground level and the height of a house
    photos: list[ListedPhoto]  # in the order in which their pictures are made
    folder: str = ""  # the building's, if the project has it

    def to_json(self) -> str:
        return json.dumps({"sam_recon_inspection": FORMAT_VERSION, **asdict(self)}, allow_nan=False)

    @classmethod
    def from_json(cls, text: bytes) -> Listing:
        values = decode_json(text)
        if values.pop("sam_recon_inspection") != FORMAT_VERSION:
            raise ValueError("the engine is of another version")
        return cls(**{**values, "photos": [ListedPhoto(**photo) for photo in values["photos"]]})
