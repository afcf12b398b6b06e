import numpy as np
import pytest
import shapely
from map_scenes import Scene, on_map

from sam_recon.geometry.polygons import iou
from sam_recon.methods.outline.corners import cornered
from sam_recon.spec.area.outlining import OutlineOptions

L_SHAPE = shapely.Polygon([(8, 8), (24, 8), (24, 15), (16, 15), (16, 23), (8, 23)])


def fitted(truth, grown_m=0.0, **options):
    """From a mask with rounded corners, as SAM gives them."""
    scene = Scene(32, 32)
    scene.block(truth)
    (traced,) = scene.grid.traced(scene.grid.covered_by(truth.buffer(-0.6).buffer(0.6 + grown_m)))
    return shapely.get_geometry(cornered(traced, scene, 0.0, OutlineOptions(**options)), 0)


def angles_deg(ring):
    steps = np.diff(shapely.get_coordinates(ring), axis=0) @ [1, 1j]
    return np.abs(np.angle(steps / np.roll(steps, 1), deg=True))


@pytest.mark.parametrize("turn_deg", [0, 17, 45, 71])
def test_a_square_building_gets_its_corners_back_at_any_bearing(turn_deg):
    truth = on_map(L_SHAPE, turn_deg)
    outline = fitted(truth)
    assert angles_deg(outline.exterior) == pytest.approx([90] * 6, abs=1e-3)
    assert outline.hausdorff_distance(truth) < 0.15


def test_the_image_corrects_a_mask_that_is_too_wide():
    truth = on_map(L_SHAPE, 30)
    assert fitted(truth, grown_m=0.2).hausdorff_distance(truth) < 0.125  # a pixel


@pytest.mark.parametrize("skew_deg", [6, 25])
def test_a_wall_that_is_out_of_square_stays_so(skew_deg):
    truth = on_map(shapely.Polygon([(6, 9), (20 + 14 * np.tan(np.radians(skew_deg)), 9), (20, 23), (6, 23)]), 10)
    expected = [90 - skew_deg, 90, 90, 90 + skew_deg]
    assert sorted(angles_deg(fitted(truth).exterior)) == pytest.approx(expected, abs=0.8)


def test_a_tolerance_of_zero_squares_nothing():
    truth = on_map(shapely.Polygon([(6, 12), (20.3, 12), (20, 20), (6, 20)]), 10)
    assert angles_deg(fitted(truth, right_angle_tolerance=0).exterior).max() == pytest.approx(92.1, abs=0.8)


def test_a_round_building_stays_round():
    truth = on_map(shapely.Point(16, 16).buffer(8))
    outline = fitted(truth)
    assert iou(outline, truth) > 0.95
    assert angles_deg(outline.exterior).max() < 60


def test_a_courtyard_is_kept():
    truth = on_map(shapely.box(6, 6, 26, 26).difference(shapely.box(12, 12, 20, 19)), 20)
    outline = fitted(truth)
    assert [len(ring.coords) - 1 for ring in shapely.get_rings(outline)] == [4, 4]
    assert iou(outline, truth) > 0.98


def test_any_blob_gives_a_valid_polygon_near_it():
    scene, rng = Scene(32, 32), np.random.default_rng(1)
    for _ in range(15):
        blob = on_map(shapely.LineString(rng.uniform(8, 24, (4, 2))).buffer(rng.uniform(0.15, 3)))
        traced = shapely.MultiPolygon(scene.grid.traced(scene.grid.covered_by(blob)))
        outline = cornered(traced, scene, 0.0, OutlineOptions())
        assert outline.is_valid
        assert iou(outline, traced) > 0.6
