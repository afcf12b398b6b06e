import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.regions import region_mask, ring_in_photo
from sam_recon.spec.corrections import Region

PHOTO = View("photo", Camera("SIMPLE_RADIAL", 2000, 1500, (1400, 1000, 750, -0.15)), np.eye(3), np.zeros(3))


def cut(focal_px, *angles_deg):
    rotation = Rotation.from_euler("xyz", angles_deg, degrees=True).as_matrix()
    return View("cut", Camera.pinhole(500, 400, focal_px, 250, 200), rotation, PHOTO.centre)


def test_a_region_with_a_hole_comes_back_through_a_bending_lens():
    view, drawn = cut(700, 8, -12, 20), shapely.box(40, 50, 460, 330) - shapely.box(200, 100, 300, 200)
    rings = tuple(ring_in_photo(ring, view, PHOTO) for ring in shapely.get_rings(drawn))
    mask = region_mask(Region("photo", True, rings), PHOTO, view)
    rows, columns = np.indices(mask.shape) + 0.5
    wrong = mask != shapely.contains_xy(drawn, columns, rows)
    assert shapely.distance(drawn.boundary, shapely.points(columns[wrong], rows[wrong])).max(initial=0) < 1.1
    assert mask.sum() == pytest.approx(drawn.area, rel=0.02)


def test_what_the_other_view_cannot_see_is_empty():
    behind, ring = cut(700, 0, 170, 0), shapely.box(40, 50, 460, 330).exterior
    assert ring_in_photo(ring, behind, PHOTO) == ()
    assert not region_mask(Region("photo", True, (tuple(ring.coords),)), PHOTO, behind).any()
