"""Roof masks as detectors and people deliver them."""

import json

import numpy as np
import PIL.Image
import pytest
import shapely

from sam_recon.formats.images.roof_masks import read_roof_masks, write_roof_masks
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.spec.errors import InputError

ROOFS = [shapely.box(8, 4, 24, 16), shapely.box(24, 4, 40, 20)]
LABELS = np.zeros((60, 80), np.uint8)
LABELS[4:16, 8:24], LABELS[4:20, 24:40] = 1, 2


def photo(name, path=None):
    return Photo(View(name, Camera.pinhole(80, 60, 70, 40, 30), np.eye(3), np.zeros(3)), "1", path, None)


PHOTOS = [photo("strip/één.JPG"), photo("b.jpg"), photo("c.jpg")]


def read(path, photos=PHOTOS, categories=(), warnings=None):
    return read_roof_masks(path, photos, categories, 0.3, ([] if warnings is None else warnings).append)


def are_the_roofs(outlines):
    ordered = sorted(outlines, key=lambda own: own.area)
    return len(ordered) == 2 and all((own ^ roof).area < 1e-6 for own, roof in zip(ordered, ROOFS))


def coco(folder, content):
    (folder / "masks.json").write_text(json.dumps(content))
    return folder / "masks.json"


def result(image, roof=ROOFS[0], **more):
    return {"image_id": image, "category_id": 1, "segmentation": [np.ravel(roof.exterior.coords).tolist()], **more}


def test_written_masks_come_back_with_their_courtyards_and_the_photos_that_have_none(tmp_path):
    court = ROOFS[1] - shapely.box(28, 8, 34, 14)
    write_roof_masks(tmp_path / "m.json", PHOTOS, {0: [(court, 0.9)], 2: []}, "a test")
    masks = read(tmp_path / "m.json")
    assert list(masks) == [0, 2] and masks[2] == [] and masks[0][0].equals(court)


@pytest.mark.parametrize("form", ["grey", "16 bits", "palette", "colour", "transparent", "doubled"])
def test_label_images_in_any_form(tmp_path, form):
    colours = np.array([(0, 0, 0, 255), (255, 0, 0, 255), (0, 0, 255, 255)], np.uint8)
    pixels = {
        "16 bits": LABELS.astype(np.uint16) * 256,
        "colour": colours[LABELS, :3],
        "transparent": np.where(LABELS[..., None] > 0, colours[LABELS], np.uint8([9, 9, 9, 0])),
        "doubled": LABELS.repeat(2, 0).repeat(2, 1),
    }
    picture = PIL.Image.fromarray(pixels.get(form, LABELS))
    if form == "palette":
        picture.putpalette([255, 255, 255, 0, 0, 0, 9, 9, 9])
    picture.save(tmp_path / "één_mask.png")
    assert are_the_roofs(read(tmp_path)[0])


def test_masks_drawn_on_upright_photos_are_turned_back(tmp_path):
    (tmp_path / "masks").mkdir()
    photos = []
    for tag, turns in ((1, 0), (3, 2), (6, -1), (8, 1)):
        exif = PIL.Image.Exif()
        exif[274] = tag
        PIL.Image.fromarray(LABELS).save(tmp_path / f"{tag}.jpg", exif=exif)
        PIL.Image.fromarray(np.rot90(LABELS, turns)).save(tmp_path / "masks" / f"{tag}.png")
        photos.append(photo(f"{tag}.jpg", tmp_path / f"{tag}.jpg"))
    assert [are_the_roofs(own) for own in read(tmp_path / "masks", photos).values()] == [True] * 4
    with pytest.raises(InputError, match="the photos themselves"):
        read(tmp_path / "masks", [photo("masks/1.png", tmp_path / "masks" / "1.png")])


def test_a_result_list_is_filtered_by_category_and_score(tmp_path):
    results = [result("b", score=0.9), result("b", ROOFS[1]), result("b", score=0.1), result("b", category_id=7)]
    path, warnings = coco(tmp_path, [*results, result("other"), result("c_jpg.rf.0af3.jpg")]), []
    masks = read(path, categories=["1"], warnings=warnings)
    assert are_the_roofs(masks[1]) and len(masks[2]) == 1
    assert len(warnings) == 1 and "other" in warnings[0]
    assert len(read(path, warnings=warnings)[1]) == 3 and "--mask-categories" in warnings[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ([result(17)], "names no photo"),
        ([{"image_id": "b", "bbox": [1, 2, 3, 4]}], "boxes and no masks"),
        ([result("b"), result("B.png")], "twice"),
        ([result("b", score=0.1)], "--mask-score"),
        ({"images": [{"id": 1, "file_name": "b.jpg", "width": 64, "height": 64}], "annotations": []}, "64 x 64"),
    ],
)
def test_masks_that_cannot_be_placed_are_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(coco(tmp_path, content))


@pytest.mark.parametrize("name", ["images/1/8f2a11bc-b.jpg", "images\\8f2a11bc__b.jpg", "train/b_JPG.rf.0af3.jpg"])
def test_pictures_that_label_studio_or_roboflow_renamed_find_their_photo(tmp_path, name):
    assert list(read(coco(tmp_path, [result(name)]))) == [1]


def test_the_masks_that_cvat_calls_crowds_are_roofs(tmp_path):
    assert are_the_roofs(read(coco(tmp_path, [result("b", roof, iscrowd=1) for roof in ROOFS]))[1])


def test_black_paint_on_a_clear_layer_is_a_roof_and_a_black_picture_has_none(tmp_path):
    for name, painted in (("b", LABELS == 1), ("c", LABELS >= 0)):
        PIL.Image.fromarray(np.uint8([0, 0, 0, 255]) * painted[..., None]).save(tmp_path / f"{name}.png")
    masks = read(tmp_path)
    assert masks[1][0].equals(ROOFS[0]) and masks[2] == []


@pytest.mark.parametrize(
    ("pixels", "cause"), [(255 - LABELS, "background"), (LABELS * np.float32(0.45), "probabilities")]
)
def test_pictures_that_hold_no_labels_are_refused(tmp_path, pixels, cause):
    PIL.Image.fromarray(pixels).save(tmp_path / "b.tif")
    with pytest.raises(InputError, match=cause):
        read(tmp_path)


def test_a_date_before_a_name_makes_it_another_photo(tmp_path):
    assert list(read(coco(tmp_path, [result("20240612-b.jpg"), result("c")]))) == [2]
