"""Which way the faces look, in a scan whose tiles overlap and are not sewn."""

import numpy as np
import pytest
from city_scenes import block, house, scrap

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.methods.citymesh.mending import mended
from sam_recon.methods.citymesh.pieces import joined, taken


@pytest.fixture(scope="module")
def tiles():
    """Cubes of 3 m, each with a margin and 1 cm off its neighbours. Some hold only wall and the underside of eaves."""
    whole = TexturedMesh(scrap([house(1.5, 6.6), block(-2, -5.5, 2, -3, 3.6, 2.8)], edge_m=0.5).mesh)
    centres, rng = whole.mesh.triangles.mean(axis=1), np.random.default_rng(0)
    middles = (np.unique(centres // 3, axis=0) + 0.5) * 3
    return [taken(whole, (abs(centres - at) < 1.7).all(axis=1)).moved(rng.normal(0, 0.01, 3)) for at in middles]


def turned(model):
    return TexturedMesh(Mesh(model.mesh.vertices, model.mesh.faces[:, ::-1]))


def wrong_share(given, right):
    areas = np.linalg.norm(right.mesh.area_vectors, axis=1)
    return areas[(mended(given).mesh.area_vectors * right.mesh.area_vectors).sum(axis=1) < 0].sum() / areas.sum()


def test_rightly_wound_scraps_of_facade_stay_as_they_are(tiles):
    assert wrong_share(joined(tiles), joined(tiles)) == 0


def test_a_scan_that_is_inside_out_is_turned_whole(tiles):
    assert wrong_share(turned(joined(tiles)), joined(tiles)) == 0


def test_tiles_that_are_inside_out_are_turned_among_the_others(tiles):
    mixed = [turned(tile) if number % 3 == 0 else tile for number, tile in enumerate(tiles)]
    assert wrong_share(joined(mixed), joined(tiles)) < 0.1  # of a third; what lies deep under the eaves is not known


def test_overlapping_walls_that_share_an_edge_are_not_wound_as_one():
    corners = np.array([[0.0, 0, 0], [0, 0, 3], [4, 0, 0], [4, 0, 3], [3, 0.02, 1]])
    walls = TexturedMesh(Mesh(corners, np.array([[0, 2, 1], [2, 3, 1], [0, 4, 1]])))
    assert wrong_share(walls, walls) == 0
