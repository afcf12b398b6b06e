"""Points spread evenly over the walls and roofs that are to be photographed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh

_STEPS = np.array([0.7548776662, 0.5698402910])  # of the R2 sequence, which fills a square evenly
_MIN_COUNT = 60  # on a building
_WALL_SLOPE = np.cos(np.radians(70))


@dataclass(frozen=True, eq=False)
class Samples:
    points: Points
    normals: Array
    areas_m2: Array
    owners: Array  # the index of the proxy

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, selection: Array) -> Samples:
        return Samples(*(values[selection] for values in vars(self).values()))

    @property
    def on_wall(self) -> Array:
        return self.normals[:, 2] < _WALL_SLOPE


def sample_proxies(proxies: list[Mesh], spacing_m: float) -> Samples:
    """The same on every call. Undersides get none."""
    parts = [_sample(proxy, spacing_m, owner) for owner, proxy in enumerate(proxies)]
    return Samples(*map(np.concatenate, zip(*parts)))


def outer_areas(proxy: Mesh) -> Array:
    """Of each face, and 0 for those of the underside."""
    vectors = proxy.area_vectors
    areas = np.linalg.norm(vectors, axis=1)
    return np.where(vectors[:, 2] < -0.5 * areas, 0, areas)


def _sample(proxy: Mesh, spacing_m: float, owner: int) -> tuple[Array, ...]:
    areas = outer_areas(proxy)
    count = max(round(areas.sum() / spacing_m**2), _MIN_COUNT)
    each = areas.sum() / count
    faces = np.searchsorted(np.cumsum(areas), (np.arange(count) + 0.5) * each)
    shares = (0.5 + np.arange(count)[:, None] * _STEPS) % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    corners = proxy.triangles[faces]
    points = corners[:, 0] + np.einsum("ij,ijk->ik", shares, corners[:, 1:] - corners[:, :1])
    return points, proxy.area_vectors[faces] / areas[faces, None], np.full(count, each), np.full(count, owner)
