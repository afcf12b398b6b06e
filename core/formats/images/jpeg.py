"""Decoding 8-bit JPEG photos, whole or not at all."""

from __future__ import annotations

import mmap
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from PIL.JpegImagePlugin import JpegImageFile
from rasterio.errors import RasterioError

from ...geometry.arrays import Image
from ..base.raster import open_raster

_END_OF_IMAGE = b"\xff\xd9"
_FILL_GREY = 128  # what libjpeg shows where the data ran out
_REDUCED = {
    1: 0,
    2: cv2.IMREAD_REDUCED_GRAYSCALE_2,
    4: cv2.IMREAD_REDUCED_GRAYSCALE_4,
    8: cv2.IMREAD_REDUCED_GRAYSCALE_8,
}


@dataclass(frozen=True)
class JpegHeader:
    size: tuple[int, int]
    scan_offset: int  # where the picture's own data starts, past any thumbnail


def jpeg_header(path: Path) -> JpegHeader | None:
    """None unless the file starts as an 8-bit JPEG."""
    with path.open("rb") as file:
        try:
            # The plugin's class, unlike `Image.open`, has no limit on the number of pixels.
            return JpegHeader(JpegImageFile(file).size, file.tell())
        except (SyntaxError, ValueError, OSError):
            return None


def has_end(path: Path, header: JpegHeader) -> bool:
    """Whether the end marker is there. Cameras append data after it, so it need not come last."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        return data.rfind(_END_OF_IMAGE, header.scan_offset) >= 0


def decode_jpeg(path: Path, header: JpegHeader, grey: bool, reduction: int) -> Image | None:
    """None if the data is damaged."""
    colour = cv2.IMREAD_GRAYSCALE if grey else cv2.IMREAD_COLOR_RGB
    flags = colour | _REDUCED[reduction] | cv2.IMREAD_IGNORE_ORIENTATION
    try:
        if reduction == 1 and str(path).isascii():  # on Windows OpenCV cannot open other names
            image = _read_in_place(path, header.size, grey, flags)
        else:
            image = cv2.imdecode(np.fromfile(path, np.uint8), flags)
    except cv2.error:
        return None
    if image is None or ((image[-1, -1] == _FILL_GREY).all() and _ends_early(path)):
        return None
    return _fitted_to_frame(image, header.size, reduction)


def _read_in_place(path: Path, size: tuple[int, int], grey: bool, flags: int) -> Image | None:
    """Half the memory of `imdecode`, which copies its result."""
    frame = np.empty((size[1], size[0]) if grey else (size[1], size[0], 3), np.uint8)
    # OpenCV hands the frame back untouched when it rejects the header, and this row shows that.
    marker = np.random.default_rng(0).integers(0, 256, frame[-1].shape, np.uint8)
    frame[-1] = marker
    image = cv2.imread(str(path), frame, flags)
    return None if image is None or np.array_equal(image[-1], marker) else image


def _ends_early(path: Path) -> bool:
    """OpenCV hides libjpeg's warning that it filled in missing data. GDAL can make it an error."""
    try:
        with open_raster(path, GDAL_ERROR_ON_LIBJPEG_WARNING=True) as raster:
            raster.read(1, out_shape=(-(-raster.height // 8), -(-raster.width // 8)))
    except RasterioError as error:
        return "premature end" in f"{error} {error.__cause__}".lower()
    return False


def _fitted_to_frame(image: Image, size: tuple[int, int], reduction: int) -> Image:
    """DCT scaling rounds the size up, so its last pixels overhang the frame. Stretch the overhang away."""
    height, width = image.shape[:2]
    x, y = size[0] / (width * reduction), size[1] / (height * reduction)
    if x == y == 1:
        return image
    source_from_target = np.array([[x, 0, (x - 1) / 2], [0, y, (y - 1) / 2]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, source_from_target, (width, height), flags=flags, borderMode=cv2.BORDER_REPLICATE)
