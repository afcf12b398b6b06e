"""The views and their blending, with a reader of colours in SAM's place. The stage's tests run SAM itself."""

import numpy as np
import shapely
from map_scenes import Scene, on_map
from shapely import affinity

from sam_recon.geometry.polygons import iou
from sam_recon.methods.outline.masks import Masker


def reddish(image, box, points):
    logits = (image[..., 0].astype(np.float32) - image[..., 1] - 27) / 8
    return np.array([logits] * 4), np.full(4, 0.9)


def test_a_long_building_is_blended_from_several_views_without_a_seam():
    scene, views = Scene(200, 50, 0.25), []
    row = scene.block(on_map(shapely.box(10, 20, 190, 30), 7))
    masker = Masker(scene, lambda *prompt: views.append(prompt) or reddish(*prompt), 256)
    mask = masker.along(affinity.translate(row, 0.5, 1), [], 1.5, 1.5)
    assert len(views) >= 8
    assert [len(part.interiors) for part in mask.shape.geoms] == [0]
    assert mask.shape.hausdorff_distance(row) < 0.6


def test_a_party_wall_stays_between_two_footprints():
    scene = Scene(40, 30)
    scene.block(on_map(shapely.box(10, 10, 30, 20)))
    left, right = on_map(shapely.box(11, 11, 20, 19)), on_map(shapely.box(20, 11, 29, 19))
    mask = Masker(scene, reddish, 128).along(left, [right], 1.5, 1.5)
    assert iou(mask.shape, on_map(shapely.box(10, 10, 20, 20))) > 0.95


def test_a_footprint_on_bare_grass_has_no_mask():
    assert Masker(Scene(40, 30), reddish, 128).along(on_map(shapely.box(10, 10, 20, 20)), [], 1.5, 1.5) is None


def test_the_view_of_a_point_grows_until_it_holds_the_roof():
    scene = Scene(120, 60, 0.25)
    hall = scene.block(on_map(shapely.box(30, 20, 90, 40)))
    mask = Masker(scene, reddish, 256).at_points(on_map(shapely.Point(45, 30)), 100)
    assert iou(mask.shape, hall) > 0.95
