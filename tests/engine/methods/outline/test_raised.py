import numpy as np
import pytest
import shapely
from map_scenes import GRASS, Scene, on_map

from sam_recon.geometry.polygons import iou
from sam_recon.methods.outline.raised import raised_regions
from sam_recon.spec.area.outlining import OutlineOptions


def regions(scene, terrain=None, tile_m=400.0, widest_m=40.0):
    options = OutlineOptions(widest_building=widest_m)
    return raised_regions(scene, terrain, scene, scene.outline, options, tile_m=tile_m)


def assert_found(found, truths, least_iou=0.85):
    assert len(found) == len(truths)
    for truth in truths:
        assert max(iou(region, truth) for region in found) > least_iou


@pytest.fixture(scope="module")
def village():
    scene = Scene(80, 50, 0.25, slope=0.1)
    buildings = [
        scene.block(on_map(shapely.box(8, 8, 20, 17), 25)),
        scene.block(on_map(shapely.box(28, 18, 52, 42).difference(shapely.box(36, 26, 44, 34))), 9),
        scene.block(on_map(shapely.box(60, 30, 70, 40)), 4, GRASS),  # a green roof
        scene.block(on_map(shapely.box(8, 38, 11, 41)), 2.2),
    ]
    scene.block(on_map(shapely.box(40, 5, 44.5, 7)), 1.45, (200, 200, 210))  # a car
    scene.tree(54, 22)  # against the block
    scene.tree(18, 30)
    scene.tree(66, 10, colour=(150, 90, 40))  # in autumn
    heap = np.maximum(4 - 0.7 * np.hypot(scene.x - 28, scene.y - 7), 0)
    scene.z += heap.astype(np.float32)
    scene.image[heap > 0] = (190, 170, 130)
    return scene, buildings


def test_roofs_are_found_and_trees_cars_and_heaps_are_not(village):
    scene, buildings = village
    found = regions(scene)
    assert_found(found, buildings)
    assert sum(len(region.interiors) for region in found) == 1


def test_tiles_leave_no_seam(village):
    scene, _ = village
    assert_found(regions(scene, tile_m=33), regions(scene), 0.995)


def test_without_colour_trees_are_told_by_their_roughness():
    scene = Scene(40, 30, 0.25)
    house = scene.block(on_map(shapely.box(8, 8, 20, 17)))
    scene.tree(30, 15, 5)
    scene.image[:] = scene.image.mean(axis=2, keepdims=True)
    assert_found(regions(scene), [house])


@pytest.mark.parametrize(("link_m", "count"), [(3, 2), (6, 1)])
def test_houses_are_parted_only_where_a_narrow_link_sags(link_m, count):
    scene = Scene(40, 24, 0.25, slope=0)
    scene.block(on_map(shapely.box(8, 7, 18, 17)))
    scene.block(on_map(shapely.box(19, 7, 29, 17)))
    scene.z[(abs(scene.x - 18.5) < 0.5) & (abs(scene.y - 12) < 1.5)] += link_m
    scene.image[(abs(scene.x - 18.5) < 0.5) & (abs(scene.y - 12) < 1.5)] = 120, 90, 90
    assert len(regions(scene)) == count


def test_a_terrain_model_reveals_a_hall_that_would_pass_for_ground():
    scene, terrain = Scene(80, 80, 0.5), Scene(80, 80, 0.5)
    hall = scene.block(on_map(shapely.box(10, 10, 70, 70)))
    assert regions(scene, widest_m=10) == []
    assert_found(regions(scene, terrain, widest_m=10), [hall])
