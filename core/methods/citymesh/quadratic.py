"""The quadratic surface through the ground's points."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from .grid import Grid

_THINNED_M = 2.0
_NEAREST = 400  # about 40 m across: no single quadratic follows a town
_NODE_M, _MAX_NODES = 4.0, 4000
_UNIT_M = 10.0
_STIFFNESS = np.diag([1e-9, 1e-3, 1e-3, 0.1, 0.1, 0.1])  # keeps it level and flat where the points do not say
_SCALES_M = (3.0, 1.5, 0.8, 0.4, 0.3)
_BELOW = 3.0  # a point under the surface is the likelier to be ground, so it keeps its weight this much further


def quadratic_surface(points: Points, grid: Grid) -> Array:
    """A raster of heights. Each place has the robust fit of z = ax² + by² + cxy + dx + ey + f to its nearest points."""
    points = points[np.unique(Grid.over(points, _THINNED_M).cells(points), return_index=True)[1]]
    centres = grid.centres.reshape(-1, 2)
    nodes = Grid.over(centres[[0, -1]], max(_NODE_M, grid.cell_m * np.sqrt(len(centres) / _MAX_NODES)))
    places, count = nodes.centres.reshape(-1, 2), min(_NEAREST, len(points))
    near = points[cKDTree(points[:, :2]).query(places, count)[1].reshape(-1, count)]
    middles = near[..., :2].mean(axis=1)
    terms, heights = _terms(near[..., :2] - middles[:, None]), near[..., 2:]
    weights = np.ones(heights.shape)
    for scale in _SCALES_M:
        above = heights - terms @ _fit(terms, heights, weights)
        weights = 1 / (1 + (above / np.where(above > 0, scale, _BELOW * scale)) ** 2) ** 2
    # Far outside its points a parabola runs away, so there it is held.
    low, high = near[..., :2].min(axis=1) - _UNIT_M, near[..., :2].max(axis=1) + _UNIT_M
    fitted = _terms((np.clip(places, low, high) - middles)[:, None]) @ _fit(terms, heights, weights)
    return nodes.between(fitted.reshape(nodes.shape), centres).reshape(grid.shape)


def _terms(offsets: Array) -> Array:
    x, y = np.moveaxis(offsets / _UNIT_M, -1, 0)
    return np.stack([np.ones_like(x), x, y, x * x, y * y, x * y], axis=-1)


def _fit(terms: Array, heights: Array, weights: Array) -> Array:
    weighted = (terms * (weights / weights.max(axis=1, keepdims=True))).transpose(0, 2, 1)
    return np.linalg.solve(weighted @ terms + _STIFFNESS, weighted @ heights)
