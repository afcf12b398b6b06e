from dataclasses import replace

import numpy as np
import pytest
import shapely

from sam_recon.formats.images.photos import read_photo
from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.methods.views.level import ground_outline, levels_from_outlines, levels_from_points, stereo_points

CAMERA = Camera.pinhole(400, 200, 400, 200, 100)


def view_at(east, omega=0):
    return View(str(east), CAMERA, rotation_from_opk(omega, 0, 0), np.array([east, 0, 150.0]))


def matched(delivery, views):
    paths = {photo.view.name: photo.path for photo in delivery.photos}
    return stereo_points(
        views,
        lambda view, factor: read_photo(paths[view.name], view.camera, grey=True, reduction=factor),
        lambda _: None,
    )


def test_stereo_points_lie_on_the_ground(flat_delivery):
    points = matched(flat_delivery, [photo.view for photo in flat_delivery.photos])
    assert len(points) > 100
    assert np.percentile(np.abs(points[:, 2] - flat_delivery.ground_z), 90) < 1


def test_wrong_poses_give_no_points(flat_delivery):
    views = [replace(photo.view, centre=photo.view.centre[[1, 0, 2]]) for photo in flat_delivery.photos]
    assert len(matched(flat_delivery, views)) == 0


def test_the_number_of_photos_read_is_bounded():
    read = []
    stereo_points([view_at(east) for east in range(2000)], lambda view, _: read.append(view.name), lambda _: None)
    assert 0 < len(read) == len(set(read)) <= 48


def test_each_photo_takes_the_ground_it_sees_or_the_nearest():
    patch = np.random.default_rng(0).uniform(-10, 10, (60, 3)) * (1, 1, 0)
    points = np.concatenate([patch + offset for offset in np.array([[0, 0, 5], [0, 0, 25], [1000, 0, 60]])])
    assert levels_from_points([view_at(east) for east in (0, 300, 800, 1000)], points) == [5, 5, 60, 60]
    assert levels_from_points([view_at(500)], points) is None


def test_a_nadir_outline_is_the_frame_to_scale():
    assert ground_outline(view_at(0), 50).hausdorff_distance(shapely.box(-50, -25, 50, 25)) < 1e-6


def test_an_outline_stops_short_of_the_horizon():
    outline = ground_outline(view_at(0, omega=85), 50)
    assert outline.is_valid and outline.contains(shapely.Point(0, 500))
    assert outline.bounds[3] == pytest.approx(600)


def test_a_photo_of_the_sky_or_from_under_the_ground_has_no_outline():
    assert ground_outline(view_at(0, omega=150), 50) is None
    assert ground_outline(view_at(0), 200) is None


def test_a_flight_plan_gives_back_the_level_it_was_drawn_at():
    views = [view_at(0, omega=45), view_at(50, omega=45)]
    assert levels_from_outlines(views, {"0": ground_outline(views[0], 32)}) == [32, 32]
    assert levels_from_outlines(views, {}) is None
