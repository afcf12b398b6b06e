import cv2
import numpy as np
import pytest

from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View

PINHOLE = Camera.pinhole(640, 480, 500, 322, 236)
BARREL = Camera("OPENCV", 640, 480, (500, 510, 322, 236, -0.12, 0.01, 0.001, -0.002))
FISHEYE = Camera("OPENCV_FISHEYE", 640, 480, (400, 400, 320, 240, 0.02, 0, 0, 0))
CAMERAS = pytest.mark.parametrize("camera", [PINHOLE, BARREL, FISHEYE], ids=lambda camera: camera.model)


def oblique(camera):
    return View("a", camera, rotation_from_opk(3, 45, 270), np.array([131_187.7, 457_238.5, 427.4]))


@CAMERAS
def test_a_point_on_a_pixels_ray_projects_to_that_pixel(camera):
    rng, view = np.random.default_rng(0), oblique(camera)
    pixels, depths = rng.uniform(0, (640, 480), (200, 2)), rng.uniform(5, 900, (200, 1))
    points = view.centre + depths * view.rays(pixels)
    np.testing.assert_allclose(view.project(points), pixels, atol=1e-4)
    np.testing.assert_allclose(view.to_cam(points)[:, 2:], depths, atol=1e-6)


def test_distortion_agrees_with_opencv():
    points = np.random.default_rng(0).uniform((-1, -1, 3), (1, 1, 5), (50, 3))
    expected = cv2.projectPoints(points, np.zeros(3), np.zeros(3), BARREL.matrix, np.array(BARREL.params[4:]))
    np.testing.assert_allclose(BARREL.project(points), expected[0][:, 0], atol=1e-8)


@CAMERAS
def test_points_behind_the_camera_are_not_seen(camera):
    view = oblique(camera)
    assert view.sees(view.centre + np.outer([10, -10, 0], view.axis)).tolist() == [True, False, False]


def test_distortion_does_not_fold_far_points_into_the_frame():
    camera = Camera("SIMPLE_RADIAL", 640, 480, (800, 320, 240, -0.1))
    folded = np.array([[3.1, 0, 1]])
    assert camera.contains(camera.to_colmap().img_from_cam(folded)).all()
    assert np.isnan(camera.project(folded)).all()


@CAMERAS
def test_resizing_scales_the_pixels(camera):
    points = np.random.default_rng(0).uniform((-1, -1, 3), (1, 1, 5), (50, 3))
    np.testing.assert_allclose(camera.resized(160, 120).project(points), camera.project(points) / 4)


def test_the_border_starts_each_side_at_a_corner():
    assert PINHOLE.border(2)[::2].tolist() == [[0, 0], [640, 0], [640, 480], [0, 480]]


def test_a_local_frame_changes_no_pixel():
    view = oblique(BARREL)
    point = view.centre + 600 * view.rays(np.array([[100.0, 50.0]]))
    np.testing.assert_allclose(view.relative_to(point[0]).project(np.zeros((1, 3))), [[100, 50]], atol=1e-4)


def test_the_ground_sample_distance_is_range_over_focal_length():
    view = oblique(PINHOLE)
    assert view.gsd_m(view.centre + 600 * view.axis) == pytest.approx(1.2)
