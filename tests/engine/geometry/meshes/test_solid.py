import numpy as np
import pytest
import shapely
from manifold3d import ManifoldError

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import prism, solid_of, surface_of

COURTYARD = shapely.box(0, 0, 10, 10) - shapely.box(3, 3, 6, 6)


@pytest.mark.parametrize(
    "outline",
    [COURTYARD, COURTYARD.reverse(), COURTYARD | shapely.box(4, 4, 5, 5) | shapely.box(12, 0, 14, 3)],
)
def test_a_prism_has_the_volume_of_its_outline(outline):
    solid = prism(outline, -2, 5)
    assert solid.volume() == pytest.approx(7 * outline.area)
    assert solid.bounding_box()[2::3] == pytest.approx((-2, 5))


def test_a_surface_faces_outward():
    mesh = surface_of(prism(shapely.box(-1, -1, 1, 1), -1, 1))
    assert ((mesh.area_vectors * mesh.triangles.mean(axis=1)).sum(axis=1) > 0).all()


def test_map_coordinates_survive_the_round_trip():
    mesh = surface_of(prism(COURTYARD, 0, 3)).moved(np.array([155000.001, 463000.002, 70]))
    again = surface_of(solid_of(mesh))
    np.testing.assert_array_equal(np.unique(again.vertices, axis=0), np.unique(mesh.vertices, axis=0))


def test_an_open_mesh_is_no_solid():
    mesh = surface_of(prism(COURTYARD, 0, 3))
    with pytest.raises(ManifoldError):
        solid_of(Mesh(mesh.vertices, mesh.faces[1:]))
