import struct

import cv2
import numpy as np
import PIL.Image
import pytest
import rasterio

from sam_recon.formats.images.photos import check_photo, open_photo, photo_size, read_photo, read_png, write_png
from sam_recon.geometry.cameras.camera import Camera
from sam_recon.spec.errors import InputError, PhotoError

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

CAMERA = Camera.pinhole(321, 243, 400, 160, 120)
PICTURE = cv2.resize(np.random.default_rng(0).integers(0, 256, (6, 8, 3), np.uint8), (321, 243))
GREY = cv2.cvtColor(PICTURE, cv2.COLOR_RGB2GRAY)


def saved(path, picture=PICTURE, **options):
    PIL.Image.fromarray(picture).save(path, **options)
    return path


def saved_bands(path, bands, **options):
    driver = "PNG" if path.suffix == ".png" else "GTiff"
    with rasterio.open(path, "w", driver, 321, 243, len(bands), dtype=bands.dtype, **options) as raster:
        raster.write(bands)
    return path


def difference(a, b):
    assert (a.shape, a.dtype) == (b.shape, np.uint8)
    return np.abs(a.astype(float) - b).mean()


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
def test_colour_and_grey_files_read_either_way(tmp_path, suffix):
    colour, grey = saved(tmp_path / f"café #1!{suffix}"), saved(tmp_path / f"grey{suffix}", GREY)
    assert photo_size(colour) == (321, 243)
    assert difference(read_photo(colour, CAMERA), PICTURE) < 2
    assert difference(read_photo(colour, CAMERA, grey=True), GREY) < 2
    assert difference(read_photo(grey, CAMERA, grey=True), GREY) < 2
    assert difference(read_photo(grey, CAMERA), np.dstack([GREY] * 3)) < 2


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
@pytest.mark.parametrize("orientation", [3, 6])
def test_the_exif_orientation_is_ignored(tmp_path, suffix, orientation):
    exif = PIL.Image.Exif()
    exif[0x0112] = orientation
    assert difference(read_photo(saved(tmp_path / f"a{suffix}", exif=exif), CAMERA), PICTURE) < 2


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
@pytest.mark.parametrize("reduction", [2, 4, 8])
def test_a_reduced_photo_fits_the_resized_camera(tmp_path, suffix, reduction):
    point = np.array([[0.29, 0.19, 1.0]])
    x, y = CAMERA.project(point)[0]
    rows, columns = np.indices((243, 321)) + 0.5
    spot = np.round(255 * np.exp(-((columns - x) ** 2 + (rows - y) ** 2) / 200)).astype(np.uint8)
    image = read_photo(saved(tmp_path / f"a{suffix}", spot), CAMERA, grey=True, reduction=reduction)
    moments = cv2.moments(image)
    found = np.array([moments["m10"], moments["m01"]]) / moments["m00"] + 0.5
    assert image.shape == (-(-243 // reduction), -(-321 // reduction))
    np.testing.assert_allclose(found, CAMERA.resized(*image.shape[::-1]).project(point)[0], atol=0.1)


@pytest.mark.parametrize("suffix", [".png", ".tif"])
@pytest.mark.parametrize("bits", [8, 12, 14, 16])
def test_deep_photos_are_scaled_by_the_range_they_use(tmp_path, suffix, bits):
    bands = np.round(PICTURE.transpose(2, 0, 1) / 255 * (2**bits - 1)).astype(np.uint16)
    bands[:, 0, 0] = 65535
    assert difference(read_photo(saved_bands(tmp_path / f"a{suffix}", bands), CAMERA), PICTURE) < 0.1


def test_a_declared_depth_keeps_a_dark_photo_dark(tmp_path):
    path = saved_bands(tmp_path / "a.tif", np.full((1, 243, 321), 800, np.uint16), nbits=12)
    assert (read_photo(path, CAMERA, grey=True) == 50).all()


@pytest.mark.parametrize("reduction", [1, 4])
def test_a_fourth_band_changes_nothing_even_if_labelled_alpha(tmp_path, reduction):
    four = saved(tmp_path / "four.tif", np.dstack([PICTURE, np.zeros_like(GREY)]))
    expected = read_photo(saved(tmp_path / "three.tif"), CAMERA, reduction=reduction)
    assert difference(read_photo(four, CAMERA, reduction=reduction), expected) < 0.5


def test_a_palette_is_looked_up(tmp_path):
    indexed = PIL.Image.fromarray(PICTURE).quantize(16)
    indexed.save(tmp_path / "a.png")
    assert difference(read_photo(tmp_path / "a.png", CAMERA), np.array(indexed.convert("RGB"))) == 0


def test_a_huge_frame_is_not_taken_for_a_bomb(tmp_path):
    path = saved(tmp_path / "a.jpg")
    path.write_bytes(path.read_bytes().replace(struct.pack(">HH", 243, 321), struct.pack(">HH", 17310, 26460), 1))
    assert photo_size(path) == (26460, 17310)


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("tail", [b"", b"\xff\xd9", bytes(50_000)], ids=["cut", "closed", "zeros"])
def test_a_truncated_jpeg_is_refused(tmp_path, tail, progressive):
    path = saved(tmp_path / "a.jpg", comment=b"a thumbnail ends like this: \xff\xd9", progressive=progressive)
    data = path.read_bytes()
    path.write_bytes(data[: data.index(b"\xff\xda") + 400] + tail)
    for reduction in (1, 8):
        with pytest.raises(PhotoError, match=r"a\.jpg is truncated"):
            read_photo(path, CAMERA, reduction=reduction)


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
@pytest.mark.parametrize("length", [5, 30, 5000])
def test_a_photo_cut_anywhere_is_refused(tmp_path, suffix, length):
    path = saved(tmp_path / f"a{suffix}")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(PhotoError, match="truncated"):
        read_photo(path, CAMERA)


@pytest.mark.parametrize("name", ["a.jpg", "é.jpg"])
@pytest.mark.parametrize("marker", [b"\xff\xc4", b"\xff\xda"], ids=["tables", "scan"])
def test_a_jpeg_with_a_damaged_header_is_refused(tmp_path, name, marker):
    data = bytearray(saved(tmp_path / name).read_bytes())
    start = data.index(marker) + 5
    data[start : start + 4] = b"\xee" * 4
    (tmp_path / name).write_bytes(data)
    with pytest.raises(PhotoError, match="damaged"):
        read_photo(tmp_path / name, CAMERA)


def test_trailing_bytes_and_a_grey_corner_are_ordinary(tmp_path):
    picture = PICTURE.copy()
    picture[192:] = 128
    path = saved(tmp_path / "a.jpg", picture)
    path.write_bytes(path.read_bytes() + b"maker notes" * 1000)
    assert difference(read_photo(path, CAMERA), picture) < 2


def test_unusable_files_name_their_cause(tmp_path):
    (tmp_path / "empty.jpg").touch()
    (tmp_path / "folder.jpg").mkdir()
    for path, message in [
        (tmp_path / "absent.jpg", "is missing"),
        (tmp_path / "empty.jpg", "is not a JPEG, PNG or TIFF"),
        (tmp_path / "folder.jpg", "cannot be read"),
        (saved(tmp_path / "small.jpg", PICTURE[:100]), "is 321 x 100 pixels, but its camera is 321 x 243"),
        (saved(tmp_path / "turned.jpg", np.rot90(PICTURE)), ".*swapped"),
    ]:
        for function in (read_photo, check_photo):
            with pytest.raises(PhotoError, match=f"{path.name} {message}"):
                function(path, CAMERA)


@pytest.mark.parametrize("image", [PICTURE, GREY, PICTURE[::2, ::3]])
def test_a_png_reads_back_exactly(tmp_path, image):
    write_png(tmp_path / "é.png", image)
    np.testing.assert_array_equal(read_png(tmp_path / "é.png"), image)
    np.testing.assert_array_equal(PIL.Image.open(tmp_path / "é.png"), image)


def test_a_damaged_png_is_named(tmp_path):
    path = saved(tmp_path / "a.png")
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match=r"a\.png is damaged"):
        read_png(path)


TILES = {"tiled": True, "blockxsize": 64, "blockysize": 64, "compress": "deflate"}


@pytest.mark.parametrize(
    ("bands", "scale", "options", "overviews", "by_windows"),
    [
        ([0, 1, 2], 1, TILES, False, True),
        ([0], 1, {}, False, True),
        ([0, 1, 2, 0], 16, TILES, True, True),
        ([0, 1, 2], 16, TILES, False, False),
        ([0, 1, 2], 1, {"compress": "lzw"}, False, False),
    ],
)
def test_a_window_holds_the_same_pixels_as_the_whole(tmp_path, bands, scale, options, overviews, by_windows):
    pixels = PICTURE.transpose(2, 0, 1)[bands]
    path = saved_bands(tmp_path / "a.tif", pixels if scale == 1 else pixels.astype(np.uint16) * scale, **options)
    if overviews:
        with rasterio.open(path, "r+") as raster:
            raster.build_overviews([2, 4])
    with open_photo(path, CAMERA) as frame:
        assert (frame.shape, isinstance(frame, np.ndarray)) == (PICTURE.shape, not by_windows)
        window = frame[50:130, 250:400]
    assert difference(window, read_photo(path, CAMERA)[50:130, 250:400]) == 0
    assert difference(window[..., 0], PICTURE[50:130, 250:, 0]) < 1


def test_only_the_tiles_of_a_window_are_read(tmp_path):
    path = saved_bands(tmp_path / "a.tif", PICTURE.transpose(2, 0, 1), **TILES)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(PhotoError, match="truncated or damaged"), open_photo(path, CAMERA) as frame:
        top = frame[:60, :60]
        frame[200:, :]
    assert difference(top, PICTURE[:60, :60]) == 0


def test_a_mosaic_is_refused_from_its_header(tmp_path):
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 40_000, 30_000, 1, dtype="uint8", tiled=True, sparse_ok=True):
        pass
    with pytest.raises(PhotoError, match="limit is 1,000 megapixels"):
        read_photo(tmp_path / "a.tif", Camera.pinhole(40_000, 30_000, 50_000, 0, 0))
