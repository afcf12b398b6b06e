import numpy as np
import pytest

from sam_recon.geometry.terrain.ground import fit_ground


@pytest.mark.parametrize("seed", range(5))
def test_sloping_ground_is_found_under_a_larger_flat_roof(seed):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(-15, 15, (5000, 2))
    z = np.where(xy[:, 0] > -4, 79, 70 + 0.08 * xy[:, 1]) + rng.normal(0, 0.05, 5000)
    z[:100] = rng.uniform(50, 100, 100)
    ground = fit_ground(np.column_stack([xy, z]), 1.0, 0.3)
    assert ground.at(np.array([[0.0, 0], [0, 10]])) == pytest.approx([70, 70.8], abs=0.1)


def test_a_few_points_are_no_ground():
    assert fit_ground(np.random.default_rng(0).uniform(0, 1, (50, 3)), 1.0, 0.3) is None
