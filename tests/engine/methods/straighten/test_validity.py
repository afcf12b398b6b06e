"""The counts of defects, against MeshLab's and against cases worked out by hand."""

import numpy as np
import pymeshlab
import pytest

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.validity import crossing_faces, validity_of

FLAT = [(0, 0, 0), (2, 0, 0), (0, 2, 0)]


def test_the_crossing_faces_of_a_soup_are_meshlabs():
    rng = np.random.default_rng(0)
    vertices = (rng.uniform(0, 8, (400, 1, 3)) + rng.normal(0, 0.5, (400, 3, 3))).reshape(-1, 3)
    mesh, meshes = Mesh(vertices, np.arange(1200).reshape(-1, 3)), pymeshlab.MeshSet()
    meshes.add_mesh(pymeshlab.Mesh(mesh.vertices, mesh.faces))
    meshes.compute_selection_by_self_intersections_per_face()
    expected = meshes.current_mesh().face_selection_array()
    assert 50 < expected.sum() < 350 and (crossing_faces(mesh, 1e-9) == expected).all()


@pytest.mark.parametrize(
    ("more", "face", "crosses"),
    [
        ([(2, 2, 0)], (2, 1, 3), False),  # a neighbour in the same plane
        ([(0.5, 0.5, 0)], (2, 1, 3), True),  # folded back
        ([(0.5, 0.5, 0.1)], (2, 1, 3), False),
        ([(-1, 0, 0), (0, -1, 0)], (0, 3, 4), False),
        ([(0.5, 0.5, -1), (0.5, 0.5, 1)], (0, 3, 4), True),  # through it, from a shared corner
        ([(3, 1, 0), (1, 3, 0)], (0, 3, 4), True),
        ([(0.2, 0.2, 0), (0.6, 0.2, 0), (0.2, 0.6, 0)], (3, 4, 5), True),  # within it
        ([(1.1, 1.1, 0), (3, 1, 0), (1, 3, 0)], (3, 4, 5), False),
    ],
)
def test_faces_cross_unless_they_only_share_corners(more, face, crosses):
    mesh = Mesh(np.array(FLAT + more, float), np.array([(0, 1, 2), face]))
    assert validity_of(mesh).self_intersecting_faces == 2 * crosses


def test_fins_and_bow_ties_are_non_manifold():
    vertices = np.array([*FLAT, (0, -2, 0), (0, 0, 2), (0, 3, 1), (1, 3, 1)], float)
    found = validity_of(Mesh(vertices, np.array([(0, 1, 2), (1, 0, 3), (0, 1, 4), (2, 5, 6)])))
    assert (found.non_manifold_edges, found.non_manifold_vertices, found.border_edges) == (1, 3, 9)
