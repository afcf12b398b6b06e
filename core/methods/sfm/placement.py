"""The similarity that carries a model onto the map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.similarity import Similarity
from .levelling import INDEPENDENT, Vertical

_MAX_STARTS = 30  # positions, of which every two are tried
_BLUNDER = 5.0  # standard deviations
_MIN_FOR_BLUNDERS = 5
_RTK_M = 0.05
# Any other receiver drifts this much in a flight, which looks like a scale or a tilt, and leaves no residual.
_GPS_DRIFT_M = (0.5, 0.5, 1.5)
# Without a scale, the cameras get a likely distance, so that settings in metres still make sense.
_FROM_THE_AIR, _FROM_THE_GROUND, _LOOKING_DOWN_DEG = 80.0, 20.0, 20.0


@dataclass(frozen=True, eq=False)
class Placement:
    similarity: Similarity
    used: Array  # False for the blunders
    deviation_m: Array  # of a position, along x, y and z
    shared_deviation_m: Array  # the same, raised for the error that the positions have in common
    scale_doubt: float  # a standard deviation, as a share of the scale
    tilt_doubt_deg: float  # what the positions alone leave open


def levelled(views: Sequence[View], points: Points, distance: float, vertical: Vertical) -> Similarity:
    """Z up, and the ground in the scene's middle at the origin. `distance` is that of the cameras to what they see."""
    rotation = _upright(vertical)
    looking_down = np.median([-view.axis @ vertical.up for view in views]) > np.sin(np.radians(_LOOKING_DOWN_DEG))
    scale = (_FROM_THE_AIR if looking_down else _FROM_THE_GROUND) / distance
    turned = scale * points @ rotation.T
    return Similarity(scale, rotation, -np.array([*np.median(turned[:, :2], axis=0), np.percentile(turned[:, 2], 5)]))


def placed(sources: Points, targets: Points, vertical: Vertical, precision_m: float, is_gps: bool) -> Placement | None:
    """Fit points of the model to their places on the map, whose heights may be NaN. None if they are all at one place.

    Plan and height are each weighted by their own scatter, down to `precision_m`. The scene's vertical is one more
    observation, so it decides the tilt as far as poor heights, or positions along one line, leave that open.
    """
    has_height = np.isfinite(targets[:, 2])
    middle = np.array(
        [*np.median(targets[:, :2], axis=0), np.median(targets[has_height, 2]) if has_height.any() else 0]
    )
    start = _level_start(sources, targets - middle, vertical)
    if start is None:
        return None
    near, wanted = start.apply(sources), targets - middle
    strengths, directions = np.linalg.eigh(start.rotation @ vertical.information @ start.rotation.T)
    tilt_weights = (directions * np.sqrt(np.maximum(strengths, 0))).T
    share = min(1.0, INDEPENDENT / len(sources)) if is_gps else 1.0

    def correction(values: Array) -> Similarity:
        return Similarity(float(np.exp(values[6])), Rotation.from_rotvec(values[:3]).as_matrix(), values[3:6])

    def misses(values: Array) -> Array:
        return np.nan_to_num(correction(values).apply(near) - wanted)

    def costs(values: Array, weights: Array) -> Array:
        tilt = tilt_weights @ correction(values).rotation[2]
        return np.concatenate(
            [(misses(values) * weights).ravel(), tilt / (1 + tilt @ tilt / 4) ** 0.4, values[5:6] / 1e4]
        )

    values, used = np.zeros(7), np.ones(len(sources), bool)
    for _ in range(8):
        offsets = misses(values)
        deviation = _deviation(offsets, has_height, precision_m, is_gps)
        distances = np.linalg.norm(offsets / deviation, axis=1)
        used = (distances < _BLUNDER) | (len(sources) < _MIN_FOR_BLUNDERS)
        weights = np.sqrt(share * used / (1 + (distances / 3) ** 2))[:, None] / deviation
        values = least_squares(costs, values, args=(weights,), x_scale="jac").x

    last = correction(values)
    similarity = Similarity(
        last.scale * start.scale, last.rotation @ start.rotation, last.apply(start.translation) + middle
    )
    fitted = last.apply(near)[:, :2]
    reach = np.sqrt(share * ((fitted[used] - fitted[used].mean(axis=0)) ** 2).sum())
    high = fitted[used & has_height]
    width = np.sqrt(share * max(np.linalg.eigvalsh(np.cov(high.T))[0], 0) * (len(high) - 1)) if len(high) > 2 else 0.0
    tilt_doubt = float(np.degrees(np.arctan2(deviation[2], width)))
    return Placement(
        similarity, used, deviation, deviation / np.sqrt(share), float(deviation[0] / max(reach, 1e-9)), tilt_doubt
    )


def _deviation(offsets: Array, has_height: Array, precision_m: float, is_gps: bool) -> Array:
    """From medians, which blunders do not move, if there are enough. A fit to few points hides part of their error."""
    typical: Callable[[Array], float] = np.median if len(offsets) >= _MIN_FOR_BLUNDERS else np.max
    hidden = np.sqrt(len(offsets) / max(len(offsets) - 2.5, 0.5)) if typical is np.median else 1.0
    plan = max(hidden * typical(np.linalg.norm(offsets[:, :2], axis=1)) / 1.18, precision_m)
    height = hidden * 1.48 * typical(np.abs(offsets[has_height, 2])) if has_height.any() else 0.0
    return np.maximum([plan, plan, max(height, 1.5 * plan)], _GPS_DRIFT_M if is_gps and plan > _RTK_M else 0.0)


def _level_start(sources: Points, targets: Points, vertical: Vertical) -> Similarity | None:
    """The turn and scale in plan, through two of the points, that most others agree with."""
    upright = _upright(vertical)
    level = sources @ upright.T
    ours, theirs = level[:, :2] @ [1, 1j], targets[:, :2] @ [1, 1j]
    some = np.unique(np.linspace(0, len(ours) - 1, _MAX_STARTS).astype(int))
    pairs = [(a, b) for a, b in combinations(some, 2) if ours[a] != ours[b] and theirs[a] != theirs[b]]
    if not pairs:
        return None
    a, b = np.array(pairs).T
    factors = (theirs[b] - theirs[a]) / (ours[b] - ours[a])
    shifts = theirs[a] - factors * ours[a]
    best = np.quantile(np.abs(factors[:, None] * ours + shifts[:, None] - theirs), 0.7, axis=1).argmin()
    scale = float(np.abs(factors[best]))
    rises = (targets[:, 2] - scale * level[:, 2])[np.isfinite(targets[:, 2])]
    shift = np.array([shifts[best].real, shifts[best].imag, np.median(rises) if len(rises) else 0.0])
    return Similarity(scale, Rotation.from_rotvec([0, 0, np.angle(factors[best])]).as_matrix() @ upright, shift)


def _upright(vertical: Vertical) -> Array:
    return Rotation.align_vectors([[0, 0, 1]], [vertical.up])[0].as_matrix()
