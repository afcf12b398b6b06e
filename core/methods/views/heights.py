"""Reads a building's ground and roof height from a rough cloud of it and its surroundings."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.cloud import Cloud
from ...geometry.terrain.ground import fit_ground

_LEVEL = 0.8  # the least upward component of a ground point's normal
_MIN_POINTS = 12  # within a few pixels of one height, to be a surface and not a stray match


def ground_height(cloud: Cloud, outline: shapely.Geometry, gsd_m: float) -> float | None:
    """The ground at the lowest corner of the outline."""
    outside = ~shapely.contains_xy(outline, cloud.points[:, 0], cloud.points[:, 1])
    ground = fit_ground(cloud.points[outside & (cloud.normals[:, 2] > _LEVEL)], 4 * gsd_m, 1.5 * gsd_m)
    return None if ground is None else float(ground.at(shapely.get_coordinates(outline)).min())


def roof_height(cloud: Cloud, outline: shapely.Geometry, gsd_m: float) -> float | None:
    """The highest surface over the outline. A neighbour's wall that stands on the outline does not count."""
    core = outline.buffer(-min(0.6, 0.5 * outline.area / outline.length))
    heights = np.sort(cloud.points[shapely.contains_xy(core, cloud.points[:, 0], cloud.points[:, 1]), 2])
    just_below = np.arange(len(heights)) - np.searchsorted(heights, heights - 3 * gsd_m)
    supported = heights[just_below >= _MIN_POINTS]
    return float(supported[-1]) if len(supported) else None
