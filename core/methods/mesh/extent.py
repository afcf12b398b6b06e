"""The part of the surroundings that is worth matching in full."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Points
from ...geometry.cameras.marked_photo import MarkedPhoto
from ...geometry.cloud import Cloud
from ...geometry.terrain.ground import Ground
from ...geometry.volume import Volume
from .marks import corrected_labels
from .ownership import ownership
from .plan import fit_plan
from .samples import clusters, describe

_AROUND_WALLS_M, _AROUND_PARTS_M = 2.0, 1.5
_ABOVE_M, _BELOW_M = 2.5, 0.7
_MIN_PART = 0.05  # of the largest


def built_volume(
    cloud: Cloud,
    gsd_m: float,
    linked: Volume,
    reach: Volume,
    neighbours: Sequence[shapely.Geometry],
    ground: Ground,
    added: Sequence[MarkedPhoto] = (),
) -> Volume:
    """With some room, what a coarse cloud of `reach` shows to be the building, and what an analyst has added."""
    samples = describe(cloud, 1.5 * gsd_m)
    plan = fit_plan(samples, linked.outline, neighbours, ground)
    own = ownership(samples, plan, ground, reach.outline).own | corrected_labels(samples, ground, added).claimed
    cells = np.unique(np.rint(samples.points[own, :2] * 2), axis=0) / 2
    parts = shapely.points(cells[~shapely.contains_xy(plan.walls.buffer(0.3), cells)])
    area = shapely.union_all([plan.walls.buffer(_AROUND_WALLS_M), *shapely.buffer(parts, _AROUND_PARTS_M, quad_segs=2)])

    top = _top(samples.points[own], samples.spacing_m) if own.any() else linked.top
    bottom = min(linked.bottom, ground.at(shapely.get_coordinates(area)).min())
    heights = np.clip([bottom - _BELOW_M, top + _ABOVE_M], reach.bottom, reach.top).tolist()
    return Volume(area.simplify(0.2).intersection(reach.outline), *heights)


def without_sky(cloud: Cloud, gsd_m: float) -> Cloud:
    return cloud[cloud.points[:, 2] <= _top(cloud.points, 2 * gsd_m)]


def _top(points: Points, spacing_m: float) -> float:
    """Of all but specks in the air that hang on nothing. A horizon leaves those, since it matches at any depth."""
    labels = clusters(points, np.ones(len(points), bool), spacing_m)
    sizes = np.bincount(labels)
    return float(points[sizes[labels] > _MIN_PART * sizes.max(), 2].max())
