"""Posed crops and their tie points."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array, Pixels, Points
from .camera import View


@dataclass(frozen=True, eq=False)
class SparseModel:
    """View `i` sees the points `seen[i]`, at `pixels[i]`."""

    views: list[View]
    points: Points
    seen: list[Array]
    pixels: list[Pixels]
