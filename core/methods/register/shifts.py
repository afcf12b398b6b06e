"""How far footprints lie from their buildings: each by itself, and all together."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
import shapely
from shapely import affinity

from ...geometry.arrays import Array
from .cover import Cover, Land
from .standing import SLACK_M

REACH_M = 6.0
_MOST_FOOTPRINTS, _FEWEST_FOOTPRINTS = 400, 3
_AS_GOOD_M = 0.01  # fits that differ by a strip of this width along the outline
_PULL = 0.01  # towards no shift, where the building leaves room
_STANDING = 0.5  # the share of a footprint that must then lie on a building
_AGREEING_M = 0.15
_BORNE_OUT = 0.65


def shared_shift(outlines: Sequence[shapely.Geometry], land: Land) -> Array:
    """East and north, from the footprints to their buildings. Zero unless most of three or more agree on it."""
    fits, outlines = [], [outline for outline in outlines if land.shows(outline)]
    for outline in outlines[:: 1 + len(outlines) // _MOST_FOOTPRINTS]:
        fit = _fits(outline, land.around(outline, REACH_M))
        if fit.max() * outline.length > _STANDING * outline.area:
            fits.append(fit - fit.max())
    if len(fits) < _FEWEST_FOOTPRINTS:
        return np.zeros(2)
    # A footprint that is off by itself must not drag the others along.
    total = np.mean(np.maximum(fits, -2 * _AGREEING_M), axis=0)
    best = np.unravel_index(total.argmax(), total.shape)
    if np.mean([fit[best] > -_AGREEING_M for fit in fits]) <= 0.5:
        return np.zeros(2)
    shift = _peak(total, land.cell_m, _AS_GOOD_M)
    return shift if np.hypot(*shift) > SLACK_M else np.zeros(2)


def own_shift(outline: shapely.Geometry, cover: Cover, others: Array, smallest_m: float) -> tuple[Array, float]:
    """The shift of one footprint, and how well the photos bear it out. Zero if they do not.

    A building that is only larger has nothing missing on the other side, and one that is smaller gains nothing.
    """
    shift = _peak(_fits(outline, cover, others), cover.patch.pixel_m, _AS_GOOD_M)
    if np.hypot(*shift) < smallest_m:
        return np.zeros(2), 0.0
    before, after = cover.patch.covered_by(outline), cover.patch.covered_by(affinity.translate(outline, *shift))
    strips = (cover.built, after & ~before & ~others), (cover.low | cover.open, before & ~after & ~others)
    support = min((evidence & strip).sum() / max(strip.sum(), 1) for evidence, strip in strips)
    if support < _BORNE_OUT or cover.roofed[after].mean() < _STANDING:
        return np.zeros(2), 0.0
    return shift, float(support)


def _fits(outline: shapely.Geometry, cover: Cover, others: Array | None = None) -> Array:
    """For each shift within reach, the area on a building less that on empty ground, per metre of outline.

    What lies under eaves counts for neither, so it does not matter whether a register follows walls or roofs.
    """
    patch, reach = cover.patch, int(REACH_M / cover.patch.pixel_m)
    evidence = (cover.built if others is None else cover.built & ~others).astype(np.float32) - cover.empty
    inside = patch.covered_by(outline)[reach:-reach, reach:-reach].astype(np.float32)
    fits = cv2.matchTemplate(evidence, inside, cv2.TM_CCORR) * patch.pixel_m**2 / outline.length
    return fits - _PULL * patch.pixel_m * np.hypot(*(np.indices(fits.shape) - reach))


def _peak(fits: Array, cell_m: float, tolerance: float) -> Array:
    weights = np.maximum(fits - fits.max() + tolerance, 0)
    row, column = (np.indices(fits.shape) * weights).sum(axis=(1, 2)) / weights.sum() - len(fits) // 2
    return np.array([column, -row]) * cell_m
