"""The numba kernels against plain numpy."""

import numba
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter, map_coordinates

from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.methods.dense import cost, lanes
from sam_recon.methods.dense.aggregation import _aggregate
from sam_recon.methods.dense.depth_map import DepthMap
from sam_recon.methods.dense.patchmatch import upsample
from sam_recon.methods.dense.plane_polish import _best_plane
from sam_recon.methods.dense.pyramid import _pack
from sam_recon.methods.dense.rig import intrinsics
from sam_recon.methods.dense.segment_prior import _best_trial, _mark_flat
from sam_recon.methods.dense.sources import kernel_matrix, pair_geometry, to_normal

f32 = np.float32
SIZE = 90
CAMERA = Camera.pinhole(SIZE, SIZE, 5000, 44, 47)
PLANE = np.array([0.0, -0.6, 0.8, 0.3])


def looking_down(phi_deg):
    rotation = rotation_from_opk(20, phi_deg, 10)
    return View("v", CAMERA, rotation, -300 * rotation[2])


VIEWS = [looking_down(0), looking_down(12)]


def photo_of_the_plane(view):
    texture = gaussian_filter(np.random.default_rng(0).normal(size=(200, 200)), 2) * 300 + 128
    rays = view.rays(np.argwhere(np.ones((SIZE, SIZE)))[:, ::-1] + 0.5)
    points = view.centre + rays * ((PLANE[3] - PLANE[:3] @ view.centre) / (rays @ PLANE[:3]))[:, None]
    return map_coordinates(texture, points[:, :2].T * 16 + 100).reshape(SIZE, SIZE).clip(0, 255).astype(np.uint8)


def packed(*images):
    words = np.empty((len(images), images[0].size), np.uint32)
    for image, own in zip(images, words):
        _pack(image, own)
    return words.ravel()


def plane_at(view, plane, x, y):
    q = DepthMap(0, view, None, None, None).coefficients(plane[None])[0]
    return f32(q @ [x, y, 1]), f32(q[0]), f32(q[1])


@numba.njit
def weighted_samples(words, width, height, x, y, weights):
    return lanes.total(lanes.sample(words, 0, width, height, lanes.load(x), lanes.load(y)) * lanes.load(weights))


@numba.njit
def kernel_cost(stereo, x, y, plane):
    weights, pattern, _ = cost.reference_window(stereo, x, y)
    return cost.view_cost(stereo, 0, x, y, plane, weights, pattern)


def numpy_cost(images, x, y, plane):
    pixels = cost.WINDOW.T + np.array([x, y])
    rays = VIEWS[0].rays(pixels + 0.5)
    points = VIEWS[0].centre + rays * ((plane[3] - plane[:3] @ VIEWS[0].centre) / (rays @ plane[:3]))[:, None]
    places = (pixels, VIEWS[1].project(points) - 0.5)
    ours, theirs = (map_coordinates(image.astype(float), at.T[::-1], order=1) for image, at in zip(images, places))
    spread = np.cov(ours, theirs, aweights=1 / (1 + ((ours - images[0][y, x]) / 10) ** 2), ddof=0)
    return min(1 - spread[0, 1] / np.sqrt((spread[0, 0] + 0.02) * (spread[1, 1] + 0.02)), cost.UNSEEN)


def stereo(images, known=None):
    pairs = pair_geometry(*VIEWS, np.zeros(3), consult=known is not None, adaptive=True)[None]
    frames = np.array([[0, SIZE, SIZE], [SIZE**2, SIZE, SIZE]])
    known = np.zeros((1, 4), f32) if known is None else known
    return cost.Stereo(packed(*images), known, frames, pairs, cost.WINDOW, to_normal(VIEWS[0]))


def test_samples_are_bilinear_and_stay_inside_the_image():
    rng = np.random.default_rng(0)
    image = rng.integers(0, 256, (20, 30), np.uint8)
    x, y = rng.uniform(-5, 35, (2, lanes.COUNT)).astype(f32)
    x[:3] = np.nan, np.inf, -1e30
    expected = map_coordinates(image.astype(float), [y.clip(0, 19), np.nan_to_num(x).clip(0, 29)], order=1)
    found = [weighted_samples(packed(image), 30, 20, x, y, one) for one in np.eye(lanes.COUNT, dtype=f32)]
    assert found == pytest.approx(expected, abs=1e-3)


def test_the_cost_is_one_minus_the_weighted_correlation():
    images, rng = [photo_of_the_plane(view) for view in VIEWS], np.random.default_rng(1)
    pair = stereo(images)
    assert kernel_cost(pair, f32(45), f32(45), plane_at(VIEWS[0], PLANE, 45, 45)) < 0.02
    for x, y in rng.integers(30, 60, (30, 2)):
        plane = PLANE + rng.normal(0, 0.1, 4)
        found = kernel_cost(pair, f32(x), f32(y), plane_at(VIEWS[0], plane, x, y))
        assert found == pytest.approx(numpy_cost(images, x, y, plane), abs=2e-3)


@pytest.mark.parametrize(("change", "charge"), [((0, 0, 0, 0), 0), ((0, 0, 0, 1), 0.2), ((0, 1.2, 0, 0), 0.2)])
def test_a_depth_map_that_disagrees_in_depth_or_normal_adds_to_the_cost(change, charge):
    images, theirs = [photo_of_the_plane(view) for view in VIEWS], PLANE + change
    columns, rows = np.meshgrid(np.arange(SIZE), np.arange(SIZE))
    q = DepthMap(0, VIEWS[1], None, None, None).coefficients(PLANE + np.array([[0, 0, 0, change[3]]]))[0]
    known = np.zeros((2, SIZE, SIZE, 4), f32)
    known[1, ..., 0], known[1, ..., 1:] = q[0] * columns + q[1] * rows + q[2], theirs[:3]
    at = (f32(45), f32(45), plane_at(VIEWS[0], PLANE, 45, 45))
    added = kernel_cost(stereo(images, known.reshape(-1, 4)), *at) - kernel_cost(stereo(images), *at)
    assert added == pytest.approx(charge, abs=0.04)


def test_upsampled_planes_lie_on_the_same_surface():
    view = VIEWS[0]
    half = View("h", Camera.pinhole(45, 45, 2500, 22, 23.5), view.rotation, view.centre)
    coarse = np.array([[[*plane_at(half, PLANE, x, y), 0] for x in range(45)] for y in range(45)], f32)
    fine = DepthMap(0, view, np.empty((SIZE, SIZE, 4), f32), None, None)
    upsample(coarse, fine.planes)
    rows, columns = np.nonzero(np.ones((SIZE, SIZE)))
    assert fine.points(rows, columns) @ PLANE[:3] == pytest.approx(PLANE[3], abs=1e-3)
    assert fine.normals(rows, columns) == pytest.approx(np.tile(PLANE[:3], (SIZE**2, 1)), abs=1e-3)
    assert kernel_matrix(view)[0, 2] == 43.5


@pytest.mark.parametrize(("switch", "choice"), [(0.0, 2), (1.0, 0)])
def test_aggregation_overrules_a_lone_pixel_that_slightly_prefers_its_own_match(switch, choice):
    candidates = np.zeros((5, 5, 3, 4), f32)
    candidates[:, :, 0], candidates[:, :, 2] = (0.01, 0, 0, 0.3), (0.02, 0, 0, 0.6)
    candidates[2, 2, :, 3] = 0.45, 0, 0.37
    totals = np.zeros((5, 5, 3), f32)
    _aggregate(candidates, np.ones((5, 5), bool), totals, 1, f32(1000), f32(switch))
    assert totals[0, 0, [0, 2]] == pytest.approx([15 * 0.3, 15 * 0.6 + 0.66], rel=1e-5)
    assert totals[2, 2].argmin() == choice and totals[4, 4].argmin() == 0


def test_a_neighbourhood_is_flat_when_its_least_variance_is_small():
    rng, view = np.random.default_rng(2), VIEWS[0]
    planes = np.array([[[*plane_at(view, PLANE, x, y), 0] for x in range(SIZE)] for y in range(SIZE)], f32)
    planes[..., 0] *= 1 + rng.normal(0, 1e-4, (SIZE, SIZE))
    pixels, flat = rng.integers(2, SIZE - 2, (300, 2)), np.empty(300, bool)
    _mark_flat(planes, intrinsics(view), pixels, flat)
    steps = np.mgrid[-2:3:2, -2:3:2].reshape(2, -1)
    around = DepthMap(0, view, planes, None, None).points(pixels[:, :1] + steps[0], pixels[:, 1:] + steps[1])
    variances = np.array([np.linalg.eigvalsh(np.cov(own.T)) for own in around])
    assert 0.2 < flat.mean() < 0.8 and np.mean(flat == (variances[:, 0] < 0.03 * variances.sum(axis=1))) > 0.99


def test_the_best_trial_is_the_plane_that_carries_most_weight():
    rng = np.random.default_rng(3)
    points = np.column_stack([rng.random((60, 2)), np.arange(60) < 40])
    normals, weights = np.tile([0.0, 0, 1], (60, 1)), np.where(np.arange(60) < 40, 1.0, 3.0)
    plane, on = np.zeros(4), np.zeros(60, bool)
    _best_trial(points, normals, weights, np.array([[0, 1, 2], [0, 1, 50], [52, 51, 50]]), 0.01, plane, on)
    assert plane == pytest.approx([0, 0, 1, 0], abs=1e-6) and np.array_equal(on, np.arange(60) >= 40)


def test_many_noisy_windows_together_place_a_plane():
    rng, gsd_m = np.random.default_rng(4), 0.05
    points = np.column_stack([rng.uniform(-3, 3, (800, 2)), np.zeros(800)])
    true_z = 0.06 + 0.01 * points[:, 0]
    costs = 0.05 * np.abs(np.arange(-3, 4) - true_z[:, None] / gsd_m) + rng.normal(0, 0.1, (800, 7))
    plane = _best_plane(np.array([0.0, 0, 1, 0]), points, costs, gsd_m)
    assert np.abs(np.column_stack([points[:, :2], true_z]) @ plane[:3] - plane[3]).mean() < 0.015
