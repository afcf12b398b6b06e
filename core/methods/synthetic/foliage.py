"""Trees and shrubs, as clouds of leaves."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.meshes.solid import prism
from .materials import BARK
from .wings import Part

_LEAF_M = 0.16
_LEAVES_PER_M2 = 60  # of the crown's surface


@dataclass(frozen=True)
class Tree:
    """Placed in metres east and north of the scene's origin."""

    x: float
    y: float
    height_m: float = 8.0
    radius_m: float = 2.6
    colour: tuple[int, int, int] = (84, 128, 56)

    def trunk(self, ground_z: float) -> Part:
        section = shapely.Point(self.x, self.y).buffer(self.radius_m / 14, quad_segs=2)
        return Part(prism(section, ground_z - 1, ground_z + self.height_m - self.radius_m), BARK, BARK)

    def leaves(self, ground_z: float, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """Triangles (n, 3, 3) gathered in boughs, the outward direction at each, and their colours."""
        count = int(_LEAVES_PER_M2 * 4 * np.pi * self.radius_m**2)
        boughs = _directions(rng, 26) * rng.uniform(0.35, 0.68, (26, 1))
        bough = rng.integers(len(boughs), size=count)
        offsets = boughs[bough] + _directions(rng, count) * rng.uniform(0.2, 0.36, (count, 1))
        middle = np.array([self.x, self.y, ground_z + self.height_m - self.radius_m])
        triangles = (middle + self.radius_m * offsets)[:, None] + _LEAF_M * _directions(rng, count, 3)
        shade = rng.normal(1, 0.08, (len(boughs), 3))[bough] * rng.uniform(0.7, 1.25, (count, 1))
        return triangles, offsets / np.linalg.norm(offsets, axis=1, keepdims=True), shade * self.colour


def _directions(rng: np.random.Generator, *shape: int) -> Array:
    vectors = rng.standard_normal((*shape, 3))
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
