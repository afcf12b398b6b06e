import cv2
import numpy as np
import pytest
import shapely

from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.volume import Volume
from sam_recon.methods.views.cropping import cut_crop, facing_view, plan_crops

LENS = Camera("OPENCV", 1200, 900, (1000, 1005, 610, 440, -0.12, 0.03, 0.002, -0.001))
PHOTO = View("a", LENS, rotation_from_opk(30, 5, 20), np.array([0.0, -60, 100]))


def house(x):
    return Volume(shapely.box(x, 10, x + 12, 20), 0, 8)


def spot_at(pixel):
    x, y = np.meshgrid(np.arange(LENS.width) + 0.5, np.arange(LENS.height) + 0.5)
    return np.rint(1 + 250 * np.exp(-((x - pixel[0]) ** 2 + (y - pixel[1]) ** 2) / 32)).astype(np.uint8)


@pytest.mark.parametrize("reduction", [1, 2])
def test_a_point_lies_in_the_crop_where_its_pinhole_camera_says(reduction):
    point, volume = np.array([[43.0, 13, 5]]), house(35)
    image = cv2.resize(
        spot_at(PHOTO.project(point)[0]), None, fx=1 / reduction, fy=1 / reduction, interpolation=cv2.INTER_AREA
    )
    crop = cut_crop(PHOTO, image, facing_view(PHOTO, volume))
    moments = cv2.moments(np.maximum(crop.image.astype(np.float32) - 20, 0))
    found = np.array([moments["m10"], moments["m01"]]) / moments["m00"] + 0.5
    assert found == pytest.approx(crop.view.project(point)[0], abs=0.1)
    assert crop.view.sees(volume.corners).all()


def test_only_what_lies_outside_the_photo_is_black():
    volume = house(58)
    crop = cut_crop(PHOTO, np.zeros((900, 1200, 3), np.uint8), facing_view(PHOTO, volume))
    assert 0.2 < crop.covered().mean() < 0.99
    pixels = np.argwhere(np.ones(crop.grey.shape))[:, ::-1] + 0.5
    seen = PHOTO.sees(crop.view.centre + 100 * crop.view.rays(pixels))
    assert (seen == crop.covered().ravel()).mean() > 0.995


def test_a_large_building_is_scaled_down_to_the_largest_crop():
    (view,) = plan_crops([PHOTO], Volume(shapely.box(-30, -20, 30, 30), 0, 20), 200)
    assert 180 < max(view.camera.width, view.camera.height) <= 200
