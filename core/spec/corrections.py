"""corrections.json: what an analyst has marked in the photos of a project's buildings."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass
from typing import Any

from .project_files import decode_json

CORRECTIONS = "corrections.json"
FORMAT_VERSION = 1

Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Region:
    """A part of one photo that is, or is not, the building. It was drawn, or is SAM's answer to a click.

    `rings` are in pixels of the whole photo, so they outlive the crops. A ring inside another is a hole.
    """

    photo: str
    is_building: bool
    rings: tuple[Ring, ...]


@dataclass(frozen=True)
class Corrections:
    """Of one building. Where regions overlap, the later one counts. `ground_z` is a height on the map."""

    regions: tuple[Region, ...] = ()
    ground_z: float | None = None


def decode_corrections(content: bytes) -> dict[str, Corrections]:
    """By building. Raises ValueError, which says what is wrong."""
    if not content.strip():
        return {}
    stored = decode_json(content)
    try:
        if stored["sam_recon_corrections"] > FORMAT_VERSION:
            raise ValueError("it is from a newer SAM Recon")
        return {building_id: _corrections(**entry) for building_id, entry in stored["buildings"].items()}
    except (AttributeError, KeyError, OverflowError, TypeError) as error:
        raise ValueError("it does not have the layout of a file of corrections") from error


def encode_corrections(buildings: dict[str, Corrections]) -> bytes:
    entries = {building_id: asdict(entry) for building_id, entry in buildings.items() if entry != Corrections()}
    return json.dumps({"sam_recon_corrections": FORMAT_VERSION, "buildings": entries}, allow_nan=False).encode()


def _corrections(regions: Any = (), ground_z: Any = None) -> Corrections:
    return Corrections(tuple(_region(**region) for region in regions), None if ground_z is None else _number(ground_z))


def _region(photo: Any, is_building: Any, rings: Any) -> Region:
    if not isinstance(photo, str) or not isinstance(is_building, bool):
        raise ValueError("a region lacks its photo's name, or true or false for is_building")
    if not all(len(ring) >= 3 and all(len(corner) == 2 for corner in ring) for ring in rings):
        raise ValueError(f"a region in {photo} has a ring that is not a list of three or more [x, y]")
    return Region(photo, is_building, tuple(tuple((_number(x), _number(y)) for x, y in ring) for ring in rings))


def _number(value: Any) -> float:
    if not isinstance(value, (int, float)) or not math.isfinite(value):
        raise ValueError(f"{value!r} is not a number")
    return float(value)
