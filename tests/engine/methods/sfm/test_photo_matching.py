import cv2
import numpy as np
import pytest

from sam_recon.methods.sfm.photo_features import photo_features
from sam_recon.methods.sfm.photo_matching import mutual_matches
from sam_recon.methods.sfm.photo_pairs import gps_pairs, lookalike_pairs, sequence_pairs


def features_of(image, side_px):
    def read(reduction):
        return cv2.resize(image, None, fx=1 / reduction, fy=1 / reduction, interpolation=cv2.INTER_AREA)

    return photo_features(read, image.shape[1::-1], side_px, 300)


def test_features_of_a_reduced_photo_lie_at_their_place_in_the_frame():
    noise = np.random.default_rng(0).integers(0, 256, (30, 40, 3), np.uint8)
    patch, frame = cv2.resize(noise, (400, 300), interpolation=cv2.INTER_CUBIC), np.full((960, 1280, 3), 128, np.uint8)
    frame[203:503, 501:901] = patch
    whole, reduced = features_of(patch, 400), features_of(frame, 180)
    ours, theirs = mutual_matches(whole.descriptors, reduced.descriptors).T
    assert 2 < reduced.pixel_size < 2.6 and len(ours) > 80
    assert np.median(reduced.pixels[theirs] - whole.pixels[ours], axis=0) == pytest.approx([501, 203], abs=0.15)
    assert not len(features_of(frame[:200], 180))


def test_pairs_follow_sequence_place_and_likeness():
    xy = np.array([[0, 0], [100, 0], [np.nan, np.nan], [101, 0], [1, 0]])
    assert gps_pairs(xy, 1) == {(0, 4), (1, 3)}
    assert (0, 3) in sequence_pairs(5) and (0, 4) not in sequence_pairs(5)
    assert lookalike_pairs(xy, lambda pairs: [50 * (pair == (2, 4)) for pair in pairs]) == {(2, 4)}
