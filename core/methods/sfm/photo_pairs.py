"""Which photos of a survey are matched with which. A pair has its lower index first."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View

Pair = tuple[int, int]

_SEQUENCE_STEPS = (1, 2, 3)
_GPS_NEIGHBOURS = 8
_LOOKALIKES = 6
_MIN_LIKENESS = 3
_MAX_CANDIDATES = 300  # for a photo's lookalikes
_OVERLAPPING = 6
_ANGLES_DEG = (2.0, 50.0)


def sequence_pairs(count: int) -> set[Pair]:
    """Of photos in the order in which they were taken."""
    return {(first, first + step) for step in _SEQUENCE_STEPS for first in range(count - step)}


def gps_pairs(xy: Array, neighbours: int = _GPS_NEIGHBOURS) -> set[Pair]:
    """Each photo with the nearest. Heights are too poor to count. A photo without a position is NaN."""
    placed = np.flatnonzero(np.isfinite(xy).all(axis=1))
    if len(placed) < 2:
        return set()
    nearest = KDTree(xy[placed]).query(xy[placed], min(neighbours + 1, len(placed)))[1]
    return _ordered((first, second) for first, row in zip(placed.tolist(), nearest) for second in placed[row])


def lookalike_pairs(xy: Array, likeness: Callable[[list[Pair]], Sequence[int]]) -> set[Pair]:
    """Each photo with those most like it. They close loops, and join strips that look at one place from afar."""
    count, unplaced = len(xy), np.flatnonzero(~np.isfinite(xy).all(axis=1))
    stride = 1 + count // _MAX_CANDIDATES
    anywhere = ((first, second) for first in unplaced.tolist() for second in range(first % stride, count, stride))
    candidates = sorted(gps_pairs(xy, _MAX_CANDIDATES // 3) | _ordered(anywhere))
    taken, pairs = np.zeros(count, int), set()
    for score, pair in sorted(zip(likeness(candidates), candidates), reverse=True):
        if score >= _MIN_LIKENESS and taken[list(pair)].min() < _LOOKALIKES:
            taken[list(pair)] += 1
            pairs.add(pair)
    return pairs


def overlapping_pairs(views: Sequence[View], outlines: Sequence[shapely.Geometry | None], levels: Array) -> set[Pair]:
    """Each posed photo with those that show most of its ground from about the same side."""
    shapes = np.array(outlines, object)
    tree, centres = shapely.STRtree(shapes), np.array([view.centre for view in views])
    pairs: list[Pair] = []
    for first, outline in enumerate(shapes):
        others = np.sort(tree.query(outline))
        shared = shapely.intersection(outline, shapes[others])
        others, shared = others[shapely.area(shared) > 0], shared[shapely.area(shared) > 0]
        middles = np.column_stack([shapely.get_coordinates(shapely.centroid(shared)), levels[others]])
        ours, theirs = centres[first] - middles, centres[others] - middles
        angles = np.degrees(np.arctan2(np.linalg.norm(np.cross(ours, theirs), axis=1), (ours * theirs).sum(axis=1)))
        worth = shapely.area(shared) * (angles > _ANGLES_DEG[0]) * np.exp(-2 * angles / _ANGLES_DEG[1])
        pairs += [(first, others[rank]) for rank in np.argsort(-worth, kind="stable")[:_OVERLAPPING] if worth[rank] > 0]
    # A camera at eye height may have no outline on the ground.
    lacking = shapely.is_missing(shapes)
    return _ordered(pairs) | {pair for pair in gps_pairs(centres[:, :2], _OVERLAPPING) if lacking[list(pair)].any()}


def _ordered(pairs: Iterable[Pair]) -> set[Pair]:
    return {(int(min(pair)), int(max(pair))) for pair in pairs if pair[0] != pair[1]}
