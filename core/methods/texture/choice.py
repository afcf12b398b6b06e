"""Chooses a photo for each cell: sharp, in agreement with the others, and the same as its neighbours'."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array
from .cells import Cells
from .sight import Sight

_PATCH = np.array([(x, y) for x in (-0.36, 0, 0.36) for y in (-0.36, 0, 0.36)])  # in cells
_DARKEST = 12.0  # added before taking logarithms, so that noise in the shadows weighs little
_BURNT, _BURNT_WORTH = 253, 0.1
_GAIN_ROUNDS = 3
_PATTERN_SCALE, _COLOUR_SCALE = 0.07, 0.15  # of differences in logarithms
_CHART_LOYALTY = 0.7
_SMOOTHING_ROUNDS = 6
_NEIGHBOUR_PULL = 1.0
_COMPARISONS_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Evidence:
    """What every photo shows of every cell."""

    sharpness: Array  # (cells, photos) pixels per square metre, less if blurred or burnt; 0 where it is hidden
    gains: Array  # (photos, 3) factors that bring the photos to one exposure
    colours: Array  # (cells, photos, 3) logarithms, after those gains
    trust: Array  # (cells, photos) from 0 to 1: that it shows the surface, and not something in front of it


def gather(cells: Cells, sights: Sequence[Sight], least_cosines: Array) -> Evidence:
    """A photo counts for a cell if it looks at it more squarely than `least_cosines` says."""
    across = np.cross(cells.normals, np.eye(3)[np.abs(cells.normals).argmin(axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    tangents = np.stack([across, np.cross(cells.normals, across)], axis=1)
    patches = cells.points[:, None] + cells.size_m * _PATCH @ tangents
    logarithms = np.log(np.arange(256, dtype=np.float32) + np.float32(_DARKEST))

    sharpness = np.zeros((len(cells), len(sights)), np.float32)
    colours = np.zeros((*sharpness.shape, 3), np.float32)
    patterns = np.zeros((*sharpness.shape, len(_PATCH)), np.float32)
    contrasts = np.zeros((*sharpness.shape, 1), np.float32)
    for photo, sight in enumerate(sights):
        pixels, sharpness[:, photo] = sight.look(cells.points, cells.normals, least_cosines)
        seen = np.flatnonzero(sharpness[:, photo])
        levels = sight.colours_at(patches[seen].reshape(-1, 3)).reshape(-1, len(_PATCH), 3)
        values = logarithms[levels]
        colours[seen, photo] = means = np.einsum("ijk->ik", values) / len(_PATCH)
        patterns[seen, photo] = values[:, :, 1] - means[:, 1:2]
        contrasts[seen, photo, 0] = np.log(sight.contrast(pixels[seen]) + 1.0) - means[:, 1]
        sharpness[seen, photo] *= 1 - (1 - _BURNT_WORTH) * (levels[:, :, 1] >= _BURNT).mean(axis=1)
    # What it would take to bring a photo's contrast up to the others' tells how blurred it is.
    sharpness /= np.exp(_log_gains(contrasts, sharpness > 0)[:, 0])
    log_gains = _log_gains(colours, sharpness > 0)
    colours += log_gains
    step = _COMPARISONS_AT_ONCE // len(sights) ** 2 + 1
    parts = (slice(start, start + step) for start in range(0, len(cells), step))
    trust = np.concatenate([_trust(colours[part], patterns[part], sharpness[part] > 0) for part in parts])
    # One cell says little, and a tree spoils many.
    return Evidence(sharpness, np.exp(log_gains), colours, cells.local_mean(trust, 2, sharpness > 0))


def choose_photos(cells: Cells, merits: Array) -> Array:
    """Each cell's photo, or -1, from (cells, photos) merits. A Potts model, solved by mean field."""
    totals = np.column_stack([np.bincount(cells.charts, merit) for merit in merits.T]).astype(np.float32)
    with np.errstate(divide="ignore"):
        own_liking = 3 * (np.log(merits) + _CHART_LOYALTY * np.log(totals)[cells.charts])
    seen = merits.any(axis=1)
    own_liking[~seen] = 0
    liking = own_liking
    for _ in range(_SMOOTHING_ROUNDS):
        beliefs = np.exp(liking - liking.max(axis=1, keepdims=True))
        beliefs *= (seen / beliefs.sum(axis=1))[:, None]
        liking = own_liking + _NEIGHBOUR_PULL * (cells.links @ beliefs)
    return np.where(seen, liking.argmax(axis=1), -1)


def _log_gains(colours: Array, seen: Array) -> Array:
    """Each photo's median difference from the cells' means. The typical photo is left as it is."""
    shared = np.flatnonzero(seen.sum(axis=1) > 1)
    shared = shared[:: len(shared) // 4000 + 1]
    colours, seen = colours[shared], seen[shared]
    gains, compared = np.zeros(colours.shape[1:], np.float32), np.flatnonzero(seen.sum(axis=0) >= 20)
    for _ in range(_GAIN_ROUNDS if len(compared) else 0):
        means = np.einsum("ij,ijk->ik", seen, colours + gains) / seen.sum(axis=1, keepdims=True)
        for photo in compared:
            gains[photo] = np.median((means - colours[:, photo])[seen[:, photo]], axis=0)
        gains[compared] -= np.median(gains[compared], axis=0)
    return gains.clip(-0.7, 0.7)


def _trust(colours: Array, patterns: Array, seen: Array) -> Array:
    """How many of the other photos show the same, as a share of the most that any has.

    A tree in front of a wall shifts from photo to photo, so even those that it spoils disagree with each other.
    """
    features = np.concatenate([colours / (_COLOUR_SCALE * 3**0.5), patterns / (_PATTERN_SCALE * 3)], axis=2)
    squares = np.einsum("ijk,ijk->ij", features, features)
    distances = squares[:, :, None] + squares[:, None] - 2 * features @ features.transpose(0, 2, 1)
    likeness = 1 / (1 + distances.clip(0)) ** 2
    support = (np.einsum("ijk,ik->ij", likeness, seen.astype(np.float32)) - 1).clip(0) + 1e-3
    return seen * support / (seen * support).max(axis=1, keepdims=True, initial=1e-3)
