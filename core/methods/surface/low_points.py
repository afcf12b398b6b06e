"""The points of a tile from which the terrain is found."""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.cloud import Cloud
from ...geometry.terrain.filters import odd_cells
from ...geometry.terrain.patch import Patch

_LEVEL = 0.7  # the least upward component of a normal
_FEWEST = 4  # points in a square metre
_WALL_M, _FOOT_M, _LANE_M = 2.0, 2.5, 4.0


def low_points(cloud: Cloud, solid: Array, patch: Patch) -> Points:
    """Of the level points in each square metre, one near the lowest. Oblique photos see the ground under trees.

    `solid` is the height up to which each cell is closed. Matching rounds the foot of a wall, most of all in its
    shadow, so points there only serve where there are no others, as in a lane.
    """
    points = cloud.points[cloud.normals[:, 2] > _LEVEL]
    if not len(points):
        return points
    keys = np.floor(points[:, :2]).astype(np.int64) @ [1 << 32, 1]
    order = np.lexsort((points[:, 2], keys))
    _, first, counts = np.unique(keys[order], return_index=True, return_counts=True)
    points = points[order[first + counts // 4]][counts >= min(_FEWEST, np.median(counts) / 4)]

    walls = ndimage.minimum_filter(np.nan_to_num(solid, nan=-np.inf), odd_cells(0.5, patch))
    highest = ndimage.maximum_filter(walls, odd_cells(2 * _FOOT_M, patch))
    columns, rows = np.clip(patch.to_pixels(points[:, :2]).astype(int), 0, np.array(patch.shape[::-1]) - 1).T
    is_clear = highest[rows, columns] < points[:, 2] + _WALL_M
    return points[is_clear | (KDTree(points[is_clear]).query(points, distance_upper_bound=_LANE_M)[0] > _LANE_M)]
