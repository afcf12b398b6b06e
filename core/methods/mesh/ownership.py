"""Tells the building's points from those of the ground, trees, cars and neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ...geometry.arrays import Array, Points
from ...geometry.terrain.ground import Ground
from .grid import Raster
from .plan import Plan
from .samples import Samples, clusters, group_sums

CLEAR_OF_GROUND_M = 0.3
_HEADROOM_M = 2.0  # cars, fences and most hedges are lower
_ON_WALL_M = 0.25
_PLINTH_M, _EAVES_M = 0.5, 1.0
_AT_LIMIT_M = 0.6
_INWARDS = 0.35  # of a step's length, by which it has to near the footprint
_FLAT_FACE_M2, _CROWN_M = 2.0, 0.6


@dataclass(frozen=True, eq=False)
class Ownership:
    own: Array  # a mask over the samples
    foreign_roofs: Points  # of what goes on beyond the matched area: neighbours, and higher ground


def ownership(
    samples: Samples, plan: Plan, ground: Ground, matched: shapely.Geometry, rejected: Array | None = None
) -> Ownership:
    """What stands in the plan is the building's, and so is what hangs together with that and ends in `matched`.

    The samples that are marked `rejected` are not, and neither is what hangs on by them alone.
    """
    points, spacing_m = samples.points, samples.spacing_m
    raster = Raster.around(matched, spacing_m)
    cells, heights = raster.cells(points), points[:, 2] - ground.at(points)
    outside_m = raster.distances(plan.walls)[cells]
    built = (heights > np.where(samples.normals[:, 2] > 0.7, 2, 1) * CLEAR_OF_GROUND_M) & ~samples.leafy
    built &= ~(samples.skirts & (outside_m < _EAVES_M))
    if rejected is not None:
        built &= ~rejected
    # In its own shade a bush is black, so what lies under leaves counts as leaves.
    in_face = in_flat_face(samples)
    crowns = raster.highest(points[samples.green & ~in_face], round(_CROWN_M / spacing_m))
    built &= (outside_m < _ON_WALL_M) | (points[:, 2] > crowns[cells]) | in_face
    high = built & (heights > _HEADROOM_M)

    upward = samples.smooth & (samples.normals[:, 2] > 0.3)
    at_limit = (raster.distances(matched)[cells] > -_AT_LIMIT_M) & (outside_m > _ON_WALL_M)
    foreign = _flooded_inwards(samples, (high | built & upward) & (outside_m > 0), at_limit, outside_m)
    foreign_roofs = points[foreign & upward]
    foreign_top = raster.highest(foreign_roofs, 2)
    # A wall that stands on the plan's edge belongs to the side that is behind it.
    behind = raster.cells(points - 1.5 * spacing_m * samples.normals * [1, 1, 0])
    taken = (points[:, 2] < foreign_top[behind] + 2 * spacing_m) & (raster.distances(plan.walls)[behind] > 0)
    built &= ~(foreign & (outside_m > _ON_WALL_M) | taken | (raster.distances(plan.others)[behind] < 0))

    groups = clusters(points, built & (high | (outside_m < _PLINTH_M)), spacing_m)
    own = built & ((outside_m < _ON_WALL_M) | (group_sums(groups, outside_m < _ON_WALL_M) > 3))
    # The walls and posts under an attached roof are lower than it is.
    own |= built & (points[:, 2] < raster.highest(points[own & high], 2)[cells])
    return Ownership(own, foreign_roofs)


def in_flat_face(samples: Samples) -> Array:
    """Paint can be green too, but a bush has no large face whose points all look one way."""
    faces = samples.groups(samples.smooth & ~samples.leafy, smoothly=True)
    sums = np.column_stack([group_sums(faces, column) for column in samples.normals.T])
    counts = group_sums(faces, np.ones(len(faces)))
    return (counts * samples.spacing_m**2 > _FLAT_FACE_M2) & (np.linalg.norm(sums, axis=1) > 0.98 * counts)


def _flooded_inwards(samples: Samples, members: Array, starts: Array, outside_m: Array) -> Array:
    """The members that can be reached from `starts` by steps towards the footprint, which do not follow its eaves."""
    first, second, lengths = samples.links(members)
    inwards = outside_m[first] - outside_m[second] > _INWARDS * lengths
    source, seeds = len(members), np.flatnonzero(members & starts)
    steps = np.r_[first[inwards], np.full(len(seeds), source)], np.r_[second[inwards], seeds]
    graph = coo_array((np.ones(len(steps[0]), bool), steps), (source + 1,) * 2).tocsr()
    reached = np.zeros(source + 1, bool)
    reached[breadth_first_order(graph, source, return_predecessors=False)] = True
    return reached[:-1]
