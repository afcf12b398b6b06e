from dataclasses import replace

import numpy as np
import pytest

from sam_recon.geometry.cameras.sparse import SparseModel
from sam_recon.geometry.volume import Volume
from sam_recon.methods.sfm import tie_points
from sam_recon.methods.sfm.agreement import corrections_px, residuals_px, tied_crops
from sam_recon.methods.synthetic import as_delivered, build_scene, gabled_house, oblique_views, render_photo
from sam_recon.methods.views.cropping import cut_crop, facing_view
from sam_recon.spec.options import TriangulateOptions


@pytest.fixture(scope="module")
def house():
    """Exact views, crops whose poses are two pixels off, and the volume."""
    scene = build_scene([gabled_house()])
    building, rng = scene.buildings[0], np.random.default_rng(0)
    volume = Volume(building.footprint, building.ground_z, building.roof_z).grown(4, 1, 1)
    origin = volume.centre.round()
    exact, crops = [], []
    for photo in oblique_views(scene, 3, 0.08, (360, 300)):
        crop = cut_crop(photo, render_photo(scene, photo), facing_view(photo, volume))
        exact.append(crop.view.relative_to(origin))
        crops.append(replace(crop, view=as_delivered(exact[-1], rng, 2.0)))
    return exact, crops, volume.moved(-origin)


def error_px(views, exact, point):
    return np.mean([np.linalg.norm(a.project(point[None]) - b.project(point[None])) for a, b in zip(views, exact)])


def test_refinement_makes_the_crops_agree_and_leaves_the_model_in_place(house):
    exact, crops, volume = house
    model = tie_points(crops, volume, TriangulateOptions())
    residuals = [view.project(model.points[seen]) - at for view, seen, at in zip(model.views, model.seen, model.pixels)]
    assert len(model.points) > 300 and np.linalg.norm(np.concatenate(residuals), axis=1).mean() < 0.45
    delivered = [crop.view for crop in crops]
    assert error_px(model.views, exact, volume.centre) < 0.7 * error_px(delivered, exact, volume.centre)
    assert max(np.linalg.norm(new.centre - old.centre) for new, old in zip(model.views, delivered)) < 0.5


def test_without_refinement_the_delivered_poses_stand(house):
    _, crops, volume = house
    model = tie_points(crops, volume, TriangulateOptions(refine_poses=False))
    assert len(model.points) > 100
    assert error_px(model.views, [crop.view for crop in crops], volume.centre) < 1e-6


def disturbed(house, error_px):
    exact, crops, _ = house
    rng = np.random.default_rng(1)
    return [replace(crop, view=as_delivered(view, rng, error_px)) for crop, view in zip(crops, exact)]


def disagreement_px(views, exact, volume):
    """The worst miss of the volume's corners, each intersected from where the exact views show it."""
    pixels = [view.project(volume.corners) for view in exact]
    rays = np.array([view.rays(own) for view, own in zip(views, pixels)])
    rays /= np.linalg.norm(rays, axis=2, keepdims=True)
    across = np.eye(3) - rays[..., None] * rays[..., None, :]
    sums = np.einsum("vpij,vj->pi", across, np.array([view.centre for view in views]))
    points = np.linalg.solve(across.sum(axis=0), sums[..., None])[..., 0]
    return max(np.linalg.norm(view.project(points) - own, axis=1).max() for view, own in zip(views, pixels))


@pytest.mark.parametrize("off_px", [3, 10, 20])
def test_an_orientation_beyond_the_tolerance_is_recovered_around_its_mean(house, off_px):
    exact, _, volume = house
    crops = disturbed(house, off_px)
    model, delivered = tie_points(crops, volume, TriangulateOptions()), [crop.view for crop in crops]
    assert disagreement_px(delivered, exact, volume) > off_px
    assert disagreement_px(model.views, exact, volume) < 0.4
    assert tied_crops(model, delivered, volume.centre).all()
    assert np.median(corrections_px(model.views, delivered, volume.centre)) == pytest.approx(0.75 * off_px, rel=0.4)
    assert error_px(model.views, exact, volume.centre) < 0.4 * off_px


def test_one_crop_that_is_far_off_does_not_drag_the_others(house):
    exact, _, volume = house
    crops = [*disturbed(house, 50)[:1], *disturbed(house, 0.5)[1:]]
    model = tie_points(crops, volume, TriangulateOptions())
    assert error_px([crops[0].view], exact, volume.centre) > 20
    assert error_px(model.views, exact, volume.centre) < 0.4


def test_a_crop_of_something_else_keeps_its_pose_and_is_not_tied(house):
    _, crops, volume = house
    crops = [replace(crops[0], image=crops[0].image[::-1].copy()), *crops[1:]]
    model, delivered = tie_points(crops, volume, TriangulateOptions()), [crop.view for crop in crops]
    assert tied_crops(model, delivered, volume.centre).tolist() == [False] + [True] * 11
    assert corrections_px(model.views, delivered, volume.centre)[0] < 1


def test_blank_crops_give_no_points(house):
    _, crops, volume = house
    model = tie_points(
        [replace(crop, image=np.full_like(crop.image, 90)) for crop in crops], volume, TriangulateOptions()
    )
    assert len(model.points) == 0
    assert not tied_crops(model, model.views, volume.centre).any()


@pytest.mark.parametrize(("off_px", "tied"), [(0.5, 12), (10, 7)])
def test_a_separate_group_counts_as_tied_only_on_a_good_orientation(house, off_px, tied):
    exact, _, volume = house
    seen = [np.arange(32) + 32 * (i >= 7) for i in range(12)]
    model = SparseModel(
        exact, volume.samples, seen, [view.project(volume.samples[own]) for view, own in zip(exact, seen)]
    )
    assert np.concatenate(residuals_px(model)).max() < 1e-6
    assert tied_crops(model, [crop.view for crop in disturbed(house, off_px)], volume.centre).sum() == tied


def test_threads_change_nothing(house):
    crops, volume = disturbed(house, 10), house[2]
    alone, shared = (tie_points(crops, volume, TriangulateOptions(), threads) for threads in (1, 3))
    np.testing.assert_array_equal(alone.points, shared.points)
    np.testing.assert_array_equal([view.rotation for view in alone.views], [view.rotation for view in shared.views])
