"""Weighs the evidence against the expectation, voxel by voxel, and keeps what stands.

Lengths are in voxels, and gains in the price of one voxel face that nothing speaks for.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array
from .cut import CERTAIN, solid_voxels
from .evidence import MOST_RAYS, Evidence
from .grid import Grid

_BEHIND_SURFACE, _PER_RAY, _PER_MASK = 4.5, 0.45, 0.45
_STANDING, _ELSEWHERE = 0.026, -0.016
_MEASURED_PRICE, _EXPECTED_PRICE = 0.3, 0.2
_WITNESSES = 2  # one photo may hold a false match
_CLEAR_OF_GROUND = 3
_DEEP, _PASSAGE = 5, 33
_FAT_LAYERS = (1, 7)  # for each layer that goes, the width of the narrowest underside that loses it
_LEGS, _MIN_FIXTURE = 9, 100
_MIN_PART = 0.03  # of the largest


@dataclass(frozen=True, eq=False)
class Expectation:
    """Two signed distances over the grid, negative inside, and a height per column."""

    shape: Array  # what the building is taken to be where no photo shows it
    room: Array  # the space that it may take at all
    ground: Array


def decide_solid(grid: Grid, evidence: Evidence, expected: Expectation) -> tuple[Array, Array]:
    """Which voxels are the building, and the signed distance from each to its surface."""
    over_ground = (grid.heights - expected.ground[..., None]).astype(np.float32) / grid.voxel_m
    buried = over_ground < _CLEAR_OF_GROUND
    buried[..., 0] = True
    seen_through = (evidence.rays >= _WITNESSES) & (over_ground > 0)
    solid = solid_voxels(*_energy(evidence, expected, seen_through), ignored=buried)
    solid = _carried_up(solid | buried, _main_parts(solid, expected.shape < 0), seen_through & ~buried, buried)

    # Under the ground, each column goes on as it stands on it.
    foot = np.minimum(buried.sum(axis=2, keepdims=True), grid.layers - 1)
    solid = np.where(buried, np.take_along_axis(solid, foot, axis=2), solid)
    fat = _fat_undersides(solid)
    solid = _main_parts(solid & ~fat, expected.shape < 0)
    distance = _distances(solid, evidence, expected.shape, fat)
    return solid, np.maximum(np.where(buried, np.take_along_axis(distance, foot, axis=2), distance), expected.room)


def _energy(evidence: Evidence, expected: Expectation, seen_through: Array) -> tuple[Array, Array]:
    """The gain of making each voxel solid, and the price of a surface there."""
    support = np.minimum(evidence.support, 1)
    gain = _BEHIND_SURFACE * support * np.clip(-3 * evidence.distance, -1, 1) - np.float32(_PER_RAY) * evidence.rays
    # A tree that was not matched takes a bite out of a mask, so masks count only outside the expected shape.
    gain -= np.float32(_PER_MASK) * evidence.refusals * ((evidence.refusals >= _WITNESSES) & (expected.shape > 0))
    # What has open space under it hangs in the air, and is no thicker than the photos show.
    hanging = np.logical_or.accumulate(seen_through, axis=2)
    opening = ndimage.grey_opening(hanging & (expected.shape < -1), (5, 5, 1))
    # Photos from above see only the two ends of a passage. It is taken to go on between them, with upright sides.
    passage = _closed(opening)
    hanging |= passage
    standing = (expected.shape < 0) & ~hanging
    gain += np.where(standing, np.float32(_STANDING), np.float32(_ELSEWHERE))
    price = 1 - (1 - _MEASURED_PRICE) * support * (np.abs(evidence.distance) < 1)
    sides = (np.abs(expected.shape) < 1) | ndimage.maximum_filter(passage, (3, 3, 1))
    price[sides & ndimage.maximum_filter(standing, (5, 5, 3))] = _EXPECTED_PRICE

    # Far from any doubt the answer is known, which leaves a fraction of the voxels for the cut.
    enclosed = ~ndimage.maximum_filter(passage, (_PASSAGE, _PASSAGE, 1))
    gain[enclosed & ndimage.minimum_filter(standing & (evidence.rays == 0), 2 * _DEEP + 1, mode="nearest")] = CERTAIN
    covered = np.logical_or.accumulate(((expected.shape < 1) | (support > 0.05))[..., ::-1], axis=2)[..., ::-1]
    in_the_open = ~ndimage.maximum_filter(covered, (5, 5, 1)) | (evidence.rays == MOST_RAYS) & (support < 0.05)
    gain[in_the_open | (expected.room > 0)] = -CERTAIN
    return gain, price


def _closed(opening: Array) -> Array:
    """With the gaps filled that are narrower than `_PASSAGE` on the map."""
    rim = _PASSAGE // 2
    wide = np.pad(opening, ((rim, rim), (rim, rim), (0, 0)))
    return np.asarray(ndimage.grey_closing(wide, (_PASSAGE, _PASSAGE, 1))[rim:-rim, rim:-rim])


def _carried_up(solid: Array, ceilings: Array, seen_through: Array, buried: Array) -> Array:
    """A post or wall that rises out of sight under a roof goes on up to it. Photos from above never show its head."""
    layers, foot, head = np.arange(solid.shape[2]), buried.sum(axis=2), solid.argmin(axis=2)
    above = layers >= head[..., None]
    ceiling = (ceilings & above).argmax(axis=2)
    gap = above & (layers < ceiling[..., None])
    carries = (head - foot > ceiling - head) & ~(gap & seen_through).any(axis=2)
    return np.asarray(solid | gap & carries[..., None])


def _fat_undersides(solid: Array) -> Array:
    """A matching window carries a fascia a few pixels past its lower edge, and the unseen underside would follow."""
    fat = np.zeros_like(solid)
    for width in _FAT_LAYERS:
        kept, lowest = solid & ~fat, np.zeros_like(solid)
        lowest[..., 1:-2] = kept[..., 1:-2] & ~kept[..., :-3] & kept[..., 2:-1] & kept[..., 3:]
        fat |= lowest & ndimage.grey_opening(ndimage.maximum_filter1d(lowest, 5, axis=2), (width, width, 1))
    return fat


def _main_parts(solid: Array, expected: Array) -> Array:
    """The parts that fill a fair share of the expected shape, and what stands on those with legs too thin to see."""
    parts, count = ndimage.label(solid)
    sizes = np.bincount(parts[expected], minlength=count + 1)
    sizes[0] = 0
    kept = sizes > _MIN_PART * sizes.max()
    just_over = ndimage.maximum_filter1d(kept[parts], _LEGS, axis=2, origin=(_LEGS - 1) // 2)
    kept[1:] |= np.bincount(parts[just_over], minlength=count + 1)[1:] > _MIN_FIXTURE
    return np.asarray(kept[parts])


def _distances(solid: Array, evidence: Evidence, expected: Array, fat: Array) -> Array:
    """The points place the surface where they agree with the cut, else the expectation, else the smoothed cut."""
    distance = ndimage.gaussian_filter(np.where(solid, np.float32(-1.3), np.float32(1.3)), 1.0, truncate=2)
    distance = np.where(np.abs(expected - distance) < 0.8, expected, distance)
    trust = np.minimum(4 * evidence.support, 1) * ((np.abs(evidence.distance - distance) < 1.5) & ~fat)
    return np.asarray(distance + trust * (evidence.distance - distance))
