"""A short round trip: nearest neighbours first, then 2-opt and or-opt until neither gains."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array

_MIN_GAIN_M = 1e-6
_LONGEST_RUN = 3


def short_tour(distances: Array) -> Array:
    """The order of the stops, from stop 0 and back to it. `distances` is symmetric."""
    order, left = [0], np.arange(1, len(distances))
    while len(left):
        nearest = distances[order[-1], left].argmin()
        order.append(left[nearest])
        left = np.delete(left, nearest)
    tour = np.array([*order, 0])
    while _uncross(tour, distances) or _move_runs(tour, distances):
        pass
    return tour


def _uncross(tour: Array, distances: Array) -> bool:
    """Reverses, in place, each stretch that is better flown the other way."""
    changed = False
    for first in range(1, len(tour) - 2):
        before, start, ends, afters = tour[first - 1], tour[first], tour[first + 1 : -1], tour[first + 2 :]
        gains = distances[before, start] + distances[ends, afters] - distances[before, ends] - distances[start, afters]
        if gains.max() > _MIN_GAIN_M:
            stop = first + 2 + gains.argmax()
            tour[first:stop], changed = tour[first:stop][::-1].copy(), True
    return changed


def _move_runs(tour: Array, distances: Array) -> bool:
    """Moves, in place, each run of a few stops to the leg where it costs least."""
    changed = False
    for length in range(1, _LONGEST_RUN + 1):
        for first in range(1, len(tour) - length):
            run, rest = tour[first : first + length], np.delete(tour, slice(first, first + length))
            costs = distances[rest[:-1], run[0]] + distances[run[-1], rest[1:]] - distances[rest[:-1], rest[1:]]
            if costs.min() < costs[first - 1] - _MIN_GAIN_M:
                tour[:], changed = np.insert(rest, costs.argmin() + 1, run), True
    return changed
