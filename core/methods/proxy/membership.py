"""Which of a scene's points belong to which building."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...geometry.terrain.bare_earth import strays

EAVES_M = 0.6  # how far outside its footprint a building's points may lie
_GAP_M, _FEW = 3.0, 0.02


def rows_by_footprint(points: Points, outlines: Sequence[shapely.Geometry]) -> list[Array]:
    """For each outline the rows of the points in it, and of those just outside it that are in no other."""
    by_x = np.argsort(points[:, 0])
    x, y = points[by_x, 0], points[by_x, 1]
    claimed, found = np.zeros(len(points), bool), []
    for outline in outlines:
        wider = outline.buffer(EAVES_M)
        west, south, east, north = wider.bounds
        first, last = np.searchsorted(x, [west, east])
        rows = first + np.flatnonzero((y[first:last] >= south) & (y[first:last] <= north))
        rows = rows[shapely.contains_xy(wider, x[rows], y[rows])]
        inside = shapely.contains_xy(outline, x[rows], y[rows])
        claimed[rows[inside]] = True
        found.append((rows, inside))
    return [np.sort(by_x[rows[inside | ~claimed[rows]]]) for rows, inside in found]


def without_strays(rows: Array, points: Points) -> Array:
    """Without lone points, and without a few that float far above all others, as those of a branch do."""
    kept = rows[~strays(points[rows])]
    kept = kept if 2 * len(kept) > len(rows) else rows  # where all lie far apart, none is a stray
    highest = np.sort(points[kept, 2])[::-1][: int(_FEW * len(kept)) + 1]
    gaps = np.flatnonzero(np.diff(highest) < -_GAP_M)
    return kept[points[kept, 2] < highest[gaps[-1]]] if len(gaps) else kept


def rows_by_id(ids: Array) -> dict[int, Array]:
    """The rows of the points of each id above 0."""
    rows = np.flatnonzero(ids > 0)
    rows = rows[np.argsort(ids[rows], kind="stable")]
    values, firsts = np.unique(ids[rows], return_index=True)
    return dict(zip(values.tolist(), np.split(rows, firsts[1:])))
