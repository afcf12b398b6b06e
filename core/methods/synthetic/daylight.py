"""Sun and sky."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.framing import direction
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.shadow import ShadowMap

_SUN_DEG = (205, 48)  # azimuth and elevation
_SUN = np.array([0.68, 0.64, 0.54], np.float32)
_SKY = np.array([0.56, 0.60, 0.68], np.float32)


class Daylight:
    """The light on surfaces among the faces of `obstacles`."""

    def __init__(self, obstacles: Mesh) -> None:
        self._shadows = ShadowMap(obstacles, *_SUN_DEG, 2000)

    def on(self, points: Points, normals: Array) -> Array:
        """RGB factors around 1, (n, 3). `normals` is one for all the points, or one for each."""
        sun = np.maximum(normals @ direction(*_SUN_DEG), 0) * self._shadows.lit(points, normals)
        sky = 0.93 + 0.07 * normals[..., 2:]
        return sun.astype(np.float32)[:, None] * _SUN + sky.astype(np.float32) * _SKY
