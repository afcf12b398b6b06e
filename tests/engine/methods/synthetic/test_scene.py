import itertools

import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.meshes.solid import solid_of
from sam_recon.methods.synthetic import build_scene, bungalow, demo_scene, tower


@pytest.mark.parametrize("index", range(5))
def test_a_demo_building_is_one_solid_that_stands_on_its_footprint(index):
    scene = demo_scene()
    building = scene.buildings[index]
    local = building.mesh.moved(-scene.origin)
    assert trimesh.Trimesh(local.vertices, local.faces).is_volume
    assert len(solid_of(local).decompose()) == 1
    above_ground = building.mesh.vertices[:, 2] - scene.ground_z_at(building.mesh.vertices[:, :2])
    assert above_ground.min() == pytest.approx(0, abs=1e-6)
    floor = building.mesh.triangles[(above_ground[building.mesh.faces] < 1e-6).all(axis=1)]
    assert (shapely.union_all(shapely.polygons(floor[..., :2])) ^ building.footprint).area < 1e-4


def test_demo_buildings_have_distinct_ids_and_one_party_wall():
    buildings = demo_scene().buildings
    assert len({building.id for building in buildings}) == 5
    assert all(len(building.id) == 16 and building.id.isdigit() for building in buildings)
    shared = [a.footprint & b.footprint for a, b in itertools.combinations(buildings, 2)]
    assert max(shapely.area(shared)) < 1e-6
    assert sum(shapely.length(shared)) == pytest.approx(8)


@pytest.mark.parametrize(("design", "height"), [(bungalow(), 3), (tower(height_m=34), 34)])
def test_heights_count_from_the_given_ground(design, height):
    (building,) = build_scene([design], ground_z=-4).buildings
    assert building.ground_z == -4
    assert building.roof_z == pytest.approx(height - 4, abs=0.11)


def test_facets_cover_all_but_the_floor():
    scene = build_scene([bungalow(5, -3)], slope=(0, 0))
    (building,) = scene.buildings
    triangles = np.concatenate([facet.triangles for facet in scene.facets])
    whole = solid_of(building.mesh.moved(-scene.origin)).surface_area()
    assert trimesh.triangles.area(triangles).sum() == pytest.approx(whole - building.footprint.area)
