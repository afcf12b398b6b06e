from dataclasses import replace

import numpy as np
import shapely

from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.methods.render import contact_sheet, picture
from sam_recon.methods.render.shading import BACKGROUND

SIZE = (120, 90)


def block(east=0, colour=None):
    mesh = surface_of(prism(shapely.box(east, 0, east + 8, 8), 0, 8))
    return mesh if colour is None else replace(mesh, colours=np.full((8, 3), colour, np.uint8))


def test_the_model_fills_the_frame_without_touching_it():
    image = picture([block()], 215, size=SIZE)
    rows, columns = np.nonzero((image != BACKGROUND).any(axis=2))
    assert image.shape == (90, 120, 3)
    assert 0 < rows.min() < 6 and 83 < rows.max() < 89
    assert columns.min() > 0 and columns.max() < 119


def test_the_roof_and_two_walls_differ_in_brightness():
    grey = picture([block()], 225, size=SIZE, coloured=False).mean(axis=2)
    assert np.diff(np.sort([grey[18, 60], grey[55, 45], grey[55, 75]])).min() > 10


def test_east_is_on_the_right_when_seen_from_the_south():
    image = picture([block(0, (200, 0, 0)), block(10, (0, 0, 200))], 180, size=SIZE)
    assert image[50, 30].argmax() == 0
    assert image[50, 90].argmax() == 2


def test_clay_ignores_colours():
    painted = picture([block(colour=(200, 0, 0))], 30, size=SIZE, coloured=False)
    np.testing.assert_array_equal(painted, picture([block()], 30, size=SIZE, coloured=False))


def test_a_mesh_without_colours_is_drawn_in_clay():
    clay = picture([block()], 30, size=SIZE, coloured=False)
    np.testing.assert_array_equal(picture([block()], 30, size=SIZE), clay)


def test_map_coordinates_give_the_same_picture():
    far = picture([block().moved(np.array([155000, 463000, 70]))], 30, size=SIZE)
    assert np.abs(far.astype(int) - picture([block()], 30, size=SIZE)).mean() < 0.1


def test_nothing_gives_an_empty_picture():
    assert (picture([], 0, size=SIZE) == BACKGROUND).all()


def test_a_contact_sheet_has_colour_above_and_clay_below():
    sheet = contact_sheet([block(colour=(0, 200, 0))])
    height, width = sheet.shape[:2]
    for column in (width // 4, 3 * width // 4):
        assert sheet[height // 4, column].argmax() == 1
        assert sheet[3 * height // 4, column].argmax() == 0
