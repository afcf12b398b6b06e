"""Hands the building ids of sparse points on to dense ones (Guo et al., section 6.2)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.terrain.bare_earth import BareEarth

_MARGIN_M = 0.5  # for eaves, and for the footprint's own error
_OVER_GROUND_M = 0.3
_OVER_ROOF_M = 2.0
_CONCAVITY = 0.5


def outlines_by_id(
    points: Points, ids: Array, footprints: Sequence[shapely.Geometry] | None
) -> dict[int, shapely.Geometry]:
    """Each footprint goes to the building that has most points in it. Without any, the points' concave hulls serve."""
    points, ids = points[ids > 0, :2], ids[ids > 0]
    if footprints is None:
        return {
            int(id): shapely.concave_hull(shapely.multipoints(points[ids == id]), _CONCAVITY) for id in np.unique(ids)
        }
    index, outlines = shapely.STRtree(shapely.points(points)), dict[int, shapely.Geometry]()
    for footprint in footprints:
        held, counts = np.unique(ids[index.query(footprint, "intersects")], return_counts=True)
        if len(held):
            id = int(held[counts.argmax()])
            outlines[id] = outlines.get(id, shapely.Polygon()) | footprint
    return outlines


def transferred_ids(
    dense: Points, points: Points, ids: Array, outlines: Mapping[int, shapely.Geometry], terrain: BareEarth | None
) -> Array:
    """For each dense point the nearest building among those whose outline it lies in, or 0.

    The ground at a building's foot, and a tree high above it, stay 0.
    """
    result, nearest = np.zeros(len(dense), int), np.full(len(dense), np.inf)
    tree = KDTree(dense[:, :2], balanced_tree=False)
    for id, outline in outlines.items():
        members, wide = points[ids == id], outline.buffer(_MARGIN_M)
        low, high = np.reshape(wide.bounds, (2, 2))
        near = np.array(tree.query_ball_point((low + high) / 2, (high - low).max() / 2, p=np.inf), int)
        near = near[
            shapely.contains_xy(wide, *dense[near, :2].T) & (dense[near, 2] < members[:, 2].max() + _OVER_ROOF_M)
        ]
        if terrain is not None:
            near = near[dense[near, 2] > terrain.at(dense[near]) + _OVER_GROUND_M]
        distances = KDTree(members).query(dense[near])[0]
        closer = distances < nearest[near]
        result[near[closer]], nearest[near[closer]] = id, distances[closer]
    return result
