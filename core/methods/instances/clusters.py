"""Raised, planar clusters of tie points: where roofs are likely, without a look at the photos."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from ...geometry.arrays import Array
from ...geometry.polygons import largest, polygons_of, without_holes
from .cues import Cues, uppermost

_LONGEST_EDGE_M = 15.0  # a bare roof has tie points along its edges only
_STEP_M = 0.5
_STEEPEST = 1.4  # rise over run
_NECK_SHARE = 0.7  # of a cluster's width: where it is narrower, two roofs meet
_IN_LINE = 1.15
_MIN_POINTS = 5
_MIN_PLANAR_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Cluster:
    """`members` are the built points in `outline`, which runs through the outermost of them."""

    outline: shapely.Polygon
    members: Array


def roof_clusters(cues: Cues, least_area_m2: float) -> list[Cluster]:
    """Largest first. No ground or plant point lies between the points of one cluster."""
    built = np.flatnonzero(cues.built)
    if len(built) < _MIN_POINTS:
        return []
    index = shapely.STRtree(shapely.points(cues.points[built, :2]))
    clusters = []
    for patch in polygons_of(_built_triangles(cues)):
        for outline in _rejoined(_cut_at_necks(without_holes(patch, least_area_m2), least_area_m2)):
            members = np.sort(built[index.query(outline, "dwithin", 0.01)])
            if len(members) >= _MIN_POINTS and cues.planar[members].mean() >= _MIN_PLANAR_SHARE:
                clusters.append(Cluster(outline, members))
    return sorted(clusters, key=lambda cluster: -cluster.outline.area)


def _built_triangles(cues: Cues) -> shapely.Geometry:
    """The Delaunay triangles on the map that have built points at all corners, and no edge too steep for a roof."""
    built = np.flatnonzero(cues.built)
    used = np.concatenate([built[uppermost(cues.points[built])], np.flatnonzero(cues.unbuilt)])
    xy = cues.points[used, :2]
    try:
        triangles = Delaunay(xy - xy.mean(axis=0)).simplices
    except QhullError:  # too few points, or all on a line
        return shapely.Polygon()
    corners = cues.points[used][triangles[cues.built[used][triangles].all(axis=1)]]
    edges = corners - np.roll(corners, 1, axis=1)
    runs, rises = np.linalg.norm(edges[..., :2], axis=2), np.abs(edges[..., 2])
    on_a_roof = ((runs < _LONGEST_EDGE_M) & (rises < _STEP_M + _STEEPEST * runs)).all(axis=1)
    return shapely.union_all(shapely.polygons(corners[on_a_roof, :, :2]))


def _cut_at_necks(patch: shapely.Polygon, least_area_m2: float) -> list[shapely.Polygon]:
    """Split a patch where it narrows: shrink it until it falls apart, and give each piece the area nearest to it."""
    if patch.area < least_area_m2 / 2:
        return []
    radius = shapely.maximum_inscribed_circle(patch).length
    for inset in np.linspace(0, _NECK_SHARE * radius, 8)[1:]:
        cores = [core for core in polygons_of(patch.buffer(-inset)) if core.area > least_area_m2]
        if len(cores) > 1:
            rims = shapely.segmentize([core.simplify(0.1).exterior for core in cores], 0.5)
            sites, core_of = shapely.get_coordinates(rims, return_index=True)
            sites, first = np.unique(sites, axis=0, return_index=True)
            cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites), 0, patch, ordered=True))
            zones = [shapely.union_all(shapely.make_valid(cells[core_of[first] == core])) for core in range(len(cores))]
            parts = [part for zone in zones for part in polygons_of(zone & patch)]
            return [piece for part in parts for piece in _cut_at_necks(part, least_area_m2)]
    return [patch]


def _rejoined(parts: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """A gap in the points also makes a neck. Neighbours are one roof if one rectangle holds them about as tightly."""
    for first, second in shapely.STRtree(parts).query(np.array(parts, object), "dwithin", 0.01).T:
        both = largest(parts[first].buffer(0.001) | parts[second])
        together, *apart = shapely.area(shapely.oriented_envelope([both, parts[first], parts[second]]))
        if first < second and together < _IN_LINE * sum(apart):
            return _rejoined([both, *(part for number, part in enumerate(parts) if number not in (first, second))])
    return parts
