import numpy as np
import pytest

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface

UTRECHT = np.array([136_000.0, 5_455_000.0, 3.0])


def plain_distances(points, triangles):
    """Every point against every edge and every triangle's inside."""
    best = np.full(len(points), np.inf)
    for a, b, c in triangles:
        for start, edge in ((a, b - a), (b, c - b), (c, a - c)):
            along = np.clip((points - start) @ edge / max(edge @ edge, 1e-300), 0, 1)
            best = np.minimum(best, np.linalg.norm(points - start - along[:, None] * edge, axis=1))
        sides = np.column_stack([b - a, c - a])
        weights = np.linalg.lstsq(sides, (points - a).T, rcond=1e-9)[0]
        inside = (weights >= 0).all(axis=0) & (weights.sum(axis=0) <= 1)
        best[inside] = np.minimum(best, np.linalg.norm(points - a - (sides @ weights).T, axis=1))[inside]
    return best


@pytest.mark.parametrize("count", [1, 5, 333])
def test_distances_equal_a_plain_search_in_map_coordinates(count):
    random = np.random.default_rng(count)
    sizes = 10 ** random.uniform(-2, 1, (count, 1, 1))
    triangles = random.uniform(-10, 10, (count, 1, 3)) + sizes * random.normal(size=(count, 3, 3))
    points = np.vstack([random.uniform(-30, 30, (500, 3)), triangles.mean(axis=1), triangles[:, 0]])
    mesh = Mesh(triangles.reshape(-1, 3) + UTRECHT, np.arange(3 * count).reshape(-1, 3))

    nearest = Surface(mesh).nearest(points + UTRECHT)

    assert nearest.distances == pytest.approx(plain_distances(points, triangles), abs=1e-8)
    assert plain_distances(nearest.points - UTRECHT, triangles).max() < 1e-8


def test_a_face_without_area_counts_as_its_edge_or_its_point():
    vertices = np.array([[0.0, 0, 0], [0.1, 0.1, 0], [0.3, 0.3, 0], [9, 9, 9]])
    surface = Surface(Mesh(vertices, np.array([[0, 1, 2], [3, 3, 3]])))
    points = np.array([[0.2, 0.2, 2], [0.3, 1.3, 0], [9, 9, 12]])
    assert surface.nearest(points).distances == pytest.approx([2, 1, 3])


def test_samples_are_even_by_area():
    vertices = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 5], [3, 0, 5], [0, 3, 5]])
    samples = Surface(Mesh(vertices, np.array([[0, 1, 2], [3, 4, 5]]))).samples(20_000)
    assert np.mean(samples[:, 2] > 1) == pytest.approx(0.9, abs=0.01)
