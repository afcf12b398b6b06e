import pytest

from sam_recon.methods.mesh.verdict import review_of

SOUND = {
    "photos_used": 32,
    "gsd_m": 0.05,
    "tied_share": 1.0,
    "reprojection_px": 0.3,
    "pose_correction_px": 0.5,
    "seen_share": 0.9,
    "guessed_share": 0.02,
    "footprint_shift_m": 0.1,
    "open_share": 0.0,
    "unexplained_share": 0.002,
    "seen_through_share": 0.0,
}


def test_a_sound_model_has_no_review_and_neither_has_one_whose_orientation_was_recovered():
    assert review_of(SOUND) == review_of(SOUND | {"pose_correction_px": 10}) == ""


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tied_share": 0.5}, "disagree on their orientation"),
        ({"pose_correction_px": 20, "photos_used": 5}, "20 pixels off"),
        ({"seen_share": 0.3}, "only 30% of it"),
        ({"pose_correction_px": 12, "footprint_shift_m": 0.3}, "12 pixels off"),
        ({"seen_share": 0.7, "guessed_share": 0.2}, "only 70% of it"),
        ({"open_share": 0.8}, "80% of the footprint"),
        ({"unexplained_share": 0.2}, "misses 20%"),
        ({"seen_through_share": 0.1}, "see through 10%"),
    ],
)
def test_each_doubt_is_named(change, words):
    assert words in review_of(SOUND | change)
