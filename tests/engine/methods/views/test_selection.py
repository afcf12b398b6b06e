from collections import Counter

import numpy as np
import shapely

from sam_recon.geometry.cameras.camera import Camera, View, convergence_deg
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.geometry.volume import Volume
from sam_recon.methods.views.coverage import Coverage
from sam_recon.methods.views.cropping import facing_view
from sam_recon.methods.views.selection import choose_views

HOUSE = Volume(shapely.box(-5, -5, 5, 5), 0, 8)


def looking(name, azimuth_deg, at=HOUSE):
    angle = np.radians(azimuth_deg)
    centre = 400 * np.array([np.sin(angle), np.cos(angle), 1])
    camera = Camera.pinhole(2000, 2000, 10_000, 1000, 1000)
    return View(name, camera, facing_view(View(name, camera, np.diag([1, -1, -1]), centre), at).rotation, centre)


def test_a_side_with_many_photos_does_not_crowd_out_the_others():
    views = [looking(f"N{i}", i - 20) for i in range(40)]
    views += [looking(f"{side}{i}", azimuth + 8 * i) for side, azimuth in zip("ESW", (80, 170, 260)) for i in range(4)]
    chosen = choose_views(views, HOUSE, 12)
    assert Counter(view.name[0] for view in chosen) == dict.fromkeys("NESW", 3)
    nearest = np.sort(convergence_deg(chosen, HOUSE.centre), axis=1)[:, 1]
    assert (nearest > 3).all() and (nearest < 35).all()


def test_only_photos_that_hold_the_building_are_linked_and_chosen():
    views = [looking("at", 0), looking("past", 0, HOUSE.moved(np.array([150.0, 0, 0])))]
    views.append(View("away", views[0].camera, np.diag([-1, 1, -1]) @ views[0].rotation, views[0].centre))
    boxes = Coverage([Photo(view, "c", None, 0.0) for view in views]).boxes(HOUSE)
    assert [photo.view.name for photo in boxes] == [view.name for view in choose_views(views, HOUSE, 9)] == ["at"]
    pixels = views[0].project(HOUSE.corners)
    assert np.allclose(*boxes.values(), [*pixels.min(axis=0), *pixels.max(axis=0)], atol=0.05)
