"""Footprints from masks that are partly wrong."""

import numpy as np
import shapely
from nadir_scene import nadir_scene, with_faults

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.tie_points import TiePoints
from sam_recon.geometry.polygons import iou
from sam_recon.methods.instances import RoofMask, cues_of, masked_buildings
from sam_recon.spec.area.instances import BuildingCues

_BLOCKS = {shapely.box(-6, -6, 6, 6): 34.0, shapely.box(-4, 7, 4, 14): 7.0}


def from_the_south(east_m):
    down_the_slope = np.array([[1, 0, 0], [0, -1, -1], [0, 1, -1]]) / np.array([[1], [2**0.5], [2**0.5]])
    return View(
        f"{east_m}", Camera.pinhole(2000, 2000, 8000, 1000, 1000), down_the_slope, np.array([east_m, -400, 400])
    )


def in_photo(view, outline, z):
    return shapely.Polygon(view.project(np.array([(*xy, z) for xy in outline.exterior.coords])))


def test_a_tower_whose_masks_cover_a_house_does_not_swallow_it():
    rng = np.random.default_rng(0)
    points = np.column_stack([rng.uniform(-40, 40, (12_000, 2)), rng.normal(0, 0.02, 12_000)])
    owner = np.zeros(len(points), int)
    for number, (footprint, top) in enumerate(_BLOCKS.items(), 1):
        inside = shapely.contains_xy(footprint, *points[:, :2].T)
        points[inside, 2] += top
        owner[inside] = number
    views, masks, seen = [from_the_south(east_m) for east_m in (-20, -10, 0, 10, 20, 30)], [], []
    for photo, view in enumerate(views):
        # Half the photos show the tower, with a mask that runs on 10 m to the north. The others show the house.
        number = 1 + photo % 2
        footprint, top = list(_BLOCKS.items())[number - 1]
        masked = footprint | shapely.box(-6, 6, 6, 16) if number == 1 else footprint
        masks.append(RoofMask(photo, in_photo(view, masked, top)))
        seen.append(np.flatnonzero(owner == number))
    ties = TiePoints(points, np.full(points.shape, 120), seen, [v.project(points[s]) for v, s in zip(views, seen)])
    cues = cues_of(points, ties.colours, 0.07, BuildingCues())

    found, _ = masked_buildings(masks, range(len(views)), views, ties, cues, 15)

    assert len(found) == 2
    assert min(iou(own.footprint, true) for own, true in zip(found[::-1], _BLOCKS)) > 0.7


def test_a_piece_of_roof_that_two_photos_part_from_the_rest_joins_it():
    made = nadir_scene(6, attached=False)
    cues = cues_of(made.ties.points, made.ties.colours, made.views[0].gsd_m(made.scene.origin), BuildingCues())
    found, _ = masked_buildings(with_faults(made, 0.2, 6), range(len(made.views)), made.views, made.ties, cues, 15)
    assert len(found) == len(made.scene.buildings)
