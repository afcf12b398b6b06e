import numpy as np
import shapely

from sam_recon.geometry.meshes.facets import facets, is_one_shell
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import prism, surface_of


def joined(mesh, labels=None):
    normals = mesh.area_vectors / np.linalg.norm(mesh.area_vectors, axis=1, keepdims=True)
    found = facets(mesh.faces, normals, mesh.vertices, np.zeros_like(mesh.faces) if labels is None else labels)
    return [[mesh.faces.ravel()[ring].tolist() for ring in facet.rings] for facet in found]


def test_a_courtyard_is_a_hole_in_one_polygon():
    mesh = surface_of(prism(shapely.box(0, 0, 9, 9) - shapely.box(3, 3, 5, 5), 0, 4))
    polygons = joined(mesh)
    assert sorted(map(len, polygons)) == [1] * 8 + [2, 2]
    for outer, hole in (own for own in polygons if len(own) == 2):
        assert shapely.Polygon(mesh.vertices[outer], [mesh.vertices[hole]]).area == 77
    assert is_one_shell(mesh) and not is_one_shell(Mesh(mesh.vertices, mesh.faces[1:]))


def test_faces_with_other_labels_stay_apart():
    mesh = surface_of(prism(shapely.box(0, 0, 9, 9), 0, 4))
    assert len(joined(mesh, np.arange(12)[:, None].repeat(3, axis=1))) == 12


def test_an_outline_that_touches_itself_stays_triangles():
    vertices = np.array([[x, y, 0.0] for y in range(4) for x in range(4)])
    squares = [0, 1, 2, 4, 6, 8, 9]  # around the middle one, with one corner missing
    faces = np.array([np.array(face) + own for own in squares for face in ([0, 1, 5], [0, 5, 4])])
    assert len(joined(Mesh(vertices, faces))) == len(faces)


def test_two_pieces_are_no_shell():
    assert not is_one_shell(surface_of(prism(shapely.box(0, 0, 1, 1) | shapely.box(2, 2, 3, 3), 0, 1)))
