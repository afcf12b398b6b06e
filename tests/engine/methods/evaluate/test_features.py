import numpy as np
import pytest

from sam_recon.methods.evaluate import features
from sam_recon.methods.evaluate.features import features_of


def test_features_equal_their_definitions(monkeypatch):
    monkeypatch.setattr(features, "_NEIGHBOURS_AT_ONCE", 500)
    points = np.random.default_rng(0).normal(size=(200, 3)) * [3, 2, 0.5]
    members = np.argsort(np.linalg.norm(points[:, None] - points, axis=2), axis=1)[:, :9]
    spreads = np.array([np.linalg.eigvalsh(np.cov(points[own].T)) for own in members])
    curvature = spreads[:, 0] / spreads.sum(axis=1)
    shares = curvature[members] / curvature[members].sum(axis=1, keepdims=True)
    others = points[members[:, 1:]]

    found = features_of(points + np.array([136_000, 455_000, 0]), 8)

    assert found.curvature == pytest.approx(curvature)
    assert found.curvature_entropy == pytest.approx(-(shares * np.log(shares)).sum(axis=1) / np.log(9))
    assert found.edge_index == pytest.approx(np.linalg.norm(points - others.mean(axis=1), axis=1))
    assert found.density_index == pytest.approx(np.linalg.norm(points[:, None] - others, axis=2).mean(axis=1))


def test_a_flat_grid_has_an_edge_only_at_its_border():
    grid = np.array([(x, y, 0.0) for x in range(7) for y in range(7)])
    inner = ((grid[:, :2] > 0) & (grid[:, :2] < 6)).all(axis=1)
    found = features_of(grid, 4)
    assert found.edge_index[inner] == pytest.approx(0)
    assert found.edge_index[~inner].min() > 0.3
    assert found.density_index[inner] == pytest.approx(1)
    assert found.curvature_entropy == pytest.approx(1)


def test_points_in_one_place_have_finite_features():
    found = features_of(np.ones((10, 3)), 4)
    assert np.array(list(vars(found).values()))[:, 0] == pytest.approx([0, 1, 0, 0])
