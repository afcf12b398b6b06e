"""Buildings among tie points: a footprint for each, and each point's building."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.tie_points import TiePoints
from ...geometry.polygons import largest, polygons_of
from ...geometry.terrain.bare_earth import ON_GROUND_M
from .agreement import ROOM_M, agreed_outline, without_room
from .clusters import Cluster, roof_clusters
from .cues import Cues, uppermost
from .roofs import RoofMask
from .shapes import as_footprint, footprints_in, grid_around, traced
from .voting import LEAST_POINTS, Grouping, MaskedPoints, point_groups, unvoted_groups, voted_groups

_MASK_EDGE_PX = 2.0
_TOWER_M = 10.0  # above its neighbours
_CLUSTER_REACH_M = 2.0
_SPUR_SHARE = 0.2  # of a cluster's width
_GAP_SPACINGS = 3  # a part of a rectangle that is further from the cluster is empty
_EMPTY_SHARE = 0.05
_PURE = 0.8  # the share of a rectangle's points that must be the cluster's
_WALL_M = 0.5  # how far beyond the footprint a point of the building may lie
_WALL_FOOT_M = 0.1  # the same for a point as low as the ground
_GREEN_ROOF = 0.6  # the share of its points
_CHIMNEY_M = 1.0
_FEW_PHOTOS = 2
_SAME_LEVEL_M = 0.5


@dataclass(frozen=True, eq=False)
class FoundBuilding:
    """`members` are its points, and `photos` counts the photos whose masks show it."""

    footprint: shapely.Polygon
    members: Array
    photos: int = 0


def clustered_buildings(cues: Cues, least_area_m2: float) -> list[FoundBuilding]:
    """A building for each raised, planar cluster."""
    used = np.flatnonzero(cues.built | cues.unbuilt)
    tree = KDTree(cues.points[used, :2])
    found = [
        FoundBuilding(_cluster_footprint(cluster, cues, tree, used, least_area_m2), cluster.members)
        for cluster in roof_clusters(cues, least_area_m2)
    ]
    return _completed(_apart(found, cues, least_area_m2), cues)


def masked_buildings(
    masks: Sequence[RoofMask],
    searched: Sequence[int],
    views: Sequence[View],
    ties: TiePoints,
    cues: Cues,
    least_area_m2: float,
    vote: bool = True,
) -> tuple[list[FoundBuilding], Grouping]:
    """A building for each group of masks. The `searched` photos have a vote, also those without a mask."""
    raised = [cues.raised[rows] for rows in ties.seen]
    seen, pixels = ([values[kept] for values, kept in zip(column, raised)] for column in (ties.seen, ties.pixels))
    held = [np.empty(0, int)] * len(masks)
    photo_of = np.array([mask.photo for mask in masks], int)
    for photo in np.unique(photo_of):
        numbers = np.flatnonzero(photo_of == photo).tolist()
        index = shapely.STRtree([masks[number].outline for number in numbers])
        # Features sit on a roof's very edge, so a point just outside all masks goes to the nearest.
        point, mask = index.query_nearest(shapely.points(pixels[photo]), _MASK_EDGE_PX)
        for place, number in enumerate(numbers):
            held[number] = seen[photo][point[mask == place]]
    voters = set(searched)
    seen = [rows if photo in voters else rows[:0] for photo, rows in enumerate(seen)]
    masked = MaskedPoints.of([mask.photo for mask in masks], held, seen, len(ties))
    grouping = voted_groups(masked) if vote else unvoted_groups(masked)
    group_of_point, found = point_groups(masked, grouping.group_of), []
    under_the_sky = np.flatnonzero(cues.on_ground | ((group_of_point >= 0) & uppermost(cues.points)))
    sky_index = shapely.STRtree(shapely.points(cues.points[under_the_sky, :2]))
    for group in range(grouping.group_of.max(initial=-1) + 1):
        members = np.flatnonzero(group_of_point == group)
        grouped = [masks[number] for number in np.flatnonzero(grouping.group_of == group).tolist()]
        if len(members) < LEAST_POINTS:
            continue
        # Leaves over a roof's edge lie inside its masks too, and would lift it.
        roof = members if cues.green[members].mean() > _GREEN_ROOF else members[~cues.green[members]]
        # Where tie points are few, a merged mask can tie two roofs together. The other photos still show the gap.
        outline = agreed_outline(grouped, views, cues.points[roof], cues)
        # A tower's masks also cover the ground and the low roofs behind it.
        near = under_the_sky[sky_index.query(outline.envelope.buffer(ROOM_M))]
        is_far_below = (group_of_point[near] != group) & (cues.height_m[near] < cues.height_m[roof].max() - _TOWER_M)
        outline -= without_room(cues.points[near[cues.on_ground[near] | is_far_below]])
        for footprint in footprints_in(outline, least_area_m2):
            inside = roof[shapely.contains_xy(footprint.buffer(_WALL_M), *cues.points[roof, :2].T)]
            found.append(FoundBuilding(footprint, inside, len({mask.photo for mask in grouped})))
    found.sort(key=lambda candidate: -len(candidate.members))
    return _completed(_apart(found, cues, least_area_m2), cues), grouping


def ids_of(buildings: Sequence[FoundBuilding], count: int) -> Array:
    """For each of `count` points its building's number, from 1, or else 0."""
    ids = np.zeros(count, np.uint32)
    for number, building in enumerate(buildings, 1):
        ids[building.members] = number
    return ids


def _cluster_footprint(
    cluster: Cluster, cues: Cues, tree: KDTree, used: Array, least_area_m2: float
) -> shapely.Polygon:
    """The cluster's rectangle, unless ground, plants or emptiness lie in it. `tree` holds the points `used`."""
    spur_m = _SPUR_SHARE * shapely.maximum_inscribed_circle(cluster.outline).length
    rectangle = shapely.oriented_envelope(cluster.outline.buffer(-spur_m).buffer(spur_m + _WALL_M))
    around = used[tree.query_ball_point(rectangle.centroid.coords[0], rectangle.length / 4)]
    inside = around[shapely.contains_xy(rectangle.buffer(-_WALL_M), *cues.points[around, :2].T)]
    reach = cluster.outline.buffer(_GAP_SPACINGS * np.sqrt(cluster.outline.area / len(cluster.members)) + _WALL_M)
    is_filled = (rectangle - reach).area < _EMPTY_SHARE * rectangle.area
    if is_filled and np.isin(inside, cluster.members).sum() >= _PURE * len(inside):
        return rectangle
    # A roof ends somewhere between its outermost points and the next ones, so halfway is taken.
    centres, corner, cell_m = grid_around(cluster.outline.bounds, _CLUSTER_REACH_M)
    distances, nearest = tree.query(centres)
    in_cluster = np.isin(used[nearest], cluster.members) & (distances < _CLUSTER_REACH_M)
    outline = (traced(in_cluster, corner, cell_m).buffer(0) | cluster.outline) & rectangle.buffer(
        _WALL_M, join_style="mitre"
    )
    return as_footprint(outline.buffer(_CLUSTER_REACH_M).buffer(-_CLUSTER_REACH_M), least_area_m2)


def _apart(found: Sequence[FoundBuilding], cues: Cues, least_area_m2: float) -> list[FoundBuilding]:
    """Remove overlaps. A building joins an earlier one if they are the same, and else loses the overlap to it."""
    index, kept = shapely.STRtree([building.footprint for building in found]), dict[int, FoundBuilding]()
    home = list(range(len(found)))
    for number, new in enumerate(found):
        earlier = sorted({home[row] for row in index.query(new.footprint, "dwithin", _WALL_M)} & kept.keys())
        shared = {row: (kept[row].footprint & new.footprint).area for row in earlier}
        same = [row for row in earlier if _are_one(kept[row], new, cues)]
        if same:
            home[number] = max(same, key=shared.__getitem__)
            old = kept[home[number]]
            joined = (old.footprint | new.footprint).buffer(_WALL_M, join_style="mitre")
            outline = as_footprint(joined.buffer(-_WALL_M, join_style="mitre"), least_area_m2)
            new = FoundBuilding(outline, np.union1d(old.members, new.members), max(old.photos, new.photos))
        others = shapely.union_all([kept[row].footprint for row in earlier if row != home[number]])
        footprint = largest(new.footprint - others) if polygons_of(others) else new.footprint
        if footprint.area >= least_area_m2:
            kept[home[number]] = replace(new, footprint=footprint)
    return list(kept.values())


def _are_one(first: FoundBuilding, second: FoundBuilding, cues: Cues) -> bool:
    """Whether they overlap by half of the smaller one, or adjoin at one height while few photos mask one of them."""
    if (first.footprint & second.footprint).area > min(first.footprint.area, second.footprint.area) / 2:
        return True
    fewer, more = sorted((first.photos, second.photos))
    tops = [
        np.percentile(cues.points[building.members, 2], 90) for building in (first, second) if len(building.members)
    ]
    return bool(fewer <= _FEW_PHOTOS < more / 2 and len(tops) == 2 and np.ptp(tops) < _SAME_LEVEL_M)


def _completed(found: Sequence[FoundBuilding], cues: Cues) -> list[FoundBuilding]:
    """The buildings from north to south, without points off their footprint, and with the unassigned ones on it."""
    if not found:
        return []
    footprints = np.array([building.footprint for building in found])
    ids = ids_of(found, len(cues.points)).astype(int) - 1
    free = np.flatnonzero((cues.height_m > -ON_GROUND_M) & ~cues.stray)
    places = shapely.points(cues.points[free, :2])
    ids[free[(ids[free] >= 0) & ~shapely.dwithin(places, footprints[ids[free]], _WALL_M)]] = -1
    tops = np.full(len(found), -np.inf)
    np.maximum.at(tops, ids[ids >= 0], cues.points[ids >= 0, 2])
    (near, building), distances = shapely.STRtree(footprints).query_nearest(places, _WALL_M, True, all_matches=False)
    near = free[near]
    gained = (ids[near] < 0) & ~cues.green[near] & (cues.points[near, 2] < tops[building] + _CHIMNEY_M)
    gained &= ~cues.on_ground[near] | (distances < _WALL_FOOT_M)
    ids[near[gained]] = building[gained]
    whole = [replace(building, members=np.flatnonzero(ids == number)) for number, building in enumerate(found)]
    return sorted(
        (building for building in whole if len(building.members) >= LEAST_POINTS),
        key=lambda building: -building.footprint.centroid.y,
    )
