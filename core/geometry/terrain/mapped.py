"""What is known of the cells of a mapped area."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from ..arrays import Array, Points
from .patch import Patch
from .tiling import Tile, Tiling, Window


@dataclass(frozen=True, eq=False)
class TileRasters:
    """Heights are float32, and NaN where they are unknown."""

    surface: Array
    clearance: Array  # the lowest height at which lines of sight cross the cell
    colours: Array  # RGB; pure black where no photo shows the cell
    low_points: Points  # the lowest level surface of each square metre, from which the terrain is found


@dataclass(frozen=True, eq=False)
class MapWindow:
    """A piece of the map, joined from its tiles."""

    patch: Patch
    surface: Array
    terrain: Array
    clearance: Array
    colours: Array


class MappedTiles(Protocol):
    @property
    def tiling(self) -> Tiling: ...

    @property
    def tiles(self) -> frozenset[Tile]: ...

    def read(self, window: Window, step: int = 1) -> MapWindow: ...
