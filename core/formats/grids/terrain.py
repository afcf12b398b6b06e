"""Ground heights from a terrain model."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.crs import conversion
from ..base.raster import open_raster
from .height_band import HeightBand, height_band, raster_crs

# Terrain models have no data under buildings, and often none in the yards between them.
_RING_WIDTHS_M = (3.0, 10.0, 30.0)
_SAMPLES_ACROSS = 6
_MAX_SAMPLES_A_SIDE = 300


def ground_heights(
    raster: str, crs: str, outlines: Sequence[shapely.Geometry], warn: Callable[[str], None] | None = None
) -> list[float | None]:
    """The median height, in metres, in the narrowest ring around each outline that has data; None if none has.

    `outlines` are in `crs`, and so is a raster that has no CRS of its own.
    """
    try:
        with open_raster(raster) as terrain:
            if terrain.count == 0 or terrain.transform.is_identity:
                raise InputError(f"{raster} is not georeferenced. Give a terrain model such as a GeoTIFF.")
            band, terrain_crs = height_band(terrain, crs, warn), raster_crs(terrain) or crs
            conversion(crs, terrain_crs, shapely.get_coordinates(outlines), warn)
            return [_ground_height(terrain, band, terrain_crs, outline, crs) for outline in outlines]
    except RasterioError as error:
        raise InputError(
            f"The terrain model {raster} cannot be read ({error.__cause__ or error}). Give a raster that QGIS opens."
        ) from None


def _ground_height(
    terrain: DatasetReader, band: HeightBand, terrain_crs: str, outline: shapely.Geometry | None, crs: str
) -> float | None:
    if outline is None or outline.is_empty:
        return None
    for width in _RING_WIDTHS_M:
        samples = _ring_samples(outline, width)
        heights = band.metres(_values_at(terrain, conversion(crs, terrain_crs, samples)(samples)))
        heights = heights[np.isfinite(heights)]
        if len(heights):
            return float(np.median(heights))
    return None


def _ring_samples(outline: shapely.Geometry, width: float) -> Array:
    ring = outline.buffer(width).difference(outline)
    west, south, east, north = ring.bounds
    step = max(width / _SAMPLES_ACROSS, max(east - west, north - south) / _MAX_SAMPLES_A_SIDE)
    x, y = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    inside = shapely.contains_xy(ring, x, y)
    return np.column_stack([x[inside], y[inside]])


def _values_at(terrain: DatasetReader, xy: Array) -> Array:
    """The valid values among those at `xy`. Only the window around them is read."""
    cell_from_map = np.reshape(tuple(~terrain.transform), (3, 3))[:2]
    cells = np.floor(xy[np.isfinite(xy).all(axis=1)] @ cell_from_map[:, :2].T + cell_from_map[:, 2])
    cells = cells[((cells >= 0) & (cells < (terrain.width, terrain.height))).all(axis=1)].astype(int)
    if not len(cells):
        return np.empty(0)
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    window = terrain.read(1, window=((low[1], high[1]), (low[0], high[0])), masked=True)
    columns, rows = (cells - low).T
    return window[rows, columns].compressed()
