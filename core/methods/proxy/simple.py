"""The two coarser proxies that Guo et al. compare theirs with."""

from __future__ import annotations

import numpy as np
import shapely
from manifold3d import Manifold

from ...geometry.arrays import Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.solid import prism, surface_of

_THINNEST_M = 0.01


def box_proxy(points: Points, ground_z: float, plan: shapely.Geometry) -> Mesh:
    """The smallest upright box around the plan and the points."""
    box = shapely.oriented_envelope(plan.buffer(_THINNEST_M / 10, cap_style="square", quad_segs=1))
    return surface_of(prism(box, ground_z, float(points[:, 2].max())))


def hull_proxy(points: Points, ground_z: float, plan: shapely.Geometry) -> Mesh:
    """The convex hull of the points, standing on the plan: photos from above give few points on the walls."""
    plan = plan if plan.area > _THINNEST_M else plan.buffer(_THINNEST_M, cap_style="square", quad_segs=1)
    foot = shapely.get_coordinates(plan)
    corners = np.concatenate([points, np.column_stack([foot, np.full(len(foot), ground_z)])])
    return surface_of(Manifold.hull_points(corners))
