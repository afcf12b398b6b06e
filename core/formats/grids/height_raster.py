"""Grids of heights as GeoTIFF, and any surface model on such a grid."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np
import rasterio
from rasterio.enums import Resampling
from rasterio.errors import RasterioError
from rasterio.transform import Affine
from rasterio.vrt import WarpedVRT

from ...geometry.terrain.height_grid import HeightGrid
from ...spec.errors import InputError
from ..base.atomic import replacing
from ..base.crs import conversion
from ..base.raster import open_raster
from .height_band import height_band, raster_crs

_NO_DATA = -9999.0


def write_heights(path: Path, grid: HeightGrid, crs: str, description: str) -> None:
    rows, columns = grid.heights.shape
    form = {"dtype": "float32", "nodata": _NO_DATA, "compress": "deflate", "predictor": 3, "tiled": True}
    with (
        replacing(path) as scratch,
        rasterio.open(scratch, "w", "GTiff", columns, rows, 1, crs, _transform(grid), **form) as raster,
    ):
        raster.write(np.nan_to_num(grid.heights[::-1], nan=_NO_DATA), 1)
        raster.set_band_description(1, description)


def read_highest(
    source: Path | str, like: HeightGrid, crs: str, warn: Callable[[str], None] | None = None
) -> HeightGrid:
    """The raster's greatest height in each cell of `like`. A raster without a CRS is taken to be in `crs`."""
    rows, columns = like.heights.shape
    try:
        with open_raster(source) as raster:
            if raster.count == 0 or raster.transform.is_identity:
                raise InputError(f"{source} is not georeferenced. Give a surface model such as a GeoTIFF.")
            if raster.count >= 3 and raster.dtypes[0] == "uint8":
                raise InputError(f"{source} is a picture, and holds no heights. Give a surface model.")
            to_raster = conversion(crs, raster_crs(raster) or crs, np.reshape(like.bounds, (2, 2)), warn)
            systems = {"src_crs": to_raster.target.to_wkt(), "crs": to_raster.source.to_wkt()}
            target = {"transform": _transform(like), "width": columns, "height": rows, "nodata": np.nan}
            with WarpedVRT(raster, resampling=Resampling.max, dtype="float32", **systems, **target) as warped:
                heights = height_band(raster, crs, warn).metres(warped.read(1))
    except RasterioError as error:
        raise InputError(
            f"The surface model {source} cannot be read ({error.__cause__ or error}). Give a raster that QGIS opens."
        ) from None
    return like.holding(heights[::-1].astype(np.float32))


def _transform(grid: HeightGrid) -> Affine:
    return Affine(grid.cell_m, 0, grid.west, 0, -grid.cell_m, grid.bounds[3])
