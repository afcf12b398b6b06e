import numpy as np
import pytest

from sam_recon.geometry.cameras.framing import framing_view, rotation_from


def test_a_camera_in_the_south_has_east_on_its_right_and_the_ground_below():
    np.testing.assert_allclose(rotation_from(180, 0), [[1, 0, 0], [0, 0, -1], [0, 1, 0]], atol=1e-12)


@pytest.mark.parametrize("elevation_deg", [0, 35, 90])
def test_points_fill_the_frame(elevation_deg):
    points = np.random.default_rng(0).normal((155000, 463000, 70), (20, 5, 3), (200, 3))
    view = framing_view(points, 40, elevation_deg, (400, 300), 6)
    assert view.sees(points).all()
    assert (np.ptp(view.project(points), axis=0) / (400, 300)).max() > 0.9
