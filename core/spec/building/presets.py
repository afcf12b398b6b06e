"""The quality presets of reconstruct."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..parameters import DEFAULT_PRESET, Kind, Record, parameter

# What each changes in the options' own defaults.
PRESETS: dict[str, dict[str, Any]] = {
    "fast": {"max_views": 16},
    DEFAULT_PRESET: {},
    "best": {"max_views": 48, "reference_views": 32},
}


@dataclass(frozen=True)
class Quality(Record):
    preset: str = parameter(
        Kind.CHOICE,
        "Quality",
        "fast suits a whole area, and best a few buildings that matter. Settings that you give yourself win.",
        DEFAULT_PRESET,
        choices=tuple(PRESETS),
    )
    sam: bool = parameter(
        Kind.SWITCH,
        "Use SAM",
        "Segment Anything marks the building in eight photos, which keeps trees off its mesh and its texture.",
        False,
    )
