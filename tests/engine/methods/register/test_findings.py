"""On maps that are drawn cell by cell, in four tiles that meet at the origin."""

import numpy as np
import pytest
import shapely
from scipy import ndimage
from shapely import affinity, box

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.polygons import iou
from sam_recon.geometry.terrain.mapped import MapWindow
from sam_recon.geometry.terrain.tiling import Tiling, Window
from sam_recon.methods.register import Land, best_photo, compared, shared_shift
from sam_recon.spec.area.register import RegisterOptions
from sam_recon.stages.area.check_register import straightened

GREY, GREEN, BROWN = (120, 120, 120), (60, 120, 50), (110, 90, 70)
HOUSE = box(-5, -4, 5, 4)
ALL = Window(-400, -400, 800, 800)


class Drawing:
    tiling, tiles = Tiling(0.2, 160), frozenset([(-1, -1), (-1, 0), (0, -1), (0, 0)])

    def __init__(self):
        self.patch = self.tiling.patch(ALL)
        self.terrain = np.tile(np.linspace(50, 58, ALL.width, dtype=np.float32), (ALL.height, 1))
        self.surface, self.clearance = self.terrain.copy(), self.terrain + 0.1
        self.colours = np.full((*self.patch.shape, 3), GREEN, np.uint8)

    def put(self, shape, height_m, closed=True, colour=GREY, rough_m=0.0):
        cells = self.patch.covered_by(shape)
        bumps = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=cells.shape), 1.5) if rough_m else cells
        self.surface[cells] = self.terrain[cells].mean() + height_m + rough_m * bumps[cells] / bumps.std()
        self.colours[cells] = colour
        if closed:
            self.clearance[cells] = self.surface[cells]
        return self

    def house(self, walls=HOUSE, eaves_m=0.8, **more):
        return self.put(walls.buffer(eaves_m, join_style="mitre"), 6, False, **more).put(walls, 6, **more)

    def hide(self, shape):
        self.surface[self.patch.covered_by(shape)] = self.clearance[self.patch.covered_by(shape)] = np.nan
        return self

    def read(self, window, step=1):
        rasters = (self.surface, self.terrain, self.clearance, self.colours)
        return MapWindow(self.tiling.patch(window), *(raster[ALL.shared_with(window)] for raster in rasters))

    def check(self, *footprints, unchecked=(), **options):
        land, named = Land(self), {str(number): shape for number, shape in enumerate(footprints)}
        self.shift = shared_shift([*footprints, *unchecked], land)
        return compared(named, unchecked, self.shift, land, straightened, RegisterOptions(**options))


def kinds(findings):
    return [finding.kind for finding in findings]


def test_eaves_a_porch_trees_a_hedge_vehicles_and_a_heap_are_no_findings():
    drawing = Drawing().house(eaves_m=1.5).put(box(-3, -9, 3, -5.5), 3, closed=False)
    drawing.put(shapely.Point(10, 0).buffer(4), 8, colour=GREEN, rough_m=0.4)
    drawing.put(shapely.Point(-15, 15).buffer(5), 9, colour=BROWN, rough_m=0.4)  # without leaves
    drawing.put(box(-25, -20, 0, -18.6), 2.6, colour=GREEN).put(box(10, -20, 17, -17.6), 2.8)
    drawing.put(box(-22, -8, -12, -3), 1.5)  # a row of cars
    for radius in np.arange(8, 0, -0.2):
        drawing.put(shapely.Point(18, 18).buffer(radius), 0.6 * (8 - radius))
    assert kinds(drawing.check(HOUSE)) == ["same"]


def test_a_register_that_follows_the_roofs_and_holds_a_canopy_is_right_too():
    canopy = box(10, -5, 20, 5)
    found = Drawing().house(eaves_m=1.2).put(canopy, 4, closed=False).check(HOUSE.buffer(1.2, join_style=2), canopy)
    assert kinds(found) == ["same", "same"]


@pytest.mark.parametrize("colour", [GREY, GREEN])
def test_a_new_house_on_the_seams_of_four_tiles_is_outlined_at_its_walls(colour):
    walls = affinity.rotate(HOUSE, 25)
    (new,) = Drawing().house(walls, colour=colour).check()
    assert new.kind == "new"
    assert iou(new.outline, walls) > 0.92
    assert shapely.get_num_coordinates(new.outline) == 5
    assert new.roof_z == pytest.approx(60, abs=0.1)


def test_an_extension_goes_to_the_house_of_the_row_that_it_is_built_against():
    row, extension = [box(x, -4, x + 6, 4) for x in (-9, -3, 3)], box(-2, 4, 2.6, 8)
    drawing = Drawing().put(extension, 3).house(shapely.union_all(row), 0.4)
    found = drawing.check(*row)
    assert kinds(found) == ["same", "larger", "same"]
    assert found[1].area_m2("added") == pytest.approx(extension.area, rel=0.15)
    assert found[1].outline.geom_type == "Polygon"
    assert iou(found[1].outline, row[1].union(extension)) > 0.95
    assert kinds(drawing.check(*row, smallest_area=25)) == ["same"] * 3
    assert kinds(drawing.check(row[0], unchecked=row[1:])) == ["same"]
    assert kinds(drawing.check(*row[1:])) == ["larger", "same", "new"]


def test_extensions_side_by_side_go_to_their_own_houses_and_a_house_that_fills_a_gap_is_new():
    row = [box(x, -4, x + 6, 4) for x in (-9, -3, 3)]
    found = Drawing().put(box(-9, 4, 9, 7), 3).house(shapely.union_all(row), 0).check(*row)
    assert kinds(found) == ["larger"] * 3
    assert [finding.area_m2("added") for finding in found] == pytest.approx([18] * 3, rel=0.15)
    assert kinds(Drawing().house(shapely.union_all(row)).check(row[0], row[2])) == ["same", "same", "new"]


def test_a_vanished_garage_is_lost_up_to_the_wall_although_a_car_stands_there():
    garage = box(5, -3, 9, 3)
    (finding,) = Drawing().house().put(box(6.5, -2, 8.2, 2), 1.4).check(HOUSE.union(garage))
    assert finding.kind == "smaller"
    assert finding.area_m2("removed") == pytest.approx(garage.area, rel=0.1)
    assert iou(finding.outline, HOUSE) > 0.95


def test_what_is_hidden_is_unseen_and_only_what_is_seen_to_be_empty_is_gone():
    under_trees, in_no_photo, empty, elsewhere = (affinity.translate(HOUSE, x) for x in (-22, 0, 22, 500))
    drawing = Drawing().put(under_trees.buffer(3), 12, colour=GREEN, rough_m=0.5).hide(in_no_photo.buffer(1))
    assert kinds(drawing.check(under_trees, in_no_photo, empty, elsewhere)) == ["unseen", "unseen", "gone", "unseen"]


def test_a_rough_roof_that_ends_at_its_footprint_is_no_tree():
    assert kinds(Drawing().put(HOUSE, 12, rough_m=0.5).check(HOUSE)) == ["same"]


def test_a_roof_that_was_taken_for_the_terrain_is_not_gone():
    drawing = Drawing().put(hall := box(-20, -15, 20, 15), 7)
    drawing.terrain = drawing.surface
    assert kinds(drawing.check(hall)) == ["same"]


def test_a_shift_that_all_share_is_told_once_and_one_footprint_s_own_is_a_finding():
    houses = [affinity.translate(affinity.rotate(HOUSE, 2 * x + y), x, y) for x in (-15, 15) for y in (-14, 14)]
    drawing = Drawing()
    for walls in houses:
        drawing.house(walls)
    register = [affinity.translate(walls, 2.5, -1.6) for walls in houses]
    register[3] = affinity.translate(register[3], 0.9, 0.9)
    found = drawing.check(*register)
    assert drawing.shift == pytest.approx((-2.5, 1.6), abs=0.15)
    assert kinds(found) == ["same", "same", "same", "shifted"]
    assert found[3].shift == pytest.approx((-0.9, -0.9), abs=0.2)
    assert min(iou(finding.outline, walls) for finding, walls in zip(found, houses)) > 0.93


def test_the_best_photo_looks_at_the_side_that_changed():
    drawing = Drawing().put(box(5, -2, 9, 2), 2.6).house(eaves_m=0)
    (finding,) = drawing.check(HOUSE)
    camera = Camera.pinhole(1000, 1000, 5000, 500, 500)
    views = [View(str(az), camera, rotation_from(az, 35), [0, 0, 54] + 400 * direction(az, 35)) for az in (270, 90)]
    eastern = max(views, key=lambda view: view.centre[0])
    assert best_photo(finding, views, Land(drawing)) == eastern.name
