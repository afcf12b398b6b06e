"""Makes planes plumb, level, square, equally steep and coplanar, wherever they still fit their points then."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from .planes import Patch

_MOST_TURN = float(np.radians(20))
_PLUMB_M, _SQUARE_M, _LEVEL_M, _SAME_SLOPE_M = 0.08, 0.05, 0.03, 0.015  # how far a turn may move the points, as RMS
_COPLANAR_M = 0.08
_LEADING_M2 = 2.0  # the direction of a smaller patch is too uncertain to be followed
_JOINED = float(np.cos(np.radians(10)))


def regularised(patches: Sequence[Patch], bearings: Sequence[float] = (), slack: float = 1.0) -> list[Patch]:
    """Each follows the larger ones, and the given `bearings` in radians. Those of one plane become one patch.

    `slack` multiplies how far that may move the points.
    """
    bearings, tilts = list(bearings), list[float]()
    done: list[Patch] = []
    for patch in sorted(patches, key=lambda patch: -patch.area_m2):
        if _join(done, patch, _COPLANAR_M * slack**0.5):
            continue
        tilt, bearing = _regular_angles(patch, tilts, bearings, slack)
        normal = _normal(tilt, bearing)
        done.append(replace(patch, normal=normal, offset=float(np.median(patch.points @ normal))))
        if patch.area_m2 >= _LEADING_M2 and normal[:2].any():
            tilts.append(tilt)
            bearings.append(bearing)
    return done


def without_strays(patches: Sequence[Patch], smallest_m2: float) -> list[Patch]:
    """A small plane is more likely a lump than a part of the building, if it leans or stands at an odd angle."""
    directions = wall_directions(patches)

    def weight(patch: Patch) -> float:
        across, up = float(np.hypot(*patch.normal[:2])), float(patch.normal[2])
        is_square = np.abs(directions @ patch.normal).max() >= across - 1e-9
        return np.inf if is_square and across * up == 0 else patch.area_m2 * (2 if is_square else 1)

    return [patch for patch in patches if weight(patch) >= smallest_m2]


def wall_directions(patches: Sequence[Patch], most: int = 3) -> Array:
    """Level unit vectors, in pairs at right angles: the ways that most of the surface faces."""
    weights: dict[float, float] = {}
    for patch in patches:
        bearing = round(float(np.arctan2(patch.normal[1], patch.normal[0]) % (np.pi / 2)), 12)
        weights[bearing] = weights.get(bearing, 0) + patch.area_m2 * float(np.hypot(*patch.normal[:2]))
    ranked = sorted(weights, key=lambda bearing: -weights[bearing])
    chosen = [bearing for bearing in ranked[:most] if weights[bearing] >= weights[ranked[0]] / 10] or [0.0]
    return np.array([_normal(np.pi / 2, bearing + turn) for bearing in chosen for turn in (0, np.pi / 2)])


def _join(done: list[Patch], patch: Patch, within_m: float) -> bool:
    """Adds the patch to the one whose plane it lies in, if there is one. It may face the other way."""
    alike = [index for index, other in enumerate(done) if abs(other.normal @ patch.normal) > _JOINED]
    misses = [np.sqrt(np.mean((patch.points @ done[index].normal - done[index].offset) ** 2)) for index in alike]
    if not alike or min(misses) > within_m:
        return False
    index = alike[int(np.argmin(misses))]
    points, area_m2 = np.vstack([done[index].points, patch.points]), done[index].area_m2 + patch.area_m2
    done[index] = replace(done[index], points=points, area_m2=area_m2)
    return True


def _regular_angles(
    patch: Patch, tilts: Sequence[float], bearings: Sequence[float], slack: float
) -> tuple[float, float]:
    spread = np.cov(patch.points.T, bias=True)
    tilt, bearing = float(np.arccos(patch.normal[2].clip(-1, 1))), float(np.arctan2(patch.normal[1], patch.normal[0]))

    def fits(new_tilt: float, new_bearing: float, within_m: float) -> bool:
        normal = _normal(new_tilt, new_bearing)
        change = normal - _normal(tilt, bearing)
        return bool(normal @ patch.normal > np.cos(_MOST_TURN) and change @ spread @ change < (slack * within_m) ** 2)

    choices = [(np.pi / 2, _PLUMB_M), (0.0, _LEVEL_M), (np.pi, _LEVEL_M), *((other, _SAME_SLOPE_M) for other in tilts)]
    tilt = next((other for other, within_m in choices if fits(other, bearing, within_m)), tilt)
    squared = (other + np.pi / 2 * round((bearing - other) / (np.pi / 2)) for other in bearings)
    return tilt, next((other for other in squared if fits(tilt, other, _SQUARE_M)), bearing)


def _normal(tilt: float, bearing: float) -> Array:
    normal = np.array([np.sin(tilt) * np.cos(bearing), np.sin(tilt) * np.sin(bearing), np.cos(tilt)])
    return np.where(np.abs(normal) < 1e-12, 0, normal)
