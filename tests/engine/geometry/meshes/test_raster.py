import numpy as np
import pytest

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize

VIEW = View("test", Camera.pinhole(48, 36, 40, 22.3, 19.1), np.eye(3), np.zeros(3))


def cast_rays(mesh, view):
    """Every ray against every face, by solving for depth and barycentric coordinates."""
    rows, columns = np.indices((view.camera.height, view.camera.width))
    rays = view.rays(np.column_stack([columns.ravel(), rows.ravel()]) + 0.5)
    depths = []
    for a, b, c in mesh.triangles:
        systems = np.stack(np.broadcast_arrays(rays, a - b, a - c), axis=2)
        depth, u, v = np.linalg.solve(systems, a - view.centre).T
        depths.append(np.where((depth > 0) & (u >= 0) & (v >= 0) & (u + v <= 1), depth, np.inf))
    nearest = np.min(depths, axis=0)
    faces = np.where(np.isfinite(nearest), np.argmin(depths, axis=0), -1)
    return nearest.reshape(rows.shape), faces.reshape(rows.shape)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("distance", [1, 6], ids=["around the camera", "in front"])
def test_agrees_with_ray_casting(seed, distance):
    vertices = np.random.default_rng(seed).uniform(-3, 3, (45, 3)) + np.array([0, 0, distance])
    mesh = Mesh(vertices, np.arange(45).reshape(-1, 3))
    depth, faces = rasterize(mesh, VIEW)
    expected_depth, expected_faces = cast_rays(mesh, VIEW)
    assert (faces >= 0).any()
    np.testing.assert_array_equal(faces, expected_faces)
    np.testing.assert_allclose(depth, expected_depth, rtol=1e-9)


def test_leaves_no_crack_where_an_edge_runs_through_pixel_centres():
    view = View("test", Camera.pinhole(32, 32, 16, 16, 16), np.eye(3), np.zeros(3))
    corners = np.array([[-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]]) * 0.7
    depth, _ = rasterize(Mesh(corners, np.array([[0, 1, 2], [0, 2, 3]])), view)
    np.testing.assert_allclose(depth, 0.7)


def test_skips_faces_that_are_degenerate_or_not_finite():
    vertices = np.array([[0, 0, 2], [1, 0, 2], [np.nan, 1, 2]])
    depth, faces = rasterize(Mesh(vertices, np.array([[0, 1, 1], [0, 1, 2]])), VIEW)
    assert np.isinf(depth).all()
    assert (faces == -1).all()
