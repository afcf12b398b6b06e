"""Evens out the steps in colour where one photo ends and the next begins, and fills in what none shows."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array
from .cells import Cells
from .choice import Evidence

_SEAM_REACH_CELLS = 10
_LARGEST_STEP = 0.5  # of logarithms; a larger one is something else in the picture, and not another exposure
_FILL_REACH_CELLS = 2
_SHARES_FOR_HUE = (0.25, 0.45)
_UNKNOWN_GREY = 160.0


def seam_gains(cells: Cells, evidence: Evidence, photo_of: Array) -> Array:
    """(cells, 3) factors that are smooth within a photo, and step at a seam as the two photos differ there."""
    pairs = cells.smooth_pairs
    pairs = pairs[(photo_of[pairs] >= 0).all(axis=1)]
    seams = np.flatnonzero(photo_of[pairs[:, 0]] != photo_of[pairs[:, 1]])
    ends, (first, second) = pairs[seams], photo_of[pairs[seams]].T[:, :, None]
    # Both photos at the same places, so that an edge in the picture is not taken for a seam.
    known = (evidence.sharpness[ends, first] > 0) & (evidence.sharpness[ends, second] > 0)
    differences = evidence.colours[ends, first] - evidence.colours[ends, second]
    steps = np.zeros((len(pairs), 3))
    steps[seams] = np.einsum("ij,ijk->ik", known, differences) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    steps, pulls = steps.clip(-_LARGEST_STEP, _LARGEST_STEP), np.full(len(cells), _SEAM_REACH_CELLS**-2)
    return np.exp(cells.relaxed(pairs, steps, np.zeros((len(cells), 3)), pulls)).astype(np.float32)


def filled(cells: Cells, colours: Array, painted: Array, certain: Array) -> Array:
    """Every texel's stand-in colour: that of the painted ones nearby, fading to the usual one of walls or roofs."""
    weights = cells.spread.T @ painted.astype(np.float32)
    known = weights > 1
    means = (cells.spread.T @ (colours * painted[:, None])) / np.maximum(weights, 1)[:, None]
    targets, is_roof = means.astype(float), cells.normals[:, 2] > 0.3
    for kind in (is_roof, ~is_roof):
        targets[kind & ~known] = _usual_colour(means[kind & known], (kind & known & certain).sum() / max(kind.sum(), 1))
    pairs = cells.smooth_pairs
    pairs = pairs[~known[pairs].all(axis=1)]
    pulls = np.where(known, 1.0, _FILL_REACH_CELLS**-2)
    return cells.spread @ cells.relaxed(pairs, np.zeros((len(pairs), 3)), targets, pulls).astype(np.float32)


def _usual_colour(colours: Array, certain_share: float) -> Array:
    """Where little of the walls was matched, what the photos show of them is often a hedge: its hue is not spread."""
    if not len(colours):
        return np.full(3, _UNKNOWN_GREY)
    colour = np.median(colours, axis=0)
    return colour.mean() + np.interp(certain_share, _SHARES_FOR_HUE, (0, 1)) * (colour - colour.mean())
