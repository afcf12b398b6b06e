"""What to cut from a plan to leave the profile above it, with few sides and no slivers.

A setback reaches past the walls that it cuts, so the solid never depends on two faces coinciding.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Points

WALL_TOLERANCE_M = 0.3  # how far a wall may stand from its footprint
_NARROWEST_M = 2 * WALL_TOLERANCE_M
_CLEARANCE_M = 0.01
_WALL_POINTS = 25  # this many points on a wall, with none higher, show that the wall ends there


def convex_plan(hull: shapely.Geometry) -> shapely.Geometry:
    """A convex polygon with few sides that holds the hull."""
    box = _offset(shapely.oriented_envelope(_with_width(hull)), _CLEARANCE_M)
    return box - convex_setback(box, hull, WALL_TOLERANCE_M / 2)


def convex_setback(
    plan: shapely.Geometry, hull: shapely.Geometry, shallowest_m: float = WALL_TOLERANCE_M
) -> shapely.Geometry:
    """Straight cuts along the hull's edges, the largest first, until none would go `shallowest_m` deep."""
    ring = shapely.get_coordinates(shapely.orient_polygons(_with_width(hull)).exterior)
    along = np.diff(ring, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    outward = along[:, ::-1] * [1, -1]
    starts = ring[:-1] + _CLEARANCE_M * outward
    reach = plan.length + hull.length
    corners = [-along, along, along + outward, outward - along]
    beyond = shapely.polygons(starts[:, None] + reach * np.stack(corners, axis=1))

    left = plan
    cuts = []
    while not left.is_empty:
        depths = (shapely.get_coordinates(left) @ outward.T).max(axis=0) - (starts * outward).sum(axis=1)
        deep = beyond[depths > shallowest_m]
        if not len(deep):
            break
        cuts.append(deep[np.argmax(shapely.area(shapely.intersection(deep, left)))])
        left = left - cuts[-1]
    return shapely.union_all(cuts)


def footprint_setback(
    plan: shapely.Geometry, hull: shapely.Geometry, footprint: shapely.Geometry, lower_points: Points
) -> shapely.Geometry:
    """The parts of the plan outside the hull that are wide enough to be a roof, and are seen to be lower."""
    outside = plan & convex_setback(plan.convex_hull, hull, _NARROWEST_M)
    wide = shapely.get_parts(_offset(_offset(outside, -_NARROWEST_M / 2), _NARROWEST_M / 2 + _CLEARANCE_M))
    lower = shapely.union_all([part for part in wide if _seen_lower(part, footprint, lower_points)])
    if lower.is_empty:
        return lower
    # A bay or a buttress of the lower part is too narrow to be in `lower`, and must not stay as a pillar.
    standing = [part for part in shapely.get_parts(plan - lower) if is_wide(part) and part.intersects(hull)]
    return _offset(plan - shapely.union_all(standing) if standing else plan, _CLEARANCE_M)


def is_wide(shape: shapely.Geometry, width_m: float = _NARROWEST_M) -> bool:
    return not _offset(shape, -width_m / 2).is_empty


def unpinched(outline: shapely.Geometry) -> shapely.Geometry:
    """Rings that touch in a point would extrude to an edge with four faces, so they are fused."""
    return outline if outline.boundary.is_simple else _offset(outline, _CLEARANCE_M)


def _seen_lower(part: shapely.Geometry, footprint: shapely.Geometry, points: Points) -> bool:
    """Whether the points show that `part` is lower. One on its roof is enough; on a wall it takes many."""
    near = points[shapely.contains_xy(part.buffer(WALL_TOLERANCE_M), points[:, :2]), :2]
    if len(near) >= _WALL_POINTS:
        return True
    return bool(shapely.contains_xy(part & footprint.buffer(-_NARROWEST_M), near).any())


def _with_width(hull: shapely.Geometry) -> shapely.Geometry:
    """The hull of one point, or of points in a row, has no area."""
    return hull if is_wide(hull, 0.1) else hull.buffer(0.1, cap_style="square", quad_segs=1).convex_hull


def _offset(shape: shapely.Geometry, distance_m: float) -> shapely.Geometry:
    # Around a hairline gap GEOS divides by zero, harmlessly, and can let two mitres cross.
    with np.errstate(divide="ignore", invalid="ignore"):
        offset = shape.buffer(distance_m, join_style="mitre", mitre_limit=3)
    return shapely.make_valid(offset, method="structure", keep_collapsed=False)
