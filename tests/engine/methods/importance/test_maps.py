import numpy as np
import pytest

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.crop import Crop
from sam_recon.methods.importance import importance_map, kept_pixels, thresholded_image
from sam_recon.methods.importance.edges import canny_edges, nearness
from sam_recon.spec.building.importance import ImportanceOptions
from sam_recon.spec.errors import InputError

VIEW = View("a", Camera.pinhole(200, 100, 1000, 100, 50), np.eye(3), np.zeros(3))
MASK = np.zeros((100, 200), bool)
MASK[10:90, 20:180] = True
PARTS = MASK * np.where(np.arange(200) < 140, 2, 3)


def wall(contrast=150):
    """One edge, at column 60."""
    return Crop(VIEW, np.tile(np.where(np.arange(200) < 60, 50, 50 + contrast).astype(np.uint8), (100, 1)))


def rated(measure, **options):
    return importance_map(wall(), MASK, PARTS, ImportanceOptions(importance=measure, **options))


def test_importance_falls_off_with_the_euclidean_distance():
    edges = np.zeros((50, 50), bool)
    edges[0, 0] = True
    assert nearness(edges, 0.01)[30, 40] == pytest.approx(np.exp(-0.5))


@pytest.mark.parametrize("measure", ["canny", "sam-entropy", "sam-edges", "blend"])
def test_a_map_spans_0_to_1_on_the_building_and_is_0_beside_it(measure):
    values = rated(measure)
    assert (values[MASK].min(), values[MASK].max()) == (0, 1) and not values[~MASK].any()


def test_canny_follows_the_photo_and_sam_the_parts():
    assert rated("canny")[50].argmax() in (59, 60)
    for measure in ("sam-entropy", "sam-edges"):
        assert rated(measure)[50, 140] > 0.5 > rated(measure)[50, 60]


def test_a_blend_follows_its_weights():
    assert rated("blend", entropy_weight=0, edges_weight=0) == pytest.approx(rated("canny"))
    mixed = 3 * rated("canny") + rated("sam-edges")
    assert np.corrcoef(rated("blend", canny_weight=3, entropy_weight=0)[MASK], mixed[MASK])[0, 1] > 0.9999


def test_entropy_lifts_a_corner_above_a_straight_outline():
    plain, weighted = rated("sam-edges"), rated("sam-edges", edges_times_entropy=True)
    assert plain[10, 140] == plain[50, 140] and weighted[10, 140] > 1.2 * weighted[50, 140]


def test_thresholds_from_the_image_find_an_edge_that_the_fixed_ones_miss():
    assert canny_edges(wall(150), MASK, (260, 300)).any() and not canny_edges(wall(20), MASK, (260, 300)).any()
    assert canny_edges(wall(20), MASK, None)[50, 58:62].any()


def test_the_border_of_the_photo_is_no_edge():
    crop = wall(0)
    crop.image[:, 100:] = 0
    assert not canny_edges(crop, MASK, None).any()


@pytest.mark.parametrize("contrast", [0, 150])
@pytest.mark.parametrize("share", [0.01, 0.4, 1])
def test_a_share_is_exact_however_many_pixels_tie(share, contrast):
    values = importance_map(wall(contrast), MASK, None, ImportanceOptions(importance="canny"))
    kept = kept_pixels(values, MASK, share)
    assert kept.sum() == round(share * MASK.sum()) and not kept[~MASK].any()
    assert values[kept].min() >= values[MASK & ~kept].max(initial=0)


def test_a_threshold_overrules_the_share():
    values = rated("canny")
    assert np.array_equal(kept_pixels(values, MASK, 0.4, threshold=0), MASK)
    assert np.array_equal(kept_pixels(values, MASK, 0.01, threshold=0.5), values >= 0.5)


def test_a_hidden_building_keeps_nothing():
    nothing = np.zeros_like(MASK)
    values = importance_map(wall(), nothing, None, ImportanceOptions(importance="canny"))
    assert not values.any() and not kept_pixels(values, nothing, 0.4).any()


@pytest.mark.parametrize("shape", [(100, 200), (100, 200, 3)])
def test_a_thresholded_image_is_black_but_for_the_kept_pixels(shape):
    image = thresholded_image(np.full(shape, 9, np.uint8), MASK)
    assert image.dtype == np.uint8 and (image[MASK] == 9).all() and not image[~MASK].any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"canny_low": 400}, "--canny-low"),
        ({"importance": "blend", "canny_weight": 0, "entropy_weight": 0, "edges_weight": 0}, "blend is empty"),
        ({"export_thresholded": True}, "--importance"),
    ],
)
def test_options_that_contradict_each_other_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        ImportanceOptions(**options)
