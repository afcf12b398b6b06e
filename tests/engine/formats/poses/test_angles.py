import json

import numpy as np
import pytest

from sam_recon.formats.poses.angles import opk_from_rotation, rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View


def test_zero_angles_look_down_with_north_at_the_top():
    view = View("a", Camera.pinhole(200, 100, 100, 100, 50), rotation_from_opk(0, 0, 0), np.array([0, 0, 100]))
    np.testing.assert_allclose(view.project(np.array([[10.0, 20, 0]])), [[110, 30]])


def test_angles_survive_a_round_trip():
    for angles in np.random.default_rng(0).uniform((-180, -89, -180), (180, 89, 180), (200, 3)):
        np.testing.assert_allclose(opk_from_rotation(rotation_from_opk(*angles)), angles, atol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("phi", [90, -90])
def test_a_horizontal_camera_keeps_its_rotation(phi):
    rotation = rotation_from_opk(20, phi, 50)
    np.testing.assert_allclose(rotation_from_opk(*opk_from_rotation(rotation)), rotation, atol=1e-7)


def test_the_camera_model_reproduces_pix4d(shared_data):
    folder = shared_data / "orientation" / "pix4d"
    external = (folder / "calibrated_external_camera_parameters.txt").read_text().splitlines()[1:]
    # Several projects were merged, so three photos have two solutions in each file.
    solutions = {}
    for name, *values in filter(None, map(str.split, external)):
        solutions.setdefault(name, []).append(rotation_from_opk(*map(float, values[3:])))
    rows = [line.split() for line in (folder / "calibrated_camera_parameters.txt").read_text().splitlines()]
    starts = [index for index, row in enumerate(rows) if row and row[0] in solutions]
    assert len(starts) == 69
    for start in starts:
        name, width, height = rows[start]
        matrix, rotation = (
            np.array(rows[start + 1 : start + 4], float),
            np.array(rows[start + 7 : start + 10], float),
        )
        centre = np.array(rows[start + 6], float)
        camera = Camera.pinhole(int(width), int(height), matrix[0, 0], *matrix[:2, 2])
        nearest = np.abs(solutions[name] - rotation).max(axis=(1, 2)).argmin()
        view = View(name, camera, solutions[name][nearest], centre)
        np.testing.assert_allclose(view.rotation, rotation, atol=1e-7)

        point = centre + 600 * rotation[2] + (40, -30, 10)
        homogeneous = matrix @ rotation @ (point - centre)
        np.testing.assert_allclose(view.project(point[None])[0], homogeneous[:2] / homogeneous[2], atol=0.01)


def test_the_camera_model_reproduces_stac(shared_data):
    item = json.loads((shared_data / "orientation" / "stac" / "test_item.json").read_text())["properties"]
    rotation = rotation_from_opk(item["pers:omega"], item["pers:phi"], item["pers:kappa"])
    y_up_z_back = np.reshape(item["pers:rotation_matrix"], (3, 3))
    np.testing.assert_allclose(np.diag([1, -1, -1]) @ rotation, y_up_z_back, atol=1e-7)
    assert item["direction"] == "east"
    np.testing.assert_allclose(rotation[2], [0.707, 0, -0.707], atol=0.01)
