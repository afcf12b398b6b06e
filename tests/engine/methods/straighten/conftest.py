"""Made-up meshes with known shapes, as bumpy as photogrammetry leaves them."""

import numpy as np
import pytest
from manifold3d import Manifold

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of


def _house_depth(x, y, z):
    """Positive inside a 8 x 6 m house with eaves at 3 m, a ridge along x at 5.25 m, and a chimney up to 6 m."""
    body = min(4 - abs(x), 3 - abs(y), (5.25 - z - 0.75 * abs(y)) * 0.8)
    return max(body, min(0.4 - abs(x - 2), 0.4 - abs(y - 1.2), 6 - z))


@pytest.fixture(scope="session")
def house() -> Mesh:
    """Closed, with blunt edges and a centimetre of noise, on a flat base at 0."""
    solid = Manifold.level_set(_house_depth, [-4.5, -3.5, -0.5, 4.5, 3.5, 6.5], 0.2)
    mesh = surface_of(
        solid.warp_batch(lambda p: p + np.random.default_rng(0).normal(0, 0.007, p.shape)).trim_by_plane((0, 0, 1), 0)
    )
    return Mesh(mesh.vertices, mesh.faces)


@pytest.fixture(scope="session")
def terrain():
    """Makes an open grid of 12 x 12 m with the heights `height(x, y)`."""

    def make(height, noise=0.01, count=60, seed=0) -> Mesh:
        rng = np.random.default_rng(seed)
        x, y = np.mgrid[-6 : 6 : count * 1j, -6 : 6 : count * 1j].reshape(2, -1)
        corner = np.arange(count**2).reshape(count, count)[:-1, :-1].reshape(-1, 1)
        faces = np.vstack([np.add(corner, (0, count, count + 1)), np.add(corner, (0, count + 1, 1))])
        return Mesh(np.column_stack([x, y, height(x, y) + rng.normal(0, noise, len(x))]), faces)

    return make
