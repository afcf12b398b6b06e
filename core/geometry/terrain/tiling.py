"""The fixed grid of tiles in which an area is mapped. Cells are counted east and south from the CRS's origin."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from .patch import Patch

BLOCK = 32  # cells. An area is mapped in whole blocks, so that a slightly different one needs no new work.
OVERLAP = 16  # the cells by which a tile's rasters reach into its neighbours

Tile = tuple[int, int]  # column and row


@dataclass(frozen=True)
class Window:
    left: int
    top: int
    width: int
    height: int

    def grown(self, cells: int) -> Window:
        return Window(self.left - cells, self.top - cells, self.width + 2 * cells, self.height + 2 * cells)

    def shared_with(self, other: Window) -> tuple[slice, slice]:
        """The rows and columns of this window that lie in the other."""
        top, left = other.top - self.top, other.left - self.left
        return slice(max(top, 0), max(top + other.height, 0)), slice(max(left, 0), max(left + other.width, 0))

    def parts(self, side: int) -> Iterator[Window]:
        for top in range(0, self.height, side):
            for left in range(0, self.width, side):
                size = min(side, self.width - left), min(side, self.height - top)
                yield Window(self.left + left, self.top + top, *size)


@dataclass(frozen=True)
class Tiling:
    cell_m: float
    side: int  # of a tile, in cells

    def patch(self, window: Window) -> Patch:
        return Patch(window.left * self.cell_m, -window.top * self.cell_m, self.cell_m, window.width, window.height)

    def core(self, tile: Tile) -> Window:
        return Window(tile[0] * self.side, tile[1] * self.side, self.side, self.side)

    def window_around(self, shape: shapely.Geometry, margin_m: float = 0.0) -> Window:
        west, south, east, north = np.add(shape.bounds, np.array([-1, -1, 1, 1]) * margin_m) / self.cell_m
        left, top = math.floor(west + 1e-6), math.floor(-north + 1e-6)
        return Window(left, top, max(math.ceil(east - 1e-6) - left, 1), max(math.ceil(-south - 1e-6) - top, 1))

    def tiles_in(self, window: Window) -> list[Tile]:
        columns = range(window.left // self.side, (window.left + window.width - 1) // self.side + 1)
        rows = range(window.top // self.side, (window.top + window.height - 1) // self.side + 1)
        return [(column, row) for row in rows for column in columns]

    def tiles_over(self, area: shapely.Geometry) -> list[Tile]:
        shapely.prepare(area)
        near = {tile for part in shapely.get_parts(area) for tile in self.tiles_in(self.window_around(part))}
        inner = {tile: self.patch(self.core(tile)).outline.buffer(-self.cell_m / 4) for tile in sorted(near)}
        return [tile for tile, outline in inner.items() if area.intersects(outline)]

    def blocks_over(self, tile: Tile, area: shapely.Geometry) -> frozenset[int]:
        """The numbers of the tile's blocks that reach into the area."""
        return frozenset(np.flatnonzero(shapely.intersects(area, self._blocks(tile, -0.25))).tolist())

    def outline_of(self, tile: Tile, blocks: frozenset[int], margin: int) -> shapely.Geometry:
        """With a margin, in cells."""
        return shapely.union_all(self._blocks(tile, margin)[sorted(blocks)]).simplify(self.cell_m / 10)

    def _blocks(self, tile: Tile, margin: float) -> np.ndarray:
        left, top = np.array([(block.left, block.top) for block in self.core(tile).parts(BLOCK)]).T
        sides = left - margin, -top - BLOCK - margin, left + BLOCK + margin, margin - top
        return shapely.box(*np.multiply(sides, self.cell_m))
