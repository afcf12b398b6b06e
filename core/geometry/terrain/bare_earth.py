"""The terrain under a whole scene: a progressive morphological filter that also suits sparse, uneven clouds."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import ndimage
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree, QhullError

from ..arrays import Array, Points

ON_GROUND_M = 0.4  # how far a ground point may lie from the terrain
_CELL_M = 1.0
_MAX_CELLS = 4_000_000
_SLOPE = 0.1  # what an opening may cut off, for each metre of its radius
_HIGHEST_STEP_M = 2.0  # a higher step is a wall, however wide the surface on top of it
_ANCHORS = 24
_RELIEF_ROUNDS = 4
_AT_ONCE = 100_000
_PIT_M = 0.7
_PIT_NEIGHBOURS = 12
_STRAY_NEIGHBOURS = 6
_STRAY_M = 3.0


class BareEarth:
    """Triangles between ground points, and the height of the nearest one beyond them."""

    def __init__(self, ground: Points) -> None:
        self._origin, self._heights = ground[0, :2], ground[:, 2]
        self._tree = KDTree(ground[:, :2] - self._origin)
        self._triangles = None
        with suppress(QhullError):  # too few points, or all on a line
            self._triangles = LinearNDInterpolator(self._tree.data, self._heights)

    def at(self, xy: Array) -> Array:
        """The height under each of (n, 2) or (n, 3) positions."""
        local = xy[:, :2] - self._origin
        heights = np.full(len(local), np.nan)
        if self._triangles is not None:
            # Each search for a triangle walks on from the last one, so neighbours are asked for in turn.
            order = np.lexsort((local[:, 0], local[:, 1] // (4 * _CELL_M)))
            heights[order] = self._triangles(local[order])
        beyond = np.isnan(heights)
        heights[beyond] = self._heights[self._tree.query(local[beyond])[1]]
        return heights


def bare_earth(points: Points, widest_m: float = 60.0) -> BareEarth:
    """The terrain under one or more points. A roof wider than `widest_m` in every direction counts as ground."""
    cell_m = max(_CELL_M, float(np.sqrt(np.prod(np.ptp(points[:, :2], axis=0)) / _MAX_CELLS)))
    lowest = _without_pits(_one_per_cell(points, cell_m, 0))
    # An opening cuts the top off a hill and the upper edge off a slope, so it works on heights above the broad relief.
    relief = lowest - np.outer(_broad_relief(lowest, widest_m), [0, 0, 1])
    rough = BareEarth(lowest[~_stands_out(relief, cell_m, widest_m)])
    # The lowest points lie under the ground by the cloud's noise.
    near = points[np.abs(points[:, 2] - rough.at(points)) < ON_GROUND_M]
    return BareEarth(_one_per_cell(near, 2 * cell_m, 0.5))


def strays(points: Points) -> Array:
    """Which points lie alone, far over or under all those around them: mismatches, as a rule."""
    if len(points) <= _STRAY_NEIGHBOURS:
        return np.zeros(len(points), bool)
    in_space = KDTree(points).query(points, [3])[0][:, 0]
    on_map = KDTree(points[:, :2]).query(points[:, :2], [_STRAY_NEIGHBOURS + 1])[0][:, 0]
    return np.asarray(in_space > np.maximum(_STRAY_M, 2 * on_map))


def _one_per_cell(points: Points, cell_m: float, quantile: float) -> Points:
    keys = np.floor(points[:, :2] / cell_m).astype(np.int64) @ [1 << 32, 1]
    order = np.lexsort((points[:, 2], keys))
    _, first, counts = np.unique(keys[order], return_index=True, return_counts=True)
    return points[order[first + (counts * quantile).astype(int)]]


def _without_pits(points: Points) -> Points:
    """An opening keeps every low point, so those far under most of their neighbours are dropped first."""
    if len(points) <= _PIT_NEIGHBOURS:
        return points
    distances, around = KDTree(points[:, :2]).query(points[:, :2], _PIT_NEIGHBOURS + 1)
    floors = np.sort((points[around, 2] - _SLOPE * distances)[:, 1:], axis=1)
    return points[points[:, 2] > floors[:, 2] - _PIT_M]


def _broad_relief(points: Points, widest_m: float) -> Array:
    """The height under each point of a smooth surface through the low points of large cells."""
    anchors = _one_per_cell(points, widest_m / 3, 0.02)
    weights = np.ones(len(anchors))
    for _ in range(_RELIEF_ROUNDS):
        # An anchor far above the fit lies on a roof or in a wood, so it gets less weight.
        above = anchors[:, 2] - _smoothed(anchors, weights, anchors, widest_m / 3)
        weights = 1 / (1 + np.maximum(above, 0) ** 4)
    return _smoothed(anchors, weights, points, widest_m / 3)


def _smoothed(anchors: Points, weights: Array, at: Points, reach_m: float) -> Array:
    """The height at each position of the weighted plane through the anchors around it."""
    tree, heights = KDTree(anchors[:, :2]), []
    for part in np.array_split(at[:, :2], 1 + len(at) // _AT_ONCE):
        distances, around = tree.query(part, range(1, min(_ANCHORS, len(anchors)) + 1))
        design = np.dstack([np.ones(around.shape), (anchors[around, :2] - part[:, None]) / reach_m])
        near = weights[around] / (1 + (distances / reach_m) ** 2) ** 2
        weighted = design.transpose(0, 2, 1) * (near / near.sum(axis=1, keepdims=True))[:, None]
        # The damping keeps a plane level across a line of anchors.
        planes = np.linalg.solve(weighted @ design + np.diag([0, 0.01, 0.01]), weighted @ anchors[around, 2:])
        heights.append(planes[:, 0, 0])
    return np.concatenate(heights)


def _stands_out(points: Points, cell_m: float, widest_m: float) -> Array:
    """Which points, one per cell, are not ground: ever wider openings cut them off. Empty cells are ignored."""
    cells = np.floor(points[:, :2] / cell_m).astype(np.int64)
    cells -= cells.min(axis=0)
    at = (cells[:, 0], cells[:, 1])

    def filtered(heights: Array, radius: int) -> Array:
        grid = np.full(cells.max(axis=0) + 1, np.inf, np.float32)
        grid[at] = heights
        return np.asarray(ndimage.minimum_filter(grid, 2 * radius + 1, mode="nearest")[at])

    raised, before, radius = np.zeros(len(points), bool), points[:, 2], 0
    while radius * cell_m < widest_m / 2:
        radius += min(1 + radius // 4, 3)
        opened = -filtered(-filtered(points[:, 2], radius), radius)
        raised |= points[:, 2] - opened > ON_GROUND_M + _SLOPE * radius * cell_m
        raised |= before - opened > _HIGHEST_STEP_M
        before = opened
    return raised
