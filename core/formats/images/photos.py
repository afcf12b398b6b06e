"""Reading photos as the sensor recorded them: the EXIF orientation is never applied."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import cast

import cv2
import numpy as np
from rasterio.errors import RasterioError

from ...geometry.arrays import Image
from ...geometry.cameras.camera import Camera
from ...spec.errors import InputError, PhotoError
from ..base.atomic import replacing
from ..base.limits import PHOTO_BYTES, PHOTO_PIXELS, check_size
from ..base.raster import RasterWindows, decode_raster, open_raster
from .jpeg import JpegHeader, decode_jpeg, has_end, jpeg_header
from .photo_names import FORMATS

REDUCTIONS = (1, 2, 4, 8)
# GDAL would open any format under a photo's name, even one that points to other files.
_SIGNATURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|II[*+]\0|MM\0[*+]|\0\0\0\x0cjP  |\xff\x4f\xff\x51|RIFF....WEBP|BM", re.DOTALL
)
_COPY_AGAIN = "Copy it again from the delivery."


class PhotoSizeError(PhotoError):
    """The photo is sound, but is not the size of its camera."""


def photo_size(path: Path) -> tuple[int, int]:
    """Width and height, from the header alone."""
    with _explained(path):
        return _size(path, jpeg_header(path))


def check_photo(path: Path, camera: Camera) -> None:
    """Raise PhotoError for all that can be seen to be wrong without decoding."""
    with _explained(path):
        _check(path, jpeg_header(path), camera)


def read_photo(path: Path, camera: Camera, *, grey: bool = False, reduction: int = 1) -> Image:
    """The whole frame in 8 bits, `reduction` times smaller, rounded up: `camera.resized` fits it exactly."""
    if reduction not in REDUCTIONS:
        raise ValueError(f"reduction is {reduction}, not one of {REDUCTIONS}")
    with _explained(path):
        header = jpeg_header(path)
        _check(path, header, camera)
        image = decode_jpeg(path, header, grey, reduction) if header else decode_raster(path, grey, reduction)
    if image is None:
        raise PhotoError(f"{path} is truncated or damaged: part of the picture is missing. {_COPY_AGAIN}")
    return image


@contextmanager
def open_photo(path: Path, camera: Camera) -> Iterator[Image]:
    """The frame in RGB, good for `.shape` and `[top:bottom, left:right]` only.

    Of a tiled or uncompressed TIFF just those windows are read. Any other photo is decoded whole, once.
    """
    with ExitStack() as stack:
        windows = None
        with _explained(path):
            header = jpeg_header(path)
            _check(path, header, camera)
            if header is None:
                windows = RasterWindows.of(stack.enter_context(open_raster(path)))
        try:
            yield read_photo(path, camera) if windows is None else cast(Image, windows)
        except RasterioError as error:
            raise _damaged(path, error) from None


def write_png(path: Path, image: Image) -> None:
    """Write RGB or grey. OpenCV's default settings are its fastest."""
    _, data = cv2.imencode(".png", image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2BGR))
    with replacing(path) as scratch:
        scratch.write_bytes(data.data)


def read_png(path: Path) -> Image:
    """RGB or grey, as it was written."""
    try:
        data = np.fromfile(path, np.uint8)
    except FileNotFoundError:
        raise InputError(f"{path} is missing. Run the stage that writes it again.") from None
    image = cv2.imdecode(data, cv2.IMREAD_ANYCOLOR | cv2.IMREAD_IGNORE_ORIENTATION) if data.size else None
    if image is None:
        raise InputError(f"{path} is damaged. Run the stage that writes it again.")
    return image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_BGR2RGB, dst=image)


def _size(path: Path, header: JpegHeader | None) -> tuple[int, int]:
    check_size(path, PHOTO_BYTES, error=PhotoError)
    width, height = header.size if header else _raster_size(path)
    if width * height > PHOTO_PIXELS:
        raise PhotoError(
            f"{path} is {width} x {height} pixels, and the limit is {PHOTO_PIXELS // 10**6:,} megapixels. "
            "Give the frames as they were taken, not a mosaic."
        )
    return width, height


def _raster_size(path: Path) -> tuple[int, int]:
    with path.open("rb") as file:
        if not _SIGNATURE.match(file.read(12)):
            raise PhotoError(f"{path} is not a {FORMATS}. Convert it, or copy it again.")
    with open_raster(path, GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR") as raster:
        if raster.dtypes[0] not in ("uint8", "uint16"):
            raise PhotoError(f"{path} has {raster.dtypes[0]} pixels. Save it with 8 or 16 bits a band.")
        return raster.width, raster.height


def _check(path: Path, header: JpegHeader | None, camera: Camera) -> None:
    width, height = _size(path, header)
    if (width, height) != (camera.width, camera.height):
        cure = (
            "Width and height are swapped, so it was rotated: use the photo as the camera recorded it."
            if (height, width) == (camera.width, camera.height)
            else "Use the photo that was oriented, or give its camera this size in the orientation."
        )
        raise PhotoSizeError(
            f"{path} is {width} x {height} pixels, but its camera is {camera.width} x {camera.height}. {cure}"
        )
    if header and not has_end(path, header):
        raise PhotoError(f"{path} is truncated: the JPEG stops before its end. {_COPY_AGAIN}")


def _damaged(path: Path, error: RasterioError) -> PhotoError:
    return PhotoError(f"{path} is truncated or damaged ({error.__cause__ or error}). {_COPY_AGAIN}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise PhotoError(
            f"{path} is missing. Put it back, or import the survey again from where the photos are now."
        ) from None
    except RasterioError as error:
        raise _damaged(path, error) from None
    except OSError as error:
        raise PhotoError(
            f"{path} cannot be read: {error.strerror or error}. Check its permissions and its drive."
        ) from None
