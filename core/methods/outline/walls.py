"""The straight runs of a traced ring, and the directions that they share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array

_RIGHT = math.pi / 2
_WALL_COST = 4.0  # in cubed tolerances, against the squared distance integrated along the ring
_FREE_COST = 2.5  # times that, for a wall with a direction of its own
_SHORT = 6.0  # in tolerances: the mask does not tell the direction of a shorter wall
_SAME = math.radians(6)
_MIN_SHARES = (0.4, 0.2, 0.15)  # of the ring, for a first, second and third main direction


@dataclass(frozen=True, eq=False)
class Wall:
    """A line through `middle`, fitted to `samples`. `main` numbers the main direction that it is square to."""

    samples: Array
    middle: Array
    angle: float
    main: int | None = None

    @property
    def along(self) -> Array:
        return np.array([math.cos(self.angle), math.sin(self.angle)])

    @property
    def across(self) -> Array:
        return np.array([-math.sin(self.angle), math.cos(self.angle)])

    @property
    def length_m(self) -> float:
        return float(np.ptp(self.samples @ self.along))

    def foot(self, point: Array) -> Array:
        return self.middle + self.along * ((point - self.middle) @ self.along)


def walls_of(ring: Array, tolerance_m: float, mains: Sequence[float] = (), most_turn: float = 0.0) -> list[Wall]:
    """The cheapest split of evenly spaced samples, the last of which repeats the first, into straight walls.

    A wall that is square to one of `mains` costs less, so it takes a direction of its own only where that fits
    much better, or where it would have to turn by over `most_turn` radians.
    """
    step_m = np.linalg.norm(np.diff(ring, axis=0), axis=1).mean()
    price = _WALL_COST * tolerance_m**3 / step_m
    x, y = ring.T
    sums = np.cumsum(np.pad([np.ones(len(x)), x, y, x * x - y * y, 2 * x * y, x * x + y * y], ((0, 0), (1, 0))), axis=1)
    angles = np.array([main + turn for main in mains for turn in (0, _RIGHT)]).reshape(-1, 1)
    cosines, sines = np.cos(2 * angles), np.sin(2 * angles)
    costs, choices = np.zeros(len(ring)), [(0, 0)]
    for last in range(1, len(ring)):
        count, sx, sy, difference, product, total = sums[:, last + 1, None] - sums[:, :last]
        difference, product = difference - (sx * sx - sy * sy) / count, product - 2 * sx * sy / count
        total, spread = total - (sx * sx + sy * sy) / count, np.hypot(difference, product)
        aligned = cosines * difference + sines * product
        allowed = (aligned >= spread * math.cos(2 * most_turn)) | (count * step_m < _SHORT * tolerance_m)
        square = np.where(allowed, (total - aligned) / 2 + price, np.inf)
        options = np.vstack([(total - spread) / 2 + _FREE_COST * price, square]) + costs[:last]
        kind, first = divmod(int(options.argmin()), last)
        costs[last] = options[kind, first]
        choices.append((kind, first))
    walls, last = [], len(ring) - 1
    while last:
        kind, first = choices[last]
        samples = ring[first : last + 1]
        angle = float(angles[kind - 1, 0]) if kind else fitted_angle(samples)
        walls.append(Wall(samples, _middle(samples), angle, (kind - 1) // 2 if kind else None))
        last = first
    return walls[::-1]


def main_directions(walls: Sequence[Wall]) -> list[float]:
    """The angles, modulo 90 degrees, that a good share of the ring follows. A round building has none."""
    angles, lengths = np.array([[wall.angle, wall.length_m] for wall in walls]).T
    whole, mains = lengths.sum(), []
    for share in _MIN_SHARES:
        turns = off_square(angles[None], angles[:, None])
        best = (np.exp(-((turns / _SAME) ** 2)) @ lengths**2).argmax()
        near = np.abs(turns[best]) < _SAME
        if lengths[near].sum() <= share * whole:
            break
        # The variance of a wall's direction falls with the cube of its length.
        mains.append(float(angles[best] + np.average(turns[best, near], weights=lengths[near] ** 3)))
        lengths = np.where(np.abs(turns[best]) < 2 * _SAME, 0, lengths)
    return mains


def off_square(angle: Array | float, main: Array | float) -> Array:
    """The turn from the nearest direction that is parallel or square to `main`."""
    return (np.subtract(angle, main) + _RIGHT / 2) % _RIGHT - _RIGHT / 2


def fitted_angle(samples: Array) -> float:
    inner = _inner(samples)
    x, y = (inner - inner.mean(axis=0)).T
    return math.atan2(2 * x @ y, x @ x - y @ y) / 2


def _middle(samples: Array) -> Array:
    return _inner(samples).mean(axis=0)


def _inner(samples: Array) -> Array:
    """Masks have rounded corners, which would pull a wall inwards."""
    return samples[len(samples) // 8 : len(samples) - len(samples) // 8]
