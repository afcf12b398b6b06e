import json

import numpy as np
import pytest
import shapely

from sam_recon.formats.images.coco import of_categories, read_coco
from sam_recon.spec.errors import InputError

SQUARE = [2, 1, 6, 1, 6, 4, 2, 4]


@pytest.fixture
def read(tmp_path):
    def written(content, encoding="utf-8"):
        path = tmp_path / "found.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding)
        return read_coco(path)

    return written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_data_set_names_its_pictures_and_categories(read, encoding):
    content = {
        "images": [{"id": 7, "file_name": "a.tif", "width": 8, "height": 6}, {"id": 8, "file_name": "b.tif"}],
        "categories": [{"id": 1, "name": "roof"}],
        "annotations": [{"id": 3, "image_id": 7, "category_id": 1, "segmentation": [SQUARE], "bbox": [2, 1, 4, 3]}],
    }
    first, second = read(content, encoding)
    (roof,) = first.instances
    assert (first.name, first.size, second.instances) == ("a.tif", (8, 6), ())
    assert (roof.id, roof.category, roof.score, roof.box) == ("3", "roof", None, (2, 1, 6, 4))
    assert np.argwhere(roof.mask((8, 6)))[[0, -1]].tolist() == [[1, 2], [3, 5]]
    assert roof.mask((16, 12), first.size).sum() == 48


@pytest.mark.parametrize(
    "segmentation",
    [[SQUARE], SQUARE, np.reshape(SQUARE, (4, 2)).tolist(), {"size": [6, 8], "counts": [13, 3, 3, 3, 3, 3, 3, 3, 14]}],
)
def test_every_spelling_gives_the_same_outline(read, segmentation):
    result = {"image_id": "tile_3", "category_id": 1, "segmentation": segmentation, "score": 0.75}
    for content in ([result], json.dumps(result) + "\n"):
        (image,) = read(content)
        assert (image.name, image.instances[0].score) == ("tile_3", 0.75)
        assert image.instances[0].outline().equals(shapely.box(2, 1, 6, 4))


def test_compressed_run_lengths_agree_with_pycocotools(read):
    reference = pytest.importorskip("pycocotools.mask", reason="needs the sam extra")
    rng = np.random.default_rng(0)
    for density in (0, 0.002, 0.1, 0.5, 0.99, 1):
        mask = np.asfortranarray(rng.random((70, 45)) < density)
        runs = reference.encode(mask.astype(np.uint8))
        (image,) = read([{"image_id": 1, "segmentation": {**runs, "counts": runs["counts"].decode()}}])
        assert np.array_equal(image.instances[0].mask(image.size), mask)
        assert getattr(image.instances[0].outline(), "area", 0) == mask.sum()


def test_a_mask_on_a_picture_larger_than_memory_is_decoded_within_its_bounds(read):
    side = 500_000
    counts = [9 * side + 5, 3, side - 3, 3]
    (image,) = read([{"segmentation": {"size": [side, side], "counts": [*counts, side * side - sum(counts)]}}])
    assert image.instances[0].outline().equals(shapely.box(9, 5, 11, 8))


def test_a_ring_inside_another_is_a_courtyard(read):
    (image,) = read([{"segmentation": [SQUARE, [0, 0, 10, 0, 10, 10, 0, 10]]}])
    assert image.instances[0].outline().area == 88


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"type": "FeatureCollection", "bbox": [0, 0, 1, 1]}, "not a COCO file"),
        ('[{"segmentation": ', "cut short"),
        ([{"segmentation": [SQUARE]}, {"segmentation": [SQUARE[:-1]]}], "annotation 2: .* odd number"),
        ([{"segmentation": {"size": [6, 8], "counts": [1, 2]}}], "do not fill 8 x 6"),
        ([{"segmentation": {"size": [6, 8], "counts": "é"}}], "damaged"),
        ([{"segmentation": {"counts": "0"}}], "lacks 'size'"),
        ([{"keypoints": []}], "neither a segmentation nor a bbox"),
        ({"images": [{"id": 1}], "annotations": [{"image_id": 2, "bbox": [0, 0, 1, 1]}]}, "'2' is not listed"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_categories_are_chosen_by_name_or_else_by_number(read):
    content = {
        "categories": [{"id": 1, "name": "Roof"}, {"id": 2, "name": "3"}, {"id": 3, "name": "pool"}],
        "annotations": [{"id": id, "category_id": id, "segmentation": [SQUARE]} for id in (1, 2, 3)],
    }
    images = read(content)
    for wanted, ids in ((["roof"], ["1"]), (["1", "pool"], ["1", "3"]), (["3"], ["2"])):
        assert [own.id for own in of_categories(images, wanted, "found.json")[0].instances] == ids
    with pytest.raises(InputError, match=r"nothing of category shed\. It has: 3, Roof"):
        of_categories(images, ["roof", "shed"], "found.json")


def test_fractions_of_the_picture_and_a_short_box_are_refused(read):
    with pytest.raises(InputError, match="in pixels"):
        read([{"segmentation": [[own / 8 for own in SQUARE]]}])
    with pytest.raises(InputError, match="not four numbers"):
        read([{"bbox": [1, 2, 3]}])
