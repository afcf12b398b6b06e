"""Meshes of made-up clouds: a 10 x 6 m house, its eaves at 4 m and its ridge at 7 m, on ground at 0."""

import numpy as np
import pytest
import shapely
import trimesh
from cloud_scenes import GSD_M, OUTLINE, RNG, VOLUME_M3, assert_is_the_house, box, house, photographed, tree
from shapely import affinity

from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.terrain.ground import Ground
from sam_recon.methods.mesh import Surroundings, building_mesh
from sam_recon.methods.mesh.extent import without_sky
from sam_recon.spec.errors import BuildingError
from sam_recon.spec.options import MeshOptions


def meshed(*parts, outline=OUTLINE, options=None):
    parts = (
        *parts,
        box((-6, -4, -0.01), (6, 4, 0), keep=lambda p, n: (n[:, 2] > 0) & (np.abs(p[:, :2]) > (5, 3)).any(1)),
    )
    cloud = Cloud(*(np.concatenate([getattr(p, name) for p in parts]) for name in ("points", "normals", "colours")))
    result = building_mesh(cloud, outline, 0.0, GSD_M, options or MeshOptions())
    solid = trimesh.Trimesh(result.mesh.vertices, result.mesh.faces, process=False)
    assert solid.is_watertight and solid.bounds[0, 2] == pytest.approx(0, abs=1e-9)
    return result, solid


def test_the_walls_stand_where_the_points_are_and_not_on_a_shifted_footprint():
    result, solid = meshed(house(), outline=affinity.translate(OUTLINE, 0.3, -0.25))
    assert_is_the_house(solid, 0.1)
    assert result.seen_share > 0.9 and result.residual_m < 0.02


def test_a_tree_a_taller_neighbour_and_stray_points_are_left_out():
    strays = Cloud(
        RNG.uniform((-6, -4, 0), (6, 4, 9), (300, 3)), np.tile([0, 0, 1.0], (300, 1)), np.full((300, 3), 99, np.uint8)
    )
    neighbour = box((5, -4, 0), (6, 4, 9), keep=lambda p, n: (p[:, 0] > 5.01) | (p[:, 2] > 7 - np.abs(p[:, 1])))
    _, solid = meshed(
        house(keep=lambda p, n: (n[:, 2] > -0.5) & (n[:, 0] < 0.5)), tree((-4, 3, 7.5)), neighbour, strays
    )
    assert_is_the_house(solid, 0.15)


def test_a_roof_alone_with_a_hole_in_it_is_closed_without_a_bulb():
    result, solid = meshed(house(keep=lambda p, n: (n[:, 2] > 0.5) & (np.hypot(p[:, 0], p[:, 1] - 1.6) > 1.2)))
    assert_is_the_house(solid, 0.15)
    top = solid.vertices[(solid.vertices[:, 2] > 4.3) & (np.abs(solid.vertices[:, 0]) < 4.5)]
    assert np.abs(top[:, 2] + np.abs(top[:, 1]) - 7).max() < 0.2
    assert 0.3 < result.seen_share < 0.5


def test_a_chimney_stays_and_has_its_corners():
    chimney = box((1, 0.6, 5), (1.7, 1.3, 7.8), keep=lambda p, n: p[:, 2] > 7 - p[:, 1])
    _, solid = meshed(
        house(keep=lambda p, n: (n[:, 2] > -0.5) & (np.abs(p[:, :2] - (1.35, 0.95)) > 0.35).any(1)), chimney
    )
    assert solid.bounds[1, 2] == pytest.approx(7.8, abs=0.15)
    stack = solid.vertices[solid.vertices[:, 2] > 7.2, :2]
    assert shapely.MultiPoint(stack).convex_hull.area == pytest.approx(0.49, rel=0.2)


def test_a_courtyard_stays_open():
    ring = OUTLINE.difference(shapely.box(-2, -1, 2, 1))
    roof = box((-5, -3, 0), (5, 3, 4), keep=lambda p, n: (n[:, 2] > 0.5) & shapely.contains_xy(ring, p[:, :2]))
    _, solid = meshed(roof, outline=ring)
    assert solid.euler_number == 0 and solid.volume == pytest.approx(ring.area * 4, rel=0.04)


def annex(east):
    return box((5, -2, 0), (east, 2, 3), keep=lambda p, n: (n[:, 2] > -0.5) & (n[:, 0] > -0.5) & (p[:, 0] < 10.99))


def test_an_extension_is_the_buildings_and_a_car_beside_it_is_not():
    _, solid = photographed(house(), annex(8.5), box((-3, 3.6, 0), (1, 5.3, 1.5)))
    assert solid.bounds == pytest.approx(np.array([[-5, -3, 0], [8.5, 3, 7]]), abs=0.2)
    assert solid.volume == pytest.approx(VOLUME_M3 + 3.5 * 4 * 3, rel=0.03)


@pytest.mark.parametrize(("east", "neighbours"), [(8.5, [shapely.box(5, -2, 8.5, 2)]), (11, [])])
def test_what_has_its_own_footprint_or_goes_on_out_of_reach_is_a_neighbour(east, neighbours):
    assert_is_the_house(photographed(house(), annex(east), neighbours=neighbours)[1], 0.2)


def test_a_canopy_stays_open():
    posts = [box((x, y, 0), (x + 0.6, y + 0.6, 3)) for x in (-4.5, 3.9) for y in (-2.5, 1.9)]
    _, solid = photographed(box((-5, -3, 4), (5, 3, 4.5)), *posts)
    assert solid.body_count == 1 and solid.bounds[0, 2] == 0 and solid.volume < 0.2 * 60 * 4.5


def test_terraced_houses_meet_at_their_party_wall():
    halves = [shapely.box(-5, -3, 0, 3), shapely.box(0, -3, 5, 3)]
    ends = []
    for own, other in (halves, halves[::-1]):
        around = Surroundings(Ground(np.zeros(2), 0), own.buffer(2), neighbours=[other])
        ends.append(building_mesh(house(), own, 0.0, GSD_M, MeshOptions(), around).mesh.vertices[:, 0])
    assert [ends[0].max(), ends[1].min()] == pytest.approx([0, 0], abs=0.02)


def test_specks_of_horizon_over_the_roof_leave_the_cloud():
    whole = house()
    specks = whole[np.arange(200)].moved(np.array([0, 0, 9.0]))
    both = Cloud(*(np.vstack([getattr(own, name) for own in (whole, specks)]) for name in vars(whole)))
    assert np.array_equal(without_sky(both, GSD_M).points, whole.points)


def test_poisson_gives_the_same_house():
    assert_is_the_house(meshed(house(), options=MeshOptions(surface="poisson"))[1], 0.15)


def test_more_samples_per_node_give_a_coarser_mesh():
    fine, coarse = (meshed(house(), options=MeshOptions(7, samples, 1.0))[1] for samples in (1.0, 50.0))
    assert len(coarse.faces) < len(fine.faces) / 2


def test_a_footprint_under_a_tree_has_no_roof():
    with pytest.raises(BuildingError, match="no roof"):
        meshed(tree((0, 0, 5)))
