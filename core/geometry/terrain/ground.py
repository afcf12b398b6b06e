"""The ground under a patch of points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Points

_STEEPEST = 0.35
_TRIALS = 300
_BELOW_PENALTY = 3  # a cell under a plane outweighs this many on it, so that a wide flat roof is not the ground
_MIN_CELLS = 8


@dataclass(frozen=True, eq=False)
class Ground:
    """z = slope . (x, y) + height."""

    slope: Array
    height: float

    def at(self, xy: Array) -> Array:
        return xy[..., :2] @ self.slope + self.height


def fit_ground(points: Points, cell_m: float, tolerance_m: float) -> Ground | None:
    """The lowest gentle plane that many cells lie on. None if there are too few."""
    if len(points) < _MIN_CELLS:
        return None
    cells = _cell_medians(points, cell_m)
    design = np.column_stack([cells[:, :2], np.ones(len(cells))])
    picks = np.random.default_rng(0).integers(len(cells), size=(_TRIALS, 3))
    tilted = (np.linalg.pinv(design[picks]) @ cells[picks, 2, None])[..., 0]
    level = cells[picks[:, 0]] * [0, 0, 1]
    planes = np.vstack([level, tilted[np.hypot(tilted[:, 0], tilted[:, 1]) < _STEEPEST]])
    above = cells[:, 2] - planes @ design.T
    on = np.abs(above) < tolerance_m
    best = on[(on.sum(axis=1) - _BELOW_PENALTY * (above < -2 * tolerance_m).sum(axis=1)).argmax()]
    if best.sum() < _MIN_CELLS:
        return None
    # A little damping keeps the plane level across a strip of ground, where its slope cannot be measured.
    middle = cells[best].mean(axis=0)
    offsets = cells[best] - middle
    spread = offsets[:, :2].T @ offsets[:, :2] + np.eye(2) * best.sum() * cell_m**2 / 4
    slope = np.linalg.solve(spread, offsets[:, :2].T @ offsets[:, 2])
    return Ground(slope, float(middle[2] - slope @ middle[:2]))


def _cell_medians(points: Points, cell_m: float) -> Points:
    """One point a cell, so that a densely matched spot counts no more than any other."""
    keys = np.floor(points[:, :2] / cell_m).astype(np.int64) @ [1 << 32, 1]
    order = np.lexsort((points[:, 2], keys))
    _, first, counts = np.unique(keys[order], return_index=True, return_counts=True)
    return points[order[first + counts // 2]]
