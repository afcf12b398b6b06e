import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.methods.texture.atlas import unwrap, unwrap_on_one_page


def mesh_of(shape):
    return Mesh(np.array(shape.vertices), np.array(shape.faces))


def ramp():
    """Three turns of a spiral, which all face up and so lie on top of each other."""
    angles = np.linspace(0, 6 * np.pi, 73)
    vertices = [[r * np.cos(a), r * np.sin(a), 0.1 * a] for a in angles for r in (2, 3)]
    return Mesh(np.array(vertices), np.array([2 * i + np.array(f) for i in range(72) for f in ([0, 1, 3], [0, 3, 2])]))


def soup():
    """Faces without area, repeated ones, and many on one edge."""
    rng = np.random.default_rng(0)
    return Mesh(rng.uniform(0, 3, (12, 3)), np.vstack([rng.integers(0, 12, (40, 3)), [[0, 1, 2]] * 2, [[3, 3, 3]]]))


SHAPES = {"box": mesh_of(trimesh.creation.box((8, 5, 3))), "ball": mesh_of(trimesh.creation.icosphere(2, 3))}
SHAPES |= {"ramp": ramp(), "soup": soup()}


@pytest.mark.parametrize("page_px", [128, 1024])
@pytest.mark.parametrize("name", SHAPES)
def test_faces_lie_apart_on_their_pages_and_texels_know_their_place(name, page_px):
    mesh = SHAPES[name]
    atlas = unwrap(mesh, 0.04, page_px)
    assert (atlas.page_count > 1) == (page_px == 128)
    for page in range(atlas.page_count):
        corners = atlas.corners_px[atlas.page_of == page]
        assert max(atlas.size(page)) <= page_px
        assert (corners >= 1.99).all() and (corners <= np.array(atlas.size(page)) - 1.99).all()
        triangles = shapely.make_valid(shapely.polygons(corners))
        # Slivers too thin to hold a texel may overlap.
        assert shapely.union_all(triangles).area == pytest.approx(shapely.area(triangles).sum(), rel=1e-3)
    homogeneous = np.dstack([atlas.corners_px, np.ones((len(mesh.faces), 3))])
    solid = mesh.area_vectors.any(axis=1)
    assert (homogeneous @ atlas.point_from_pixel.transpose(0, 2, 1))[solid] == pytest.approx(mesh.triangles[solid])


def test_a_box_has_six_charts_at_true_scale():
    atlas = unwrap(SHAPES["box"], 0.05, 1024)
    assert len(atlas.boxes) == 6
    assert shapely.area(shapely.polygons(atlas.corners_px)).sum() * 0.05**2 == pytest.approx(2 * (40 + 24 + 15))


def test_texels_grow_until_one_page_holds_them():
    mesh = SHAPES["ball"]
    atlas = unwrap_on_one_page(mesh, 0.001, 256, np.zeros(len(mesh.faces), bool))
    assert atlas.page_count == 1 and 200 < max(atlas.size(0)) <= 256
