"""Planes for blank pixels, spanned between the reliable pixels around them."""

from __future__ import annotations

import cv2
import numpy as np
from scipy.spatial import Delaunay, QhullError

from ...geometry.arrays import Array
from .depth_map import DepthMap

_CELL_PX = 5
_RELIABLE_COST = 0.25


def triangulation_prior(depth_map: DepthMap, blank: Array) -> Array:
    """(height, width, 3) float32: per blank pixel the coefficients of its triangle's plane, or zeros."""
    prior = np.zeros((*blank.shape, 3), np.float32)
    wanted = blank & depth_map.mask
    bordering = cv2.dilate(wanted.view(np.uint8), np.ones((2 * _CELL_PX + 1,) * 2, np.uint8)) > 0
    corners = _best_per_cell(np.where(depth_map.mask & bordering & ~blank, depth_map.planes[..., 3], np.inf))
    try:
        mesh = Delaunay(corners)
    except (QhullError, ValueError):  # too few, or all on one line
        return prior
    design = np.dstack([corners[mesh.simplices], np.ones(mesh.simplices.shape)])
    design[np.abs(np.linalg.det(design)) < 0.5] = np.eye(3)  # without area, so no pixel lies in it
    inverse_depths = depth_map.planes[corners[:, 1], corners[:, 0], 0][mesh.simplices]
    coefficients = np.linalg.solve(design, inverse_depths[..., None])[..., 0]
    rows, columns = np.nonzero(wanted)
    triangle = mesh.find_simplex(np.column_stack([columns, rows]))
    prior[rows, columns] = np.vstack([coefficients, np.zeros(3)])[triangle]
    return prior


def _best_per_cell(costs: Array) -> Array:
    """(n, 2): the column and row of each cell's lowest cost, where that is reliable."""
    rows, columns = (side // _CELL_PX for side in costs.shape)
    cells: Array = costs[: rows * _CELL_PX, : columns * _CELL_PX].reshape(rows, _CELL_PX, columns, _CELL_PX)
    cells = cells.transpose(0, 2, 1, 3).reshape(rows, columns, _CELL_PX**2)
    row, column = np.nonzero(cells.min(axis=2) < _RELIABLE_COST)
    best = cells[row, column].argmin(axis=1)
    return np.column_stack([column * _CELL_PX + best % _CELL_PX, row * _CELL_PX + best // _CELL_PX])
