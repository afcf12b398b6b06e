"""How much of each wall was seen, and how much of it stands against a neighbour."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.surfaces import WALL
from ...geometry.terrain.ground import Ground
from .evidence import even_samples

_SAMPLES = 12_000
_SEEN_M = 0.3
_ACROSS_M = 0.5  # a footprint is good to about 30 cm
_BEYOND_M, _AROUND_M = 0.8, 0.5  # where the neighbour's roof is looked for


@dataclass(frozen=True, eq=False)
class WallShares:
    """For each polygon, of its part above the ground. They are 0 for all but walls."""

    shared: Array
    seen: Array
    shared_m2: float


def wall_shares(
    solid: Polyhedron, ground: Ground, measured: Points, neighbours: Sequence[shapely.Geometry]
) -> WallShares:
    """A place is shared if a neighbour's footprint begins there, and no `measured` point shows that to be lower."""
    points, faces, area_m2 = even_samples(solid.mesh, count=_SAMPLES)
    owners = solid.owners[faces]
    on_walls = np.isin(owners, solid.of_kind(WALL)) & (points[:, 2] > ground.at(points))
    points, owners = points[on_walls], owners[on_walls]
    tree = KDTree(measured, balanced_tree=False, compact_nodes=False)
    seen = np.isfinite(tree.query(points, distance_upper_bound=_SEEN_M)[0])
    others, outward = shapely.union_all(neighbours), solid.normals[owners, :2]
    shared = shapely.contains_xy(others, points[:, :2] + _ACROSS_M * outward)
    if shared.any():
        theirs = measured[shapely.contains_xy(others, measured[:, :2])]
        tops = _tops(theirs, points[shared, :2] + _BEYOND_M * outward[shared])
        shared[shared] = np.where(np.isnan(tops), ~seen[shared], points[shared, 2] < tops)
    count = len(solid.polygons)
    totals = np.maximum(np.bincount(owners, minlength=count), 1)
    shares = (np.bincount(owners, chosen, count) / totals for chosen in (shared, seen & ~shared))
    return WallShares(next(shares), next(shares), float(shared.sum() * area_m2))


def _tops(points: Points, places: Array) -> Array:
    """The highest of the few points nearest to each place on the map, or NaN."""
    rows = KDTree(points[:, :2]).query(places, 8, distance_upper_bound=_AROUND_M)[1]
    return np.fmax.reduce(np.append(points[:, 2], np.nan)[rows], axis=1)
