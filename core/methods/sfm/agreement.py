"""How well a building's crops agree with each other, and with their delivered poses."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.sparse import SparseModel

_FITTING_PX = 1.0
_MIN_SHARED = 10


def residuals_px(model: SparseModel) -> list[Array]:
    """For each view, how far it sees its points from where they project."""
    observations = zip(model.views, model.seen, model.pixels)
    return [np.linalg.norm(view.project(model.points[seen]) - at, axis=1) for view, seen, at in observations]


def corrections_px(views: Sequence[View], delivered: Sequence[View], centre: Array) -> Array:
    """How far the point `centre` has moved in each crop."""
    moves = [new.project(centre[None]) - old.project(centre[None]) for new, old in zip(views, delivered)]
    return np.linalg.norm(np.concatenate(moves), axis=1)


def tied_crops(model: SparseModel, delivered: Sequence[View], centre: Array) -> Array:
    """A mask of the crops that agree with the others to about a pixel.

    Two crops hang together by ten points that fit both. The largest group counts. Another, such as the far side of a
    tower, is held only by the mean of its delivered poses, and counts if those were good enough for that.
    """
    fits = np.zeros((len(model.views), len(model.points)), np.float32)
    for row, seen, misses in zip(fits, model.seen, residuals_px(model)):
        row[seen[misses < _FITTING_PX]] = 1
    groups = connected_components(fits @ fits.T >= _MIN_SHARED, directed=False)[1]
    sizes = np.bincount(groups)
    errors_px = np.sqrt(np.bincount(groups, corrections_px(model.views, delivered, centre) ** 2)) / sizes
    is_held = errors_px + errors_px[sizes.argmax()] < _FITTING_PX
    is_held[sizes.argmax()] = True
    return np.asarray((is_held & (sizes > 1))[groups])
