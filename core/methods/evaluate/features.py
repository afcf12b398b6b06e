"""How curved, how lopsided and how sparse a cloud is around each of its points (after Shi et al. 2022)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import entr

from ...geometry.arrays import Array, Points

_NEIGHBOURS_AT_ONCE = 1_000_000
_FLAT = 1e-12  # a curvature below this is rounding noise


@dataclass(frozen=True, eq=False)
class PointFeatures:
    """One value a point. The two indices are lengths, in the cloud's unit."""

    curvature: Array
    curvature_entropy: Array
    edge_index: Array
    density_index: Array


def features_of(points: Points, neighbours: int, progress: Callable[[float], None] = lambda _: None) -> PointFeatures:
    """Each point's neighbourhood is its `neighbours` nearest others, so the cloud needs more points than that."""
    curvature, entropy, edge, density = np.empty((4, len(points)))
    members = np.empty((len(points), neighbours + 1), np.uint32)
    for part, distances, indices in _neighbourhoods(points, neighbours):
        offsets = points[indices] - points[part, None]
        members[part] = indices
        curvature[part] = _surface_variation(offsets)
        edge[part] = np.linalg.norm(offsets[:, 1:].mean(axis=1), axis=1)
        density[part] = distances[:, 1:].mean(axis=1)
        progress(min(part.stop / len(points), 1))
    for part in _parts(len(points), neighbours):
        around = curvature[members[part]] + _FLAT
        entropy[part] = entr(around / around.sum(axis=1, keepdims=True)).sum(axis=1) / np.log(neighbours + 1)
    return PointFeatures(curvature, entropy, edge, density)


def density_index(points: Points, neighbours: int) -> Array:
    """The mean distance to the nearest others: low where the points are dense."""
    return np.concatenate([distances[:, 1:].mean(axis=1) for _, distances, _ in _neighbourhoods(points, neighbours)])


def _neighbourhoods(points: Points, neighbours: int) -> Iterator[tuple[slice, Array, Array]]:
    """Distances and indices for a run of points. Each point comes first in its own row."""
    tree = KDTree(points, balanced_tree=False)
    for part in _parts(len(points), neighbours):
        distances, indices = tree.query(points[part], neighbours + 1, workers=-1)
        yield part, distances, indices


def _parts(count: int, neighbours: int) -> Iterator[slice]:
    step = _NEIGHBOURS_AT_ONCE // neighbours
    return (slice(start, start + step) for start in range(0, count, step))


def _surface_variation(offsets: Array) -> Array:
    """The covariance's smallest eigenvalue over their sum: 0 on a plane, 1/3 in a ball."""
    centred = offsets - offsets.mean(axis=1, keepdims=True)
    spreads = np.maximum(np.linalg.eigvalsh(centred.transpose(0, 2, 1) @ centred), 0)
    return spreads[:, 0] / np.maximum(spreads.sum(axis=1), np.finfo(float).tiny)
