"""The ground around a building, from a cloud of its surroundings."""

from __future__ import annotations

import numpy as np
import shapely

from ..cloud import Cloud
from ..volume import Volume
from .ground import Ground, fit_ground

_AROUND_M = 2.5
_UNDER_LINK_M = 1.5
_BURIED_WALL_M, _MAX_BURIED = 1.0, 0.02


def ground_around(linked: Volume, cloud: Cloud, gsd_m: float) -> Ground:
    """The lowest gentle plane at the foot of the walls. Without one, level at the bottom of `linked`."""
    x, y, z = cloud.points.T
    near = shapely.contains_xy(linked.outline.buffer(_AROUND_M), x, y)
    level = near & (cloud.normals[:, 2] > 0.9) & (z > linked.bottom - 2 * _UNDER_LINK_M)
    level[level] = ~shapely.contains_xy(linked.outline, x[level], y[level])
    if ground := fit_ground(cloud.points[level], 0.5, max(3 * gsd_m, 0.1)):
        # In a dense block the lowest plane in sight can be a neighbour's roof. Wall points then lie below it.
        walls = cloud.points[near & (np.abs(cloud.normals[:, 2]) < 0.3)]
        buried = (walls[:, 2] < ground.at(walls) - _BURIED_WALL_M).sum() > _MAX_BURIED * len(walls)
        rise_m = lowest_ground(ground, linked.outline) - linked.bottom
        if not buried and -_UNDER_LINK_M < rise_m < (linked.top - linked.bottom) / 2:
            return ground
    return Ground(np.zeros(2), linked.bottom)


def lowest_ground(ground: Ground, outline: shapely.Geometry) -> float:
    return float(ground.at(shapely.get_coordinates(outline)).min())
