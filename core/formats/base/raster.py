"""Pictures and grids, through GDAL."""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import rasterio
from rasterio.enums import ColorInterp, Resampling
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import DatasetReader

from ...geometry.arrays import Array, Image

_RGB = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)
_SENSOR_BITS = (8, 10, 12, 14, 16)
_SAMPLES_A_SIDE = 500
_SLIVER = 1 / 8  # of a deep photo's range. One that uses less, as a thermal camera's does, is stretched.
_PATCHES_A_SIDE, _PATCH_PX = 4, 64
_CACHE_BYTES = 128 << 20
_WARNING_FILTERS = threading.Lock()  # they are global, and photos are read in threads

_Levels = tuple[int, int]  # the values that become black and white


@contextmanager
def open_raster(path: Path | str, **gdal_options: Any) -> Iterator[DatasetReader]:
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, **gdal_options):
        with _WARNING_FILTERS, warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            raster = rasterio.open(path)
        with raster:
            yield raster


class RasterWindows:
    """An open photo that decodes only what is sliced from it, to the same 8-bit RGB as `decode_raster`."""

    def __init__(self, raster: DatasetReader, bits: int, levels: _Levels | None = None) -> None:
        self._raster, self._levels = raster, levels or (0, (1 << bits) - 1)
        self.shape = (raster.height, raster.width, 3)

    @classmethod
    def of(cls, raster: DatasetReader) -> RasterWindows | None:
        """None where a part costs as much as the whole: compressed strips, or a depth that takes all pixels to tell."""
        by_parts = raster.block_shapes[0][1] < raster.width or raster.compression is None
        if raster.driver != "GTiff" or not by_parts or raster.colorinterp[0] == ColorInterp.palette:
            return None
        levels = _known_levels(raster)
        return cls(raster, 16, levels) if levels else None

    def __getitem__(self, where: tuple[slice, slice]) -> Image:
        (top, bottom, _), (left, right, _) = (span.indices(side) for span, side in zip(where, self.shape))
        pixels = self._raster.read(band_numbers(self._raster), window=((top, bottom), (left, right)))
        image = _eight_bit(np.ascontiguousarray(pixels.transpose(1, 2, 0)), self._levels)
        return image if len(pixels) == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)


def decode_raster(path: Path, grey: bool, reduction: int) -> Image:
    """Any photo but an 8-bit JPEG, as 8-bit RGB or grey. Reduced reads use the file's overviews."""
    # The shortcut for whole PNGs reads a truncated file without complaint.
    with open_raster(path, GDAL_PNG_WHOLE_IMAGE_OPTIM=False) as raster:
        size = (-(-raster.width // reduction), -(-raster.height // reduction))
        if raster.colorinterp[0] == ColorInterp.palette:
            image = cv2.resize(palette_of(raster)[raster.read(1)], size, interpolation=cv2.INTER_AREA)
        else:
            pixels = _visible_bands(raster, size)
            step = max(1, min(pixels.shape[:2]) // _SAMPLES_A_SIDE)
            image = _eight_bit(pixels, _known_levels(raster) or _levels(pixels[::step, ::step], _declared_bits(raster)))
    if image.ndim == 3:
        return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if grey else image
    return image if grey else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)


def band_numbers(raster: DatasetReader) -> list[int]:
    """Red, green and blue, or the one grey band. Alpha and infrared are left out."""
    if all(colour in raster.colorinterp for colour in _RGB):
        return [raster.colorinterp.index(colour) + 1 for colour in _RGB]
    return [1, 2, 3] if raster.count >= 3 else [1]


def _visible_bands(raster: DatasetReader, size: tuple[int, int]) -> Array:
    bands = band_numbers(raster)
    # Writers often label infrared as alpha, and GDAL's average would turn black where that band is.
    # JPEG 2000's own reductions lie up to half of their pixel aside.
    is_whole = ColorInterp.alpha in raster.colorinterp or raster.driver.startswith("JP2")
    width, height = (raster.width, raster.height) if is_whole else size
    pixels = np.empty((height, width, len(bands)), raster.dtypes[0])
    raster.read(bands, out=pixels.transpose(2, 0, 1), resampling=Resampling.average)
    image = pixels if len(bands) == 3 else pixels[..., 0]
    return image if (width, height) == size else cv2.resize(image, size, interpolation=cv2.INTER_AREA)


def palette_of(raster: DatasetReader) -> Array:
    """The RGB of each value of a paletted raster."""
    palette = np.zeros((np.iinfo(raster.dtypes[0]).max + 1, 3), np.uint8)
    for index, colour in raster.colormap(1).items():
        palette[index] = colour[:3]
    return palette


def _declared_bits(raster: DatasetReader) -> int | None:
    declared = raster.tags(1, "IMAGE_STRUCTURE").get("NBITS", "")
    return (
        min(int(declared), 16) if declared.isdecimal() and int(declared) else 8 if raster.dtypes[0] == "uint8" else None
    )


def _known_levels(raster: DatasetReader) -> _Levels | None:
    """From the declared depth, an overview or a few patches. None if only the whole picture can tell."""
    bits, bands = _declared_bits(raster), band_numbers(raster)
    if bits and bits <= 8:
        return 0, (1 << bits) - 1
    if raster.driver != "GTiff":
        return None
    if raster.overviews(1):
        step = max(raster.overviews(1)[0], min(raster.shape) // _SAMPLES_A_SIDE)
        return _levels(raster.read(bands, out_shape=(-(-raster.height // step), -(-raster.width // step))), bits)
    if bits is None:
        return None
    rows, columns = (np.linspace(0, max(side - _PATCH_PX, 0), _PATCHES_A_SIDE, dtype=int) for side in raster.shape)
    patches = [raster.read(bands, window=((y, y + _PATCH_PX), (x, x + _PATCH_PX))) for y in rows for x in columns]
    whole = (0, (1 << bits) - 1)
    return whole if _levels(np.array(patches), bits) == whole else None


def _levels(samples: Array, bits: int | None) -> _Levels:
    """Without a declared depth, white is the top of the smallest sensor range that holds the picture."""
    lit = samples[samples > 0]  # not the border that undistorting leaves
    low, high = map(float, np.percentile(lit, (0.1, 99.9))) if lit.size else (0.0, 0.0)  # not a stray hot pixel
    white = (1 << (bits or next(depth for depth in _SENSOR_BITS if high < 1 << depth))) - 1
    if white <= 255 or not 0 < high - low < _SLIVER * white:
        return 0, white
    # By whole bits, so that the photos of one flight mostly get the same contrast.
    step = 1 << max(math.ceil(math.log2((high - low) / 255)), 0)
    black = round((low + high - 255 * step) / 2)
    return black, black + 255 * step


def _eight_bit(pixels: Array, levels: _Levels) -> Image:
    black, white = levels
    if levels == (0, 255) and pixels.dtype == np.uint8:
        return pixels
    gain = 255 / (white - black)
    return cv2.convertScaleAbs(np.maximum(pixels, black) if black > 0 else pixels, alpha=gain, beta=-black * gain)
