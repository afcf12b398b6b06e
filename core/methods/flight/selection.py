"""Chooses few photos from which the samples can be reconstructed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array
from ...spec.planning.flight import ViewOptions
from .samples import Samples
from .sight import Sightings

ENOUGH_VIEWS = 3
# In units of the squared distance to the building, since the area that a photo covers grows with that.
_MIN_GAIN = 1 / 300
_SMALLEST_BUILDING = 1 / 8  # a smaller one weighs as much as this, or a shed would never earn a photo


@dataclass(frozen=True, eq=False)
class Selection:
    positions: Array
    aims_deg: Array
    views: Array  # of each sample
    reconstructability: Array


def select_views(samples: Samples, sightings: Sightings, options: ViewOptions) -> Selection:
    """Adds the photo that gains most while any gains enough, drops those that later ones made needless, and refills."""
    building_areas = np.bincount(samples.owners, samples.areas_m2)[samples.owners]
    weights = samples.areas_m2 / options.distance**2
    weights *= np.maximum(1, _SMALLEST_BUILDING * options.distance**2 / building_areas)
    tally = _Tally(sightings, weights, options.reconstructability)
    most = options.max_photos or len(sightings.aims_deg)
    tally.fill(most)
    for position in list(tally.chosen):
        if tally.loss_without(position) < _MIN_GAIN:
            tally.drop(position)
    tally.fill(most)
    positions, aims = np.array(list(tally.chosen.items()), int).reshape(-1, 2).T
    return Selection(positions, sightings.aims_deg[positions, aims], tally.views, np.maximum(tally.scores, 0))


def pair_quality(parallax: Array, nearness: Array, facing: Array) -> Array:
    """What two views of a sample are worth. Depth needs 11 degrees between them, and matching fails past 45."""
    fixes_depth = 1 / (1 + np.exp(-32 * (parallax - np.pi / 16)))
    matches = 1 / (1 + np.exp(8 * (parallax - np.pi / 4)))
    return fixes_depth * matches * nearness * facing


class _Tally:
    """The chosen photos, one to a position, and what every other would add to them."""

    def __init__(self, sightings: Sightings, weights: Array, target: float) -> None:
        self._seen, self._weights, self._target = sightings, weights, target
        self.chosen: dict[int, int] = {}  # the aim at each position
        self.views, self.scores = np.zeros(len(weights), int), np.zeros(len(weights))
        self._firsts = np.searchsorted(sightings.samples, np.arange(len(weights) + 1))
        by_position = np.argsort(sightings.positions, kind="stable")
        counts = np.bincount(sightings.positions, minlength=len(sightings.aims_deg))
        self._rows_at = np.split(by_position, np.cumsum(counts)[:-1])
        # For each sighting: the quality of its pairs with the chosen photos, and what it would gain.
        self._pairs, self._worths = np.zeros((2, len(sightings.samples)), np.float32)
        self._gains = np.zeros_like(sightings.aims_deg[..., 0])
        self._appraise(np.arange(len(sightings.samples)))

    def fill(self, most: int) -> None:
        while len(self.chosen) < most:
            gains = self._gains.copy()
            gains[list(self.chosen)] = 0
            if gains.max() < _MIN_GAIN:
                return
            position, aim = map(int, np.unravel_index(gains.argmax(), gains.shape))
            self.chosen[position] = aim
            self._count(self._rows(position), 1)

    def drop(self, position: int) -> None:
        self._count(self._rows(position), -1)
        del self.chosen[position]

    def loss_without(self, position: int) -> float:
        rows = self._rows(position)
        seen_samples = self._seen.samples[rows]
        views, scores = self.views[seen_samples], self.scores[seen_samples]
        lost = self._value(views, scores) - self._value(views - 1, scores - self._pairs[rows])
        return float(self._weights[seen_samples] @ lost)

    def _rows(self, position: int) -> Array:
        rows = self._rows_at[position]
        return rows[self._seen.framed[rows, self.chosen[position]]]

    def _count(self, rows: Array, sign: int) -> None:
        seen, seen_samples = self._seen, self._seen.samples[rows]
        was_open = self._value(self.views[seen_samples], self.scores[seen_samples]) < 1
        self.views[seen_samples] += sign
        self.scores[seen_samples] += sign * self._pairs[rows]
        counts = self._firsts[seen_samples + 1] - self._firsts[seen_samples]
        others = np.arange(counts.sum()) + np.repeat(self._firsts[seen_samples] - np.cumsum(counts) + counts, counts)
        mine = np.repeat(rows, counts)
        cosines = np.einsum("ij,ij->i", seen.directions.take(others, axis=0), seen.directions.take(mine, axis=0))
        nearness, facing = (np.minimum(values[others], values[mine]) for values in (seen.nearness, seen.facing))
        quality = pair_quality(np.arccos(np.clip(cosines, -1, 1)), nearness, facing)
        self._pairs[others] += sign * np.where(others == mine, 0, quality)
        self._appraise(others[np.repeat(was_open | (sign < 0), counts)])

    def _appraise(self, rows: Array) -> None:
        seen_samples = self._seen.samples[rows]
        views, scores = self.views[seen_samples], self.scores[seen_samples]
        gained = self._value(views + 1, scores + self._pairs[rows]) - self._value(views, scores)
        worths = (self._weights[seen_samples] * gained).astype(np.float32)
        change, self._worths[rows] = worths - self._worths[rows], worths
        positions = self._seen.positions[rows]
        for aim, framed in enumerate(self._seen.framed.take(rows, axis=0).T):
            self._gains[:, aim] += np.bincount(positions, change * framed, len(self._gains))

    def _value(self, views: Array, scores: Array) -> Array:
        """From 0 to 1. Both halves are capped, so photos go to the samples that are served worst."""
        return (np.minimum(views / ENOUGH_VIEWS, 1) + np.minimum(scores / self._target, 1)) / 2
