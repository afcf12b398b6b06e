"""Orthophotos and height models of any size and CRS, read by patches of a map in true metres."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import TransverseMercatorConversion
from rasterio.enums import ColorInterp, Resampling
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.terrain.patch import UNIT_PIXELS, Patch, warped
from ...spec.errors import InputError
from ..base.crs import conversion, height_unit_m, reprojected
from ..base.datums import identified
from ..base.raster import band_numbers, open_raster, palette_of
from .height_band import HeightBand, height_band, raster_crs

_TRUE_SCALE = 0.01
_STRETCH_PERCENT = (0.5, 99.5)


@dataclass(frozen=True)
class MapRaster:
    """`crs` is the file's own, and `metric_crs` that of the patches. Both are None on a map without a CRS."""

    path: str
    raster: DatasetReader
    crs: str | None
    metric_crs: str | None

    def to_metric(self, shapes: Array, crs: str | None, warn: Callable[[str], None] | None = None) -> Array:
        """Shapes without a CRS are taken to be in the raster's."""
        return _moved(shapes, crs or self.crs, self.metric_crs, warn)

    def to_own(self, shapes: Array) -> Array:
        return _moved(shapes, self.metric_crs, self.crs)

    def placed(self, shapes_px: Array) -> Array:
        """Shapes in the raster's pixels, on the metric map."""
        return self.to_metric(shapely.transform(shapes_px, lambda xy: _applied(self.raster.transform, xy)), None)

    @cached_property
    def outline(self) -> shapely.Geometry:
        box = shapely.box(0, 0, self.raster.width, self.raster.height)
        return self.placed(np.array([box.segmentize(box.length / 64)]))[0]

    @cached_property
    def pixel_m(self) -> float:
        return math.sqrt(self.outline.area / self.raster.width / self.raster.height)

    def picture(self, patch: Patch) -> tuple[Image, Array]:
        """8-bit RGB, and which pixels hold data. Deeper pixels are stretched to the contrast of the patch."""
        paletted = self.raster.colorinterp[0] == ColorInterp.palette
        window = self._window(patch, band_numbers(self.raster), Resampling.nearest if paletted else Resampling.average)
        if window is None:
            return np.zeros((*patch.shape, 3), np.uint8), np.zeros(patch.shape, bool)
        pixels, valid, unit_pixels = window
        pixels = palette_of(self.raster)[pixels[..., 0]] if paletted else _stretched(pixels, valid)
        pixels[~valid] = 0
        image = warped(pixels, unit_pixels, patch.shape, cv2.INTER_CUBIC)
        image = image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)
        valid = _warped_mask(valid, unit_pixels, patch)
        image[~valid] = 0
        return image, valid

    def heights(self, patch: Patch) -> Array:
        """Metres, and NaN where there are none."""
        window = self._window(patch, [1], Resampling.average)
        if window is None:
            return np.full(patch.shape, np.nan, np.float32)
        pixels, valid, unit_pixels = window
        heights = self._height_band.metres(pixels[..., 0])
        valid &= np.isfinite(heights)
        total, weight = (
            warped(band.astype(np.float32), unit_pixels, patch.shape) for band in (np.where(valid, heights, 0), valid)
        )
        known = _warped_mask(valid, unit_pixels, patch) & (weight > 0)
        return np.divide(total, weight, out=np.full(patch.shape, np.nan, np.float32), where=known)

    @cached_property
    def height_unit_m(self) -> float | None:
        """None if the file does not say."""
        return height_unit_m(self.crs, self.raster.units[0])

    @cached_property
    def _height_band(self) -> HeightBand:
        return height_band(self.raster, None)

    def _window(self, patch: Patch, bands: list[int], how: Resampling) -> tuple[Array, Array, Pixels] | None:
        """The pixels under a patch, averaged down to about its own; which are valid; and its UNIT_PIXELS in them."""
        corners_px = shapely.get_coordinates(self.to_own(np.array([patch.outline])))[:4]
        if not np.isfinite(corners_px).all():
            return None
        corners = _applied(~self.raster.transform, corners_px)
        step = max(1, int(patch.pixel_m / self.pixel_m + 0.25))
        # On a lattice of the whole file, so that overlapping patches average the same pixels.
        low = np.maximum(np.floor(corners.min(axis=0) / step) - 2, 0).astype(int) * step
        limit = np.array([self.raster.width, self.raster.height])
        high = np.minimum(np.ceil(corners.max(axis=0) / step).astype(int) + 2, np.maximum(limit // step, 1)) * step
        high = np.minimum(high, limit)
        if (high <= low).any():
            return None
        size = -(-(high - low) // step)
        where = {"window": ((low[1], high[1]), (low[0], high[0])), "out_shape": (len(bands), size[1], size[0])}
        with _explained(self.path):
            pixels = np.ascontiguousarray(self.raster.read(bands, resampling=how, **where).transpose(1, 2, 0))
            valid = self.raster.read_masks(bands, **where).any(axis=0) & np.isfinite(pixels).all(axis=2)
        # Over one patch, any change of CRS is as good as affine.
        design = np.column_stack([patch.to_pixels(shapely.get_coordinates(patch.outline)[:4]), np.ones(4)])
        fit = np.linalg.lstsq(design, (corners - low) * size / (high - low), rcond=None)[0]
        return pixels, valid, np.column_stack([UNIT_PIXELS, np.ones(3)]) @ fit


@contextmanager
def open_map(path: str, beside: MapRaster | None = None) -> Iterator[MapRaster]:
    """A raster `beside` another shares its metric map, and its CRS if it has none."""
    with ExitStack() as stack:
        with _explained(path):
            raster = stack.enter_context(open_raster(path))
        if raster.count == 0 or raster.transform.is_identity or raster.transform.is_degenerate:
            raise InputError(f"{path} is not georeferenced. Give a GeoTIFF, or a picture with a world file.")
        crs = raster_crs(raster) or (beside.crs if beside else None)
        yield MapRaster(path, raster, crs, beside.metric_crs if beside else _metric_crs(raster, crs, path))


@contextmanager
def open_heights(path: str, beside: MapRaster, warn: Callable[[str], None]) -> Iterator[MapRaster]:
    with open_map(path, beside) as model:
        if model.raster.count >= 3 and model.raster.dtypes[0] == "uint8":
            raise InputError(f"{path} is a colour picture. Give a raster whose first band holds heights.")
        if not (model.outline.is_valid and model.outline.intersects(beside.outline)):
            raise InputError(f"{path} does not overlap {beside.path}. Check the CRS of both.")
        height_band(model.raster, beside.crs, warn)
        if model.crs and beside.metric_crs:
            conversion(beside.metric_crs, model.crs, shapely.get_coordinates(beside.outline), warn)
        yield model


def _metric_crs(raster: DatasetReader, crs: str | None, path: str) -> str | None:
    """The file's own if its unit is a true metre there. Otherwise a projection about its middle, on its datum."""
    if crs is None:
        if math.sqrt(abs(raster.transform.determinant)) < 1e-4:
            raise InputError(f"{path} has no CRS, and seems to be in degrees. Assign its CRS.")
        return None
    system = identified(CRS.from_user_input(crs).to_2d())
    middle = _applied(raster.transform, np.array([[raster.width / 2, raster.height / 2]]))
    to_degrees = Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
    longitudes, latitudes = to_degrees.transform(*(middle + UNIT_PIXELS).T)
    if not (np.isfinite(longitudes[0]) and abs(latitudes[0]) <= 90):
        raise InputError(f"The coordinates of {path} have no place in its CRS, {system.name}. Assign the right one.")
    if system.is_projected and (earth := system.get_geod()):
        steps_m = earth.inv(longitudes[[0, 0]], latitudes[[0, 0]], longitudes[1:], latitudes[1:])[2]
        if np.abs(steps_m - 1).max() < _TRUE_SCALE:
            return crs
    conversion = TransverseMercatorConversion(latitudes[0], longitudes[0])
    return ProjectedCRS(conversion, "Local metres", geodetic_crs=system.geodetic_crs).to_wkt()


def _moved(shapes: Array, source: str | None, target: str | None, warn: Callable[[str], None] | None = None) -> Array:
    return reprojected(shapes, source, target, warn) if source and target and source != target else shapes


def _applied(transform: tuple[float, ...], xy: Array) -> Array:
    matrix = np.reshape(tuple(transform), (3, 3))
    return xy @ matrix[:2, :2].T + matrix[:2, 2]


def _warped_mask(valid: Array, unit_pixels: Pixels, patch: Patch) -> Array:
    return warped(np.pad(valid, 1).astype(np.uint8), unit_pixels + 1, patch.shape, cv2.INTER_NEAREST) > 0


def _stretched(pixels: Array, valid: Array) -> Array:
    if pixels.dtype == np.uint8:
        return pixels
    low, high = np.percentile(pixels[valid], _STRETCH_PERCENT) if valid.any() else (0, 1)
    scaled = (np.where(valid[..., None], pixels, 0) - np.float64(low)) * (255 / (high - low) if high > low else 0)
    return np.clip(np.rint(scaled), 0, 255).astype(np.uint8)


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except RasterioError as error:
        if "No such file" in str(error) and not Path(path).exists():
            raise InputError(f"{path} does not exist. Check the path.") from None
        raise InputError(
            f"{path} cannot be read ({error.__cause__ or error}). Give a raster that QGIS opens."
        ) from None
