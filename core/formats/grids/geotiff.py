"""Writes tiled, compressed GeoTIFFs a window at a time, so that their size is not bounded by memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.enums import Resampling
from rasterio.io import DatasetWriter
from rasterio.transform import Affine
from rasterio.windows import Window

from ...geometry.arrays import Array
from ..base.atomic import remove, replacing

NO_HEIGHT = -9999.0
_TILE_PX = 256
_CACHE_BYTES = 128 << 20
_PICTURE = {"count": 4, "dtype": "uint8", "photometric": "RGB", "alpha": "YES", "predictor": 2}
_HEIGHTS = {"count": 1, "dtype": "float32", "nodata": NO_HEIGHT, "predictor": 3}


@dataclass(frozen=True)
class Frame:
    crs: str | None
    west: float
    north: float
    pixel_m: float
    width: int
    height: int


@contextmanager
def writing_geotiff(path: Path, frame: Frame, picture: bool) -> Iterator[Callable[[Array, int, int], None]]:
    """Gives `write(pixels, column, row)`, for RGBA if it is a `picture`, and else for heights with NaN for none."""
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), replacing(path) as scratch:
        with _opened(scratch, frame, picture, "SAM Recon") as raster:
            yield partial(_write, raster)
            halvings = range(1, (max(frame.width, frame.height) // (4 * _TILE_PX)).bit_length() + 1)
            raster.build_overviews([2**count for count in halvings], Resampling.average)
        _remove_sidecars(path)


@contextmanager
def writing_cog(path: Path, frame: Frame, picture: bool, maker: str) -> Iterator[Callable[[Array, int, int], None]]:
    """As `writing_geotiff`, for a Cloud Optimized GeoTIFF. The head of the file names its `maker`."""
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), replacing(path) as scratch:
        plain = scratch.with_suffix(".plain.tif")  # that layout can only be made by copying
        try:
            with _opened(plain, frame, picture, maker, zlevel=1, sparse_ok=True) as raster:
                yield partial(_write, raster)
            form = {"compress": "deflate", "predictor": "yes", "resampling": "average", "bigtiff": "IF_SAFER"}
            rasterio.shutil.copy(plain, scratch, driver="COG", **form)
        finally:
            remove(plain)
        _remove_sidecars(path)


def _opened(path: Path, frame: Frame, picture: bool, maker: str, **options: object) -> DatasetWriter:
    profile = {
        "driver": "GTiff",
        "crs": frame.crs,
        "transform": Affine(frame.pixel_m, 0, frame.west, 0, -frame.pixel_m, frame.north),
        "width": frame.width,
        "height": frame.height,
        **{"tiled": True, "blockxsize": _TILE_PX, "blockysize": _TILE_PX, "compress": "deflate", "bigtiff": "IF_SAFER"},
        **(_PICTURE if picture else _HEIGHTS),
    }
    raster = rasterio.open(path, "w", **profile, **options)
    raster.update_tags(TIFFTAG_SOFTWARE=maker)
    return raster


def _write(raster: DatasetWriter, pixels: Array, column: int, row: int) -> None:
    inside = pixels[max(-row, 0) : raster.height - row, max(-column, 0) : raster.width - column]
    bands = inside.transpose(2, 0, 1) if raster.count > 1 else np.nan_to_num(inside, nan=NO_HEIGHT)[None]
    raster.write(bands, window=Window(max(column, 0), max(row, 0), inside.shape[1], inside.shape[0]))


def _remove_sidecars(path: Path) -> None:
    """QGIS would apply the old file's statistics and pyramids to the new one."""
    for ending in (".aux.xml", ".ovr"):
        remove(path.with_name(path.name + ending))
