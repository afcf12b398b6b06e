"""The files of a project folder that both the engine and the plugin use."""

from __future__ import annotations

import json
from typing import Any

MANIFEST, RESULTS, LEFT_OUT = "project.json", "buildings.gpkg", "left_out.json"
# In a building's folder.
REPORT, REPORT_PAGE, DENSE_CLOUD = "report.json", "report.html", "dense.laz"
# How the review of a building begins that is no longer in the footprints.
OUTDATED = "Outdated, and left out of exports."


def decode_json(content: bytes | str) -> Any:
    """Raises ValueError for whatever is wrong with it."""
    try:
        return json.loads(content)
    except RecursionError:
        raise ValueError("its brackets are nested too deeply") from None


def decode_left_out(content: bytes) -> dict[str, list[str]]:
    """The photos that an analyst has ruled out, by building. Raises ValueError, which says what is wrong.

    Each list is sorted and without repeats, so that only a real change counts as one.
    """
    stored = decode_json(content) if content.strip() else {}
    if not isinstance(stored, dict):
        raise ValueError("it is not an object")
    for building_id, names in stored.items():
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise ValueError(f"the entry of {building_id!r} is not a list of names in quotes")
    return {building_id: sorted(set(names)) for building_id, names in stored.items()}


def encode_left_out(photos: dict[str, list[str]]) -> bytes:
    return json.dumps({building_id: sorted(names) for building_id, names in photos.items() if names}, indent=1).encode()
