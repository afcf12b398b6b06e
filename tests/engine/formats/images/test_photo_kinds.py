import numpy as np
import PIL.Image
import pytest
import rasterio

from sam_recon.formats.images.photos import open_photo, read_photo
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.spec.errors import InputError
from sam_recon.stages.survey.photo_files import with_files

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

CAMERA = Camera.pinhole(320, 240, 400, 160, 120)
GREY = np.random.default_rng(0).integers(0, 256, (240, 320), np.uint8)


def file_of(folder, name):
    photo = Photo(View(name, CAMERA, np.eye(3), np.zeros(3)), "camera", None, None)
    return with_files([photo], folder, lambda _: None, print)[0].path


@pytest.mark.parametrize("suffix", [".jp2", ".j2k", ".webp", ".bmp"])
def test_rarer_formats_are_found_and_read_like_png(tmp_path, suffix):
    picture = PIL.Image.fromarray(np.dstack([GREY, GREY[::-1], GREY[:, ::-1]]))
    picture.save(tmp_path / f"a{suffix}", lossless=True)
    path = file_of(tmp_path, "a")
    picture.save(tmp_path / "a.png")
    assert file_of(tmp_path, "a") == tmp_path / "a.png"
    for reduction in (1, 4):
        expected = read_photo(tmp_path / "a.png", CAMERA, reduction=reduction).astype(int)
        assert np.abs(read_photo(path, CAMERA, reduction=reduction) - expected).max() <= 1


@pytest.mark.parametrize(("file", "cause"), [("a.ecw", r"a\.ecw is there.*TIFF"), ("left/a.png", "another folder")])
def test_a_photo_that_is_there_is_not_called_absent(tmp_path, file, cause):
    (tmp_path / "left").mkdir()
    (tmp_path / file).touch()
    with pytest.raises(InputError, match=cause):
        file_of(tmp_path, "right/a")


def test_a_file_is_not_called_a_folder_that_does_not_exist(tmp_path):
    (tmp_path / "a.png").touch()
    with pytest.raises(InputError, match="is a file, not a folder"):
        file_of(tmp_path / "a.png", "a")


@pytest.mark.parametrize(
    ("black", "step", "form", "overviews"),
    [(29_000, 8, {}, []), (29_000, 8, {"tiled": True}, [2]), (7_000, 2, {"nbits": 14, "tiled": True}, [])],
)
def test_a_sliver_of_the_range_is_stretched(tmp_path, black, step, form, overviews):
    values = black + step * GREY.astype(np.uint16)
    values[:, :20], values[100, 100] = 0, 16_000  # a border, and a hot pixel
    with rasterio.open(path := tmp_path / "a.tif", "w", "GTiff", 320, 240, 1, dtype="uint16", **form) as raster:
        raster.write(values, 1)
        raster.build_overviews(overviews)
    image = read_photo(path, CAMERA)
    assert image[:, :20].max() <= 1
    assert image[:100, 20:, 0] == pytest.approx(GREY[:100, 20:], abs=1)
    with open_photo(path, CAMERA) as windows:
        assert np.array_equal(windows[50:90, 10:200], image[50:90, 10:200])
