"""Depth, normal and confidence maps, as float TIFFs."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning

from ...geometry.arrays import Array
from ..base.atomic import replacing


def write_maps(folder: Path, photos: Iterable[tuple[str, dict[str, Array]]]) -> None:
    """Replace the folder with `<photo>.<kind>.tif` for each (height, width, bands) picture."""
    with replacing(folder) as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        scratch.mkdir()
        for photo, pictures in photos:
            for kind, picture in pictures.items():
                height, width, count = picture.shape
                path = scratch / f"{photo.replace('/', '_')}.{kind}.tif"
                layout = {"width": width, "height": height, "count": count, "dtype": "float32", "nodata": np.nan}
                with rasterio.open(path, "w", driver="GTiff", compress="deflate", predictor=3, **layout) as raster:
                    raster.write(np.moveaxis(picture, 2, 0))
