"""Triangle meshes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Points


@dataclass(frozen=True, eq=False)
class Mesh:
    """Faces are (m, 3) indices, counter-clockwise seen from outside. Colours are uint8 RGB, per vertex."""

    vertices: Points
    faces: Array
    colours: Array | None = None

    @property
    def triangles(self) -> Array:
        return self.vertices[self.faces]

    @property
    def area_vectors(self) -> Array:
        """Each face's outward normal, scaled by the face's area."""
        corners = self.triangles
        return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    def moved(self, offset: Array) -> Mesh:
        return replace(self, vertices=self.vertices + offset)
