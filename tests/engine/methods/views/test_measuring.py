import numpy as np
import pytest
import shapely

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.methods.views.measuring import Place, Rendering, measured, point_on_cloud, point_on_model, wall_foot

HOUSE, WING = shapely.box(-5, 0, 5, 8), shapely.box(-5, -12, 0, -8)


def looking_north(nadir_deg=45):
    """From 400 m, at 5 cm a pixel."""
    sine, cosine = np.sin(np.radians(nadir_deg)), np.cos(np.radians(nadir_deg))
    rotation = np.array([[1, 0, 0], [0, -cosine, -sine], [0, sine, -cosine]])
    return View("photo", Camera.pinhole(400, 500, 8000, 200, 300), rotation, -400 * rotation[2])


def pixel_of(view, *point):
    return view.project(np.array([point], float))[0]


@pytest.fixture(scope="module")
def rendering():
    """A house of 6 m with a tower of 10 m on its south-west corner."""
    mesh, view = surface_of(prism(HOUSE, 0, 6) + prism(shapely.box(-5, 0, -2, 2), 0, 10)), looking_north()
    return Rendering(mesh, view, *rasterize(mesh, view))


@pytest.mark.parametrize("point", [(1.23, 0, 2.71), (2.5, 4.4, 6), (5, 8, 6), (5, 0, 0)])
def test_a_click_on_a_face_or_a_corner_finds_it(rendering, point):
    place = point_on_model(rendering, pixel_of(rendering.view, *point))
    assert place.point == pytest.approx(point, abs=0.005)
    assert place.doubt_m == 0


def test_a_click_that_just_misses_the_tower_takes_it_and_warns_of_the_roof_behind(rendering):
    place = point_on_model(rendering, pixel_of(rendering.view, -3.5, 2.04, 10))
    assert place.point == pytest.approx((-3.5, 2, 10), abs=0.1)
    assert place.doubt_m > 3


@pytest.mark.parametrize("off_px", [-0.9, -0.5, 0, 0.5])
def test_a_click_on_a_ridge_does_not_slide_down_the_slope_behind(off_px):
    profile = [(0, 5.6), (4, 8.8), (8, 5.6)]
    vertices = np.array([(x, y, z) for y, z in profile for x in (-5, 5)])
    roof, view = Mesh(vertices, np.array([(0, 1, 3), (0, 3, 2), (2, 3, 5), (2, 5, 4)])), looking_north()
    click = pixel_of(view, 0, 4, 8.8) + np.array([0, off_px])
    assert point_on_model(Rendering(roof, view, *rasterize(roof, view)), click).point[2] == pytest.approx(8.8, abs=0.05)


def test_beside_the_model_there_is_no_depth(rendering):
    assert point_on_model(rendering, pixel_of(rendering.view, 5.4, 0, 3)) is None
    assert point_on_model(rendering, np.array([-50.0, 900.0])) is None


def test_a_stray_point_in_front_of_the_cloud_is_passed_over():
    view, steps = looking_north(), np.arange(-1, 1, 0.05)
    ground = np.stack(np.meshgrid(steps, steps, [0.0]), axis=-1).reshape(-1, 3)
    points = np.vstack([ground, view.centre / 100])
    assert point_on_cloud(points, view, pixel_of(view, 0, 0, 0)).point == pytest.approx((0, 0, 0), abs=0.03)
    assert point_on_cloud(points, view, pixel_of(view, 3, 0, 0)) is None


def test_a_sloping_rectangle_is_measured_in_its_plane_far_from_the_origin():
    corners = np.array([[0, 0, 0], [10, 0, 0], [10, 4, 3], [0, 4, 3]]) + np.array([187_400, 319_600, 70.0])
    found = measured([Place(corner) for corner in corners])
    assert (found.height_m, found.length_m, found.level_length_m) == pytest.approx((3, 25, 24))
    assert (found.area_m2, found.slope_deg, found.warp_m) == pytest.approx((50, 36.87, 0), abs=0.01)
    corners[0, 2] += 2
    assert measured([Place(corner) for corner in corners]).warp_m > 0.3


@pytest.mark.parametrize("outline", [HOUSE, HOUSE.reverse()])
@pytest.mark.parametrize("expected_z", [-20, 0, 20])
def test_the_foot_of_a_wall_is_found_however_wrong_the_ground_was(outline, expected_z):
    view = looking_north()
    foot = wall_foot(outline, view, pixel_of(view, 2, 0, -1.5), expected_z)
    assert (foot.z, foot.leverage) == pytest.approx((-1.5, 1), abs=0.02)
    assert wall_foot(outline, view, pixel_of(view, 7, 0, 0), expected_z) is None


def test_a_ray_may_pass_over_a_wing_or_end_at_it():
    view = looking_north()
    for point in ((-2, 0, 0.5), (-2, -12, 0.5)):
        assert wall_foot(HOUSE | WING, view, pixel_of(view, *point), 2).z == pytest.approx(0.5)


def test_a_steep_view_magnifies_a_misplaced_wall():
    view = looking_north(10)
    assert wall_foot(HOUSE, view, pixel_of(view, 0, 0, 0), 0).leverage == pytest.approx(1 / np.tan(np.radians(10)))
