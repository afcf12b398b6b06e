"""The cut, the surface and the ray kernel, each against a plain version."""

from itertools import product

import numpy as np
import pytest

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cameras.sight import Sight
from sam_recon.geometry.cloud import Cloud
from sam_recon.methods.mesh.cut import solid_voxels
from sam_recon.methods.mesh.evidence import gather_evidence
from sam_recon.methods.mesh.grid import Grid, Raster
from sam_recon.methods.mesh.surface import surface_between
from sam_recon.methods.straighten import validity_of

GRID = Grid(Raster(np.array([-1.1, -1.1]), 0.2, (12, 12)), 0.0, 12)
CENTRES = GRID.corner + 0.2 * np.indices(GRID.shape).reshape(3, -1).T


@pytest.mark.parametrize("seed", range(5))
def test_the_cut_is_the_best_of_all_labellings(seed):
    rng = np.random.default_rng(seed)
    gain, price = np.full((4, 4, 4), -9.0), rng.uniform(0.1, 1, (4, 4, 4))
    gain[1:3, 1:3, 1:3] = rng.uniform(-3, 7, (2, 2, 2))

    def worth(solid):
        faces = (np.diff(solid, axis=k) * (np.delete(price, 0, k) + np.delete(price, -1, k)) / 2 for k in range(3))
        return gain[solid].sum() - sum(own.sum() for own in faces)

    best = max(worth(np.pad(np.reshape(bits, (2, 2, 2)), 1)) for bits in product((False, True), repeat=8))
    assert worth(solid_voxels(gain, price, np.zeros(gain.shape, bool))) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(5))
def test_any_voxels_give_a_closed_manifold_on_a_flat_base(seed):
    rng = np.random.default_rng(seed)
    solid = rng.random(GRID.shape) < 0.15
    solid[..., 0] = solid[..., 1]
    mesh = surface_between(solid, rng.normal(size=GRID.shape), GRID)
    assert validity_of(mesh).is_solid and mesh.vertices[:, 2].min() == 0
    assert (mesh.triangles[:, 0] * mesh.area_vectors).sum() > 0


def test_rays_empty_the_voxels_before_their_ends_and_points_place_the_surface():
    view = View("", Camera.pinhole(40, 30, 150, 20, 15), rotation_from(30, 40), 12 * direction(30, 40))
    depths = np.random.default_rng(0).uniform(10, 13, (30, 40)).astype(np.float32)
    floor = np.unique(CENTRES * [1, 1, 0] + [0, 0, 1.05], axis=0)
    cloud = Cloud(floor, np.tile([0, 0, 1.0], (len(floor), 1)), np.zeros_like(floor))
    evidence = gather_evidence(GRID, cloud, np.ones(len(floor)), [Sight(view, depths)])

    framed = view.sees(CENTRES)
    columns, rows = view.project(CENTRES[framed]).astype(int).T
    framed[framed] = view.to_cam(CENTRES[framed])[:, 2] + 1.2 * 0.2 < depths[rows, columns]
    assert 0.1 < framed.mean() < 0.9 and np.array_equal(evidence.rays.ravel(), framed)
    assert evidence.distance[6, 6, 4:8] == pytest.approx([-1.25, -0.25, 0.75, 1.75], abs=1e-4)
    assert evidence.support[6, 6, 5] == pytest.approx(1, abs=0.06) and evidence.support[6, 6, 9] == 0
