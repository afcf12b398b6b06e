"""Levelling and placing a model, which is handed over turned, scaled and shifted."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sam_recon.formats.poses.workspace import add_tie_points, posed_images, posed_views, sparse_model
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import rotation_from
from sam_recon.geometry.cameras.sparse import SparseModel
from sam_recon.geometry.similarity import Similarity
from sam_recon.methods.sfm.anchoring import agreeing_marks, intersection, on_control, on_gps
from sam_recon.methods.sfm.levelling import scene_vertical
from sam_recon.methods.sfm.placement import placed

CAMERA = Camera("RADIAL", 800, 600, (600.0, 400.0, 300.0, 0.0, 0.0))
SCRAMBLE = Similarity(0.07, Rotation.from_rotvec([2, -1, 0.5]).as_matrix(), np.array([3.0, -2, 1]))
SAME = Similarity(1.0, np.eye(3), np.zeros(3))
ON_THE_MAP = np.array([155_000, 463_000, 20])


def ground(slope_deg=0.0, count=1500):
    """With a third of the points on roofs and trees."""
    rng = np.random.default_rng(0)
    xy = rng.uniform(-80, 80, (count, 2))
    raised = rng.uniform(2, 12, count) * (rng.random(count) < 0.33)
    return np.column_stack([xy, xy[:, 0] * np.tan(np.radians(slope_deg)) + raised + rng.normal(0, 0.05, count)])


def flight(lines=(0,), headings=(0,), elevation_deg=90, swing_deg=0.2):
    rng = np.random.default_rng(1)
    return [
        View(
            f"{line} {y}",
            CAMERA,
            Rotation.from_rotvec(rng.normal(0, swing_deg, 3), degrees=True).as_matrix()
            @ rotation_from(headings[number % len(headings)], elevation_deg),
            np.array([line, y, 60.0]),
        )
        for number, line in enumerate(lines)
        for y in range(-50, 51, 20)
    ]


def vertical_of(views, points, top=(0, -1)):
    return scene_vertical(
        [SCRAMBLE.of_view(own) for own in views], np.array([top] * len(views)), SCRAMBLE.apply(points)
    )


def tilt_deg(up_in_model):
    return np.degrees(np.arccos(min(up_in_model @ SCRAMBLE.rotation[:, 2], 1)))


@pytest.mark.parametrize(
    ("views", "slope_deg"),
    [
        (flight(), 0),
        (flight(elevation_deg=45), 0),
        (flight((-30, 0, 30), (0, 130, 250), 70, swing_deg=20), 0),
        (flight((-30, 30), (0, 90), 60), 15),
    ],
    ids=["one nadir line", "one oblique line", "a kite", "a gimbal over a hillside"],
)
def test_the_vertical_is_found(views, slope_deg):
    assert tilt_deg(vertical_of(views, ground(slope_deg)).up) < 0.5


@pytest.mark.parametrize("portrait", [False, True])
def test_a_facade_is_not_taken_for_the_ground(portrait):
    rng = np.random.default_rng(2)
    wall = rng.uniform([-10, 0, 0], [10, 0.05, 9], (1500, 3))
    pavement = rng.uniform([-10, -6, 0], [10, 0, 0.02], (150, 3))
    turn = Rotation.from_euler("z", -90 * portrait, degrees=True).as_matrix()
    views = [View("", CAMERA, turn @ rotation_from(180, -8), np.array([x, -12.0, 1.7])) for x in range(-8, 9, 2)]
    assert tilt_deg(vertical_of(views, np.vstack([wall, pavement]), (-1, 0) if portrait else (0, -1)).up) < 0.5


@pytest.mark.parametrize("lines", [(0,), (-15, 15)], ids=["one line", "two lines"])
@pytest.mark.parametrize("height_error_m", [15, np.nan], ids=["poor heights", "no heights"])
def test_gps_gives_place_and_scale_and_the_scene_gives_the_tilt(lines, height_error_m):
    views, rng = flight(lines), np.random.default_rng(3)
    centres = np.array([view.centre for view in views])
    gps = centres + ON_THE_MAP + rng.normal(0, 1, centres.shape) * [1, 1, height_error_m]
    gps[2, 0] += 400
    fit = placed(SCRAMBLE.apply(centres), gps, vertical_of(views, ground()), 0.02, is_gps=True)
    assert np.flatnonzero(~fit.used).tolist() == [2] and fit.tilt_doubt_deg > 10
    assert tilt_deg(fit.similarity.rotation[2]) < 0.7
    assert np.abs(fit.similarity.apply(SCRAMBLE.apply(centres)) - centres - ON_THE_MAP)[:, :2].max() < 2


def test_good_control_overrules_sloping_ground_and_a_mistyped_point_is_found():
    points = ground(6)
    control = points[:8] + ON_THE_MAP + np.random.default_rng(4).normal(0, 0.01, (8, 3))
    control[5, 2] += 1
    vertical = vertical_of(flight(swing_deg=20), points)
    fit = placed(SCRAMBLE.apply(points[:8]), control, vertical, 0.02, is_gps=False)
    assert tilt_deg(vertical.up) > 4 and np.flatnonzero(~fit.used).tolist() == [5]
    assert np.abs(fit.similarity.apply(SCRAMBLE.apply(points)) - points - ON_THE_MAP).max() < 0.06


def test_positions_at_one_place_give_no_placement():
    assert placed(ground()[:5], np.ones((5, 3)), vertical_of(flight(), ground()), 0.02, is_gps=True) is None


def test_a_stray_mark_is_told_from_the_rest():
    views, point = flight()[1:5], np.array([[5.0, 3, 2]])
    marks = [view.project(point)[0] for view in views]
    assert intersection(views, marks) == pytest.approx(point[0])
    marks[0] = marks[0] + [25, 0]
    assert agreeing_marks(views, marks).tolist() == [False, True, True, True]
    assert not agreeing_marks(views[:2], marks[:2]).any() and not agreeing_marks(views[:1], marks[:1]).any()


@pytest.fixture
def bent():
    """A block of noisy observations, whose poses and points lie on a dome of a metre."""
    views, points, rng = flight((-30, 0, 30)), ground(count=300), np.random.default_rng(5)
    points = points[np.sum([view.sees(points) for view in views], axis=0) >= 3]
    seen = [np.flatnonzero(view.sees(points)) for view in views]
    pixels = [view.project(points[own]) + rng.normal(0, 0.3, (len(own), 2)) for view, own in zip(views, seen)]

    def domed(at):
        return at + np.outer(1 - (at[:, :2] ** 2).sum(axis=1) / 70**2, [0, 0, 1])

    model = posed_images([View(v.name, CAMERA, v.rotation, domed(v.centre[None])[0]) for v in views], pixels)
    add_tie_points(model, SparseModel(views, domed(points), seen, pixels))
    return model, views, points


def camera_miss_m(model, views):
    return max(np.linalg.norm(found.centre - view.centre) for found, view in zip(posed_views(model), views))


def test_anchoring_takes_a_bend_out(bent):
    model, views, points = bent
    assert camera_miss_m(model, views) > 0.9
    exact = {number: view.centre for number, view in enumerate(views, 1)}
    assert camera_miss_m(on_gps(model, SAME, exact, np.full(3, 0.02)), views) < 0.1
    control = [
        (at[0], {number: view.project(at)[0] for number, view in enumerate(views, 1) if view.sees(at)[0]})
        for at in points[:12, None]
    ]
    anchored = on_control(model, SAME, control)
    misses = [np.abs(sparse_model(own).points - points)[:, 2].mean() for own in (model, anchored)]
    assert misses[1] < 0.1 < 0.4 < misses[0]
    wrong = [(at + np.random.default_rng(n).normal(0, 5, 3), marks) for n, (at, marks) in enumerate(control)]
    assert on_control(anchored, SAME, wrong) is anchored
