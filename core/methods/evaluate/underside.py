"""The floor or bulge that closes a mesh from below, and that no photo has seen."""

from __future__ import annotations

import numpy as np

from ...geometry.meshes.mesh import Mesh

_DOWNWARD = np.cos(np.radians(60))
_LOWEST_SHARE = 1 / 3  # of the height: above it, what faces down is an eave or a balcony


def without_underside(mesh: Mesh) -> Mesh:
    """Drops the low faces that look down. The vertices keep their numbers."""
    normals, centres = mesh.area_vectors, mesh.triangles.mean(axis=1)
    bottom, top = mesh.vertices[:, 2].min(), mesh.vertices[:, 2].max()
    heights = centres[:, 2] - bottom
    downward = -normals[:, 2]
    if heights @ normals[:, 2] < 0:  # the volume under the surface: this mesh is inside out
        downward = -downward
    under = (downward > _DOWNWARD * np.linalg.norm(normals, axis=1)) & (heights < _LOWEST_SHARE * (top - bottom))
    return Mesh(mesh.vertices, mesh.faces[~under], mesh.colours)
