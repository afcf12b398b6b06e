"""What the photo inspector asks of answer-clicks, and what that answers. Each is one line of JSON."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from ..corrections import Region
from ..project_files import decode_json
from .photo_listing import Line

# Why a question has no answer. The inspector puts these in the user's words.
NO_SAM, NOTHING_THERE, NO_AREA = "no SAM", "nothing there", "no area"
NO_MODEL, NO_DEPTH, NO_WALL, TOO_STEEP = "no model", "no depth", "no wall", "too steep"


@dataclass(frozen=True)
class Question:
    """| kind | pixels | the answer's field |
    |---|---|---|
    | prepare | | none: SAM is loaded, and has embedded the picture |
    | select | a click | `region` |
    | outline | a polygon | `region` |
    | mask | | `mask` |
    | ground | a click at the foot of a wall | `ground_z` |
    | measure | the points so far | `measurement` |
    """

    kind: str
    picture: str  # its file name in the listing
    pixels: Line = field(default_factory=list)  # of the picture
    is_building: bool = False
    regions: tuple[Region, ...] = ()  # what has been marked so far

    def to_json(self) -> str:
        return json.dumps(asdict(self), allow_nan=False)

    @classmethod
    def from_json(cls, text: str) -> Question:
        values = decode_json(text)
        return cls(**{**values, "regions": tuple(_region(**region) for region in values["regions"])})


@dataclass(frozen=True)
class Measurement:
    """Of points that were clicked in turn, taken as a line and as a polygon."""

    points: list[list[float]]  # x, y, z on the map
    height_m: float  # between the first and the last
    length_m: float
    level_length_m: float  # as a map shows it
    area_m2: float
    slope_deg: float  # of the polygon's plane
    warp_m: float  # how far a corner lies from that plane
    doubt_m: float  # how far off a point on an edge, or on a face that is seen edge on, may be
    has_scale: bool = True
    on_block: bool = False  # The building has only its proxy.


@dataclass(frozen=True)
class Answer:
    problem: str = ""
    details: str = ""  # of the problem, in the engine's words
    region: Region | None = None
    mask: str = ""  # a transparent picture in the listing's folder, which the next such answer replaces
    ground_z: float | None = None
    measurement: Measurement | None = None

    def to_json(self) -> str:
        return json.dumps(asdict(self), allow_nan=False)

    @classmethod
    def from_json(cls, text: str) -> Answer:
        values = decode_json(text)
        region, measurement = values.pop("region"), values.pop("measurement")
        return cls(
            **values, region=region and _region(**region), measurement=measurement and Measurement(**measurement)
        )


def _region(photo: str, is_building: bool, rings: Any) -> Region:
    return Region(photo, is_building, tuple(tuple((x, y) for x, y in ring) for ring in rings))
