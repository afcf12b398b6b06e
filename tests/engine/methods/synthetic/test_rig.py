from collections import Counter

import numpy as np
import pytest

from sam_recon.methods.synthetic import as_delivered, build_scene, demo_scene, head_of, oblique_views, tower


def test_four_heads_look_down_at_45_degrees_with_useful_baselines():
    scene = demo_scene()
    views = oblique_views(scene)
    assert Counter(map(head_of, views)) == {"Back": 5, "Fwd": 5, "Left": 5, "Right": 5}
    axes = np.array([view.axis for view in views])
    assert np.degrees(np.arcsin(-axes[:, 2])) == pytest.approx(45, abs=7)
    assert np.linalg.norm(axes[:, :2].mean(axis=0)) < 0.02
    nearest_deg = np.degrees(np.arccos(np.sort(axes @ axes.T)[:, -2]))
    assert ((nearest_deg > 4) & (nearest_deg < 8)).all()
    assert [view.gsd_m(scene.origin) for view in views] == pytest.approx([0.065] * 20, rel=0.02)


def test_frames_grow_to_hold_a_large_scene():
    scene = build_scene([tower(-40, 0, 70), tower(40, 10)])
    assert all(view.sees(scene.corners).all() for view in oblique_views(scene))


def test_the_delivered_orientation_is_half_a_pixel_off():
    scene = demo_scene()
    rng, point = np.random.default_rng(0), scene.origin[None]
    errors = [as_delivered(view, rng).project(point) - view.project(point) for view in oblique_views(scene) * 10]
    assert np.sqrt(np.square(errors).sum(axis=2).mean()) == pytest.approx(0.5, abs=0.06)


def test_more_photos_than_stations_are_refused():
    with pytest.raises(ValueError, match="per_head"):
        oblique_views(demo_scene(), per_head=50)
