import numpy as np
import pytest
import shapely
from shapely import affinity

from sam_recon.methods.segment.party_wall import ModelledPicture, side_of_party_wall


def terrace(turn_deg, colours):
    """Two flat roofs, 6 m and 10 m wide, seen from above at 10 cm a pixel. Also each pixel's metres along them."""
    along, across = np.meshgrid(np.arange(160) / 10 + 0.05, np.arange(80) / 10 + 0.05)
    turn = np.exp(1j * np.radians(turn_deg))
    places = (along + 1j * across) * turn + (187_400 + 319_600j)
    footprint = affinity.translate(affinity.rotate(shapely.box(0, 0, 16, 8), turn_deg, (0, 0)), 187_400, 319_600)
    image = np.array(colours, np.uint8)[(along > 6).astype(int)]
    return ModelledPicture(image, np.dstack([places.real, places.imag]), footprint, 0.1), along


def width_taken(picture, along, preference):
    here, there = picture.plan[20, 20:22].mean(axis=0), picture.plan[70, 150]
    side = side_of_party_wall(picture, picture.on_model, preference, here, there)
    assert (side == side[0]).all(), "It runs across the terrace."
    return along[side].max()


@pytest.mark.parametrize("turn_deg", [0, 37, 200])
def test_a_ragged_answer_on_half_a_roof_gives_the_whole_house(turn_deg):
    picture, along = terrace(turn_deg, [128, 128])
    preference = (along < 6) * (np.random.default_rng(0).random(along.shape) < 0.6) - 0.9
    preference[55:] = -0.9
    assert width_taken(picture, along, preference) == pytest.approx(6, abs=0.15)


def test_a_change_of_colour_places_what_sam_leaves_vague():
    picture, along = terrace(0, [(170, 70, 50), (90, 90, 100)])
    assert width_taken(picture, along, -along) == pytest.approx(6, abs=0.15)


def test_no_wall_fits_between_two_clicks_on_one_spot():
    picture, along = terrace(0, [128, 128])
    assert not side_of_party_wall(picture, picture.on_model, -along, picture.plan[20, 20], picture.plan[22, 22]).any()
