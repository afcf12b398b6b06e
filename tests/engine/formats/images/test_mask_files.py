import numpy as np
import pytest
from PIL import Image, ImageOps
from PIL.ExifTags import Base

from sam_recon.formats.images.mask_files import find_masks, read_photo_mask
from sam_recon.spec.errors import InputError


def test_masks_are_found_by_the_names_that_other_programs_give(tmp_path):
    names = ["a.png", "b.JPG.png", "c_mask.jpg", "other.png"]
    for name in names:
        (tmp_path / name).touch()
    masks, strays = find_masks(tmp_path, ["day 1/a.jpg", "b.JPG", "c.tif", "d.jpg"])
    assert [path.name for path in [*masks.values(), *strays]] == names and list(masks) == [
        "day 1/a.jpg",
        "b.JPG",
        "c.tif",
    ]
    (tmp_path / "a_mask.png").touch()
    with pytest.raises(InputError, match=r"both masks of a\.jpg"):
        find_masks(tmp_path, ["a.jpg"])


@pytest.mark.parametrize(("tag", "name"), [(1, "mask.jpg"), (6, "mask.png"), (8, "mask.png")])
def test_a_mask_that_was_drawn_upright_is_turned_back(tmp_path, tag, name):
    stored, tags = np.zeros((32, 48), np.uint8), Image.Exif()
    stored[:8, :16], tags[Base.Orientation] = 255, tag
    Image.fromarray(stored).save(tmp_path / "photo.jpg", exif=tags, quality=100)
    with Image.open(tmp_path / "photo.jpg") as photo:
        Image.fromarray(np.asarray(ImageOps.exif_transpose(photo))).save(tmp_path / name)
    assert np.array_equal(read_photo_mask(tmp_path / name, (96, 64), tmp_path / "photo.jpg"), stored > 0)
    with pytest.raises(InputError, match="shape of the whole photo"):
        read_photo_mask(tmp_path / name, (64, 64), tmp_path / "photo.jpg")
