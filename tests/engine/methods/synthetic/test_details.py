"""Eaves, a balcony and an archway on a slope, and the truth about them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.meshes.solid import solid_of
from sam_recon.methods.synthetic import Wing, build_scene, bungalow, gatehouse
from sam_recon.store.surveys.survey import read_survey

SLOPE = (0.056, 0.042)
PITCH = 2.6 / 3.5


@pytest.fixture(scope="module")
def scene():
    return build_scene([gatehouse()], slope=SLOPE)


def detail(scene, name):
    return scene.buildings[0].details[name].moved(-scene.origin)


def test_it_is_one_solid_that_stands_on_the_slope_beside_its_archway(scene):
    (building,) = scene.buildings
    local = building.mesh.moved(-scene.origin)
    assert trimesh.Trimesh(local.vertices, local.faces).is_volume and len(solid_of(local).decompose()) == 1
    above = local.vertices[:, 2] - local.vertices[:, :2] @ SLOPE
    assert above.min() == pytest.approx(0, abs=1e-6)
    assert -local.area_vectors[(above[local.faces] < 1e-6).all(axis=1), 2].sum() == pytest.approx((12 - 3.5) * 7)
    assert building.footprint.area == pytest.approx(12 * 7)


def test_the_volume_is_that_of_its_parts_above_the_ground(scene):
    body = 12 * 7 * (6.4 + 2.6 / 2)
    eaves = 0.18 * (13.2 * 8.2 - 12 * 7)
    balcony = 4 * 1.4 * 1.2 - 3.7 * 1.25 * 1.0
    archway = 7 * (3.5 * (3.0 + 2.5 * SLOPE[0]) + 4 * 1.75 * 0.8 * np.sin(np.pi / 8))
    assert scene.buildings[0].volume_m3 == pytest.approx(body + eaves + balcony - archway, rel=1e-6)


def test_a_wing_uphill_of_its_floor_loses_what_the_ground_takes():
    wings = (Wing(0, 0, 10, 6, 5, 8, verge_m=0, overhang_m=0), Wing(10, 0, 10, 6, 5, 8, verge_m=0, overhang_m=0))
    level, sloping = (build_scene([wings], slope=slope).buildings[0].volume_m3 for slope in ((0, 0), (0.07, 0)))
    assert (level, level - sloping) == pytest.approx((120 * 6.5, 60 * 0.7))


def test_details_lie_on_the_mesh_and_where_they_were_put(scene):
    whole = Surface(scene.buildings[0].mesh.moved(-scene.origin))
    bounds = {
        "eaves": [(-6.6, -4.1, 6.4 - 0.6 * PITCH - 0.18), (6.6, 4.1, 9)],
        "balcony": [(1, -4.9, 2.6), (5, -3.5, 3.8)],
        "archway": [(-4.25, -3.5, -4.25 * SLOPE[0] - 3.5 * SLOPE[1]), (-0.75, 3.5, 3.8)],
    }
    assert set(scene.buildings[0].details) == set(bounds)
    for name, box in bounds.items():
        mesh = detail(scene, name)
        np.testing.assert_allclose([mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)], box, atol=1e-5)
        assert whole.nearest(Surface(mesh).samples(500)).distances.max() < 1e-5
    assert not build_scene([bungalow()]).buildings[0].details


def test_eaves_are_both_sides_of_all_the_roof_beyond_the_walls(scene):
    eaves = detail(scene, "eaves")
    plan = eaves.area_vectors[:, 2]
    assert (plan[plan > 0].sum(), -plan[plan < 0].sum()) == pytest.approx((13.2 * 8.2 - 84,) * 2, abs=1e-3)
    assert not shapely.contains_xy(shapely.box(-6, -3.5, 6, 3.5), *eaves.triangles.mean(axis=1)[:, :2].T).any()
    assert gatehouse()[0].gutter_m == pytest.approx(6.4 - 0.6 * PITCH)


def test_details_turn_with_their_wing():
    turned = build_scene([(replace(gatehouse()[0], turn_deg=90),)])
    assert detail(turned, "balcony").vertices[:, 0].max() == pytest.approx(4.9)
    assert np.ptp(detail(turned, "archway").vertices[:, :2], axis=0) == pytest.approx((7, 3.5))


def test_the_delivered_photos_show_every_detail(hillside):
    scene, photos = hillside.scene, read_survey(hillside.survey).photos
    (building,) = scene.buildings
    assert len(photos) == 16 and np.hypot(*scene.slope) == pytest.approx(0.07)
    views = [photo.view.relative_to(scene.origin) for photo in photos]
    depths = [rasterize(building.mesh.moved(-scene.origin), view)[0] for view in views]
    for name in building.details:
        own = [rasterize(detail(scene, name), view)[0] for view in views]
        assert sum((part < whole + 1e-3).sum() > 200 for part, whole in zip(own, depths)) >= 6, name
