from dataclasses import replace

import numpy as np
import pytest
import shapely

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.crop import Crop
from sam_recon.geometry.volume import Volume
from sam_recon.methods.segment.canvas import Canvas, whole
from sam_recon.methods.segment.expectation import Expectation
from sam_recon.methods.segment.masking import judged_mask, selected_mask
from sam_recon.methods.segment.parts import Parts
from sam_recon.methods.segment.prompts import prompt_for
from sam_recon.spec.building.masks import SegmentOptions

# Straight down at 5 cm a pixel: the footprint covers columns 100 to 200 and rows 300 to 380.
VIEW = View("a", Camera.pinhole(300, 400, 2000, 0, 0), np.diag([1.0, -1, -1]), np.array([0, 0, 100.0]))
VOLUME = Volume(shapely.box(5, -19, 10, -15), 0, 0.01)
SAM = SegmentOptions(mask_mode="sam")


def block(left, top, right, bottom):
    mask = np.zeros((400, 300), bool)
    mask[top:bottom, left:right] = True
    return mask


HOUSE = block(100, 300, 200, 380)
EXPECTED = Expectation(VIEW, HOUSE, np.ones_like(HOUSE), np.empty((0, 2)), 0.05)


def at(mask, pixels):
    return mask[pixels[:, 1].astype(int), pixels[:, 0].astype(int)]


def logits(mask, certainty=6):
    return np.where(mask, certainty, -certainty).astype(np.float32)


def test_points_go_on_the_building_and_around_it_but_not_beyond_the_photo():
    prompt = prompt_for(replace(EXPECTED, covered=block(0, 0, 205, 400)), VOLUME, SAM)
    assert prompt.box.tolist() == [100, 300, 200, 380]
    assert len(prompt.foreground) == len(prompt.background) == 6
    assert at(block(110, 310, 190, 370), prompt.foreground).all()
    assert not at(block(92, 292, 300, 388), prompt.background).any()


def test_tie_points_keep_the_foreground_off_what_may_be_hidden():
    ties = np.array([[110.0, 310], [120, 340], [130, 370], [101, 340], [250, 100]])
    prompt = prompt_for(replace(EXPECTED, ties=ties), VOLUME, SAM)
    assert sorted(prompt.foreground.tolist()) == ties[:3].tolist()


def test_fixed_buffers_widen_the_footprint_and_raise_its_top():
    fixed = replace(SAM, mask_mode="sam-box", fixed_buffers=True)
    assert prompt_for(EXPECTED, VOLUME, fixed).box == pytest.approx([80, 30, 220, 400])
    point = prompt_for(EXPECTED, VOLUME, replace(fixed, mask_mode="sam-point"))
    assert point.box is None and point.foreground[0] == pytest.approx([150, 340], abs=0.1)


def test_a_mask_of_something_else_is_rejected_whatever_its_score():
    found = judged_mask(logits(block(0, 0, 120, 320)), 0.99, EXPECTED, SAM)
    assert found.source == "rejected" and found.score == 0.99 and np.array_equal(found.mask, HOUSE)


def test_a_mask_that_runs_on_over_the_neighbour_stops_near_the_party_wall():
    both = block(100, 300, 290, 380)
    assert 200 <= np.flatnonzero(judged_mask(logits(both), 0.9, EXPECTED, SAM).mask[340]).max() <= 206
    assert np.array_equal(judged_mask(logits(both), 0.9, EXPECTED, replace(SAM, guide_masks=False)).mask, both)


def test_sam_removes_what_stands_in_front_only_when_it_is_sure():
    visible = block(100, 300, 150, 380)
    assert not judged_mask(logits(visible), 0.9, EXPECTED, SAM).mask[340, 175]
    assert judged_mask(logits(visible, 1), 0.9, EXPECTED, SAM).mask[340, 175]


def test_parts_on_the_building_are_joined_and_the_rest_left_out():
    roof, wall, lawn = block(100, 300, 200, 360), block(100, 360, 200, 380), block(0, 0, 300, 305)
    parts = Parts(whole(VIEW), np.array([roof, wall, lawn]), np.array([0.9, 0.5, 1]), np.ones(3))
    found = selected_mask(parts, EXPECTED, replace(SAM, guide_masks=False))
    assert np.array_equal(found.mask, HOUSE) and found.score == pytest.approx(0.8)
    assert selected_mask(replace(parts, masks=parts.masks[2:]), EXPECTED, SAM).source == "rejected"


def test_a_small_part_is_labelled_over_the_large_one_that_holds_it():
    parts = Parts(whole(VIEW), np.array([block(110, 310, 120, 320), block(0, 0, 150, 400)]), np.ones(2), np.ones(2))
    assert parts.labels(HOUSE)[315, [50, 115, 130, 170]].tolist() == [0, 2, 3, 1]


def test_another_cut_of_the_photo_lines_up_with_the_crop():
    turn = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])
    other = View("b", Camera.pinhole(250, 200, 1000, 220, 10), turn @ VIEW.rotation, VIEW.centre)
    canvas = Canvas.beside(VIEW, Crop(other, np.ones((200, 250), np.uint8)))
    assert canvas.place(VIEW.project(VOLUME.corners)) == pytest.approx(other.project(VOLUME.corners))
    drawn = np.zeros((200, 250), np.float32)
    drawn[60:110, 30:70] = 1
    assert EXPECTED.agreement(canvas.onto_crop(drawn, HOUSE.shape, 0) > 0.5) == 1
    assert canvas.shows(HOUSE) and not replace(canvas, image=canvas.image[:80]).shows(HOUSE)
