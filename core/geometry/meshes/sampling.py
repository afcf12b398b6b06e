"""Points spread over a mesh, so that a large face counts for as much as many small ones."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Points
from .mesh import Mesh

_PLASTIC = 1.324717957244746  # its powers step through a square more evenly than chance does


def face_samples(mesh: Mesh, spacing_m: float) -> tuple[Points, Array]:
    """Points about `spacing_m` apart, and the face of each. A face has its centre, and more if it is large or long."""
    corners = mesh.triangles
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
    lengths = np.sqrt(np.einsum("ijk,ijk->ij", sides, sides).max(axis=1))
    counts = np.maximum(np.maximum(areas / spacing_m**2, lengths / spacing_m).astype(np.int64), 1)
    owners = np.repeat(np.arange(len(counts)), counts)
    ranks = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    weights = (1 / 3 + ranks[:, None] * [1 / _PLASTIC, 1 / _PLASTIC**2]) % 1
    weights = np.where(weights.sum(axis=1, keepdims=True) > 1, 1 - weights, weights)
    points = corners[owners, 0]
    for side in range(2):
        points += weights[:, side, None] * sides[owners, side]
    return points, owners
