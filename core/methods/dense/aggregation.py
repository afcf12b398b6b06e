"""Chooses, per pixel, among the segment prior, the triangulation prior and the matched plane."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array
from .cost import Stereo, f32, inlined, kernel, plane_cost, reference_window

SEGMENT, TRIANGULATION, MATCHED = range(3)
_PENALTIES = (f32(0.0), f32(0.2), f32(0.66))
_PER_COST = f32(15.0)  # with _PENALTIES: a match beats the segment prior once it costs 0.04 less
_ABSENT = f32(1e6)
_SWITCH = f32(1.0)  # the most that a change of plane between neighbours costs
_SWITCH_GSD = f32(2.0)
_PRIOR_COST = f32(0.45)  # caps the cost of a pixel on a segment's plane, since the whole region supports it


def apply_priors(stereo: Stereo, planes: Array, priors: Array, focal_px: float, aggregate: bool) -> Array:
    """Update `planes`, and give each pixel's choice. `priors` is (2, height, width, 3): coefficients, or zeros."""
    candidates = np.zeros((*planes.shape[:2], 3, 4), np.float32)
    choice = np.full(planes.shape[:2], MATCHED, np.uint8)
    contested = (priors[0, ..., 2] != 0) | (priors[1, ..., 2] != 0)
    _score(stereo, planes, priors, contested, candidates)
    # One pass down and to the right, and one back, so that no corner of a region is favoured.
    totals = np.zeros((2, *planes.shape[:2], 3), np.float32)
    for turn in range(2):
        _aggregate(candidates, contested, totals[turn], 1 - 2 * turn, f32(focal_px), _SWITCH * aggregate)
    choice[contested] = (totals[0][contested] + totals[1][contested]).argmin(axis=1)
    rows, columns = np.nonzero(choice != MATCHED)
    chosen = candidates[rows, columns, choice[rows, columns]]
    chosen[:, 3] = np.where(choice[rows, columns] == SEGMENT, np.minimum(chosen[:, 3], _PRIOR_COST), chosen[:, 3])
    planes[rows, columns] = chosen
    return choice


@kernel
def _score(stereo: Stereo, planes: Array, priors: Array, contested: Array, candidates: Array) -> None:
    """Fill `candidates`, (height, width, 3, 4): the three planes with their costs; inverse depth 0 if absent."""
    every_view = (1 << len(stereo.pairs)) - 1
    for row in range(planes.shape[0]):
        for column in range(planes.shape[1]):
            if not contested[row, column]:
                continue
            x, y = f32(column), f32(row)
            weights, pattern, _ = reference_window(stereo, x, y)
            for kind in range(3):
                candidate = candidates[row, column, kind]
                if kind == MATCHED:
                    candidate[0], candidate[1], candidate[2] = (
                        planes[row, column, 0],
                        planes[row, column, 1],
                        planes[row, column, 2],
                    )
                else:
                    q = priors[kind, row, column]
                    candidate[0], candidate[1], candidate[2] = max(q[0] * x + q[1] * y + q[2], f32(0)), q[0], q[1]
                if candidate[0] > 0:
                    candidate[3] = plane_cost(
                        stereo, x, y, (candidate[0], candidate[1], candidate[2]), weights, pattern, every_view, f32(9)
                    )[0]


@inlined
def _arrival(own: Array, theirs: Array, totals: Array, dx: int, dy: int, focal_px: float, switch: float) -> float:
    """The smoothness cost of a plane here: the cheapest switch to it from a neighbour, less that neighbour's best."""
    cheapest, best = _ABSENT, _ABSENT
    for kind in range(3):
        other = theirs[kind]
        apart = abs(own[0] + own[1] * f32(dx) + own[2] * f32(dy) - other[0])
        apart += f32(4) * (abs(own[1] - other[1]) + abs(own[2] - other[2]))
        cheapest = min(cheapest, totals[kind] + switch * min(apart * focal_px / (own[0] * _SWITCH_GSD), f32(1)))
        best = min(best, totals[kind])
    return cheapest - best


@kernel
def _aggregate(candidates: Array, contested: Array, totals: Array, step: int, focal_px: float, switch: float) -> None:
    """Each candidate's own cost, plus what it inherits from the two neighbours visited before it."""
    height, width = contested.shape
    for i in range(height):
        row = i if step > 0 else height - 1 - i
        for j in range(width):
            column = j if step > 0 else width - 1 - j
            if not contested[row, column]:
                continue
            for kind in range(3):
                candidate = candidates[row, column, kind]
                total = candidate[3] * _PER_COST + _PENALTIES[kind] if candidate[0] > 0 else _ABSENT
                for dx, dy in ((-step, 0), (0, -step)):
                    r, c = row + dy, column + dx
                    if candidate[0] > 0 and 0 <= r < height and 0 <= c < width and contested[r, c]:
                        total += _arrival(candidate, candidates[r, c], totals[r, c], dx, dy, focal_px, switch) / f32(2)
                totals[row, column, kind] = total
