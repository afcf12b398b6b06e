"""A terrain without holes, on which every building stands."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ..arrays import Array
from .ground import Ground
from .height_grid import HeightGrid

# A viewer interpolates between the middles of cells, so the ground has to hold that far around a wall.
_APRON_CELLS = 1.5
_RELAXATIONS = 30
_NEIGHBOURS = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], np.float32) / 4


@dataclass(frozen=True, eq=False)
class Footing:
    """In map coordinates. The model has a level base at `base_z`, which a sloping ground covers in part."""

    outline: shapely.Geometry
    ground: Ground
    base_z: float


def terrain_through(footings: Iterable[Footing], mapped: HeightGrid) -> HeightGrid:
    """The heights of `mapped` where it has any, else the buildings' grounds, and a membrane in between."""
    standing = np.full_like(mapped.heights, np.nan)
    for footing in footings:
        apron = footing.outline.buffer(_APRON_CELLS * mapped.cell_m)
        window, centres = mapped.around(np.reshape(apron.bounds, (2, 2)))
        heights = np.maximum(footing.ground.at(centres), footing.base_z)
        inside = shapely.contains_xy(apron, centres[..., 0], centres[..., 1])
        # Of two neighbours the higher counts: a wall may run into the ground, but must not end above it.
        standing[window] = np.fmax(standing[window], np.where(inside, heights, np.nan))
    return mapped.holding(_filled(np.where(np.isfinite(mapped.heights), mapped.heights, standing)))


def _filled(heights: Array) -> Array:
    """Each gap takes the mean of its neighbours, solved from coarse to fine. It never overshoots the known heights."""
    known = np.isfinite(heights)
    if known.all() or not known.any():
        return heights
    rows, columns = heights.shape
    half = ((columns + 1) // 2, (rows + 1) // 2)
    sums, counts = (
        cv2.resize(values.astype(np.float32), half, interpolation=cv2.INTER_AREA)
        for values in (np.nan_to_num(heights), known)
    )
    coarse = _filled(np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0))
    filled = np.where(known, heights, cv2.resize(coarse, (columns, rows), interpolation=cv2.INTER_LINEAR))
    for _ in range(_RELAXATIONS):
        filled = np.where(known, heights, cv2.filter2D(filled, -1, _NEIGHBOURS, borderType=cv2.BORDER_REPLICATE))
    return filled
