"""Drawn orthophotos and surface models, with known outlines."""

import numpy as np
import rasterio
from rasterio import Affine
from scipy import ndimage
from shapely import affinity

from sam_recon.geometry.terrain.patch import Patch

ORIGIN = np.array([155_000.0, 463_000.0])
CRS = "EPSG:28992"
GRASS, TILES, LEAVES = (90, 125, 70), (170, 80, 60), (50, 90, 40)


def on_map(shape, turn_deg=0.0):
    return affinity.translate(affinity.rotate(shape, turn_deg), *ORIGIN)


class Scene:
    """Sloping grass, to put things on. It serves as an orthophoto and as a surface model."""

    def __init__(self, width_m, height_m, pixel_m=0.125, slope=0.05):
        self.grid = Patch(ORIGIN[0], ORIGIN[1] + height_m, pixel_m, int(width_m / pixel_m), int(height_m / pixel_m))
        self.pixel_m, self.outline = pixel_m, self.grid.outline
        self.rng = np.random.default_rng(0)
        self.y, self.x = (np.indices(self.grid.shape) + 0.5) * pixel_m
        self.y = height_m - self.y
        self.ground = (20 + slope * self.x).astype(np.float32)
        self.z = self.ground + self.rng.normal(0, 0.02, self.grid.shape).astype(np.float32)
        self.image = (GRASS + self.rng.normal(0, 3, (*self.grid.shape, 1))).astype(np.uint8)

    def block(self, outline, height_m=6.0, colour=TILES):
        inside = self.grid.covered_by(outline)
        self.z[inside], self.image[inside] = self.ground[inside].mean() + height_m, colour
        return outline

    def tree(self, x, y, radius_m=3.0, colour=LEAVES):
        distance = np.hypot(self.x - x, self.y - y)
        boughs = ndimage.gaussian_filter(self.rng.normal(size=self.z.shape), 0.25 / self.pixel_m)
        crown = self.ground + 5 + np.sqrt(np.maximum(radius_m**2 - distance**2, 0)) + 0.5 * boughs / boughs.std()
        shown = (distance < radius_m) & (crown > self.z)
        self.z[shown], self.image[shown] = crown[shown], colour

    def picture(self, patch):
        return patch.resampled(self.image, self.grid), patch.covered_by(self.outline)

    def heights(self, patch):
        return np.where(patch.covered_by(self.outline), patch.resampled(self.z, self.grid), np.nan)

    def transform(self, left=0, top=0):
        """Of a raster whose corner lies at that pixel."""
        x, y = self.grid.to_map(np.array([left, top]))
        return Affine(self.pixel_m, 0, x, 0, -self.pixel_m, y)

    def write(self, path, pixels=None, **profile):
        pixels = np.atleast_3d(self.image if pixels is None else pixels).transpose(2, 0, 1)
        profile = {"crs": CRS, "transform": self.transform(), **profile}
        with rasterio.open(path, "w", "GTiff", *pixels.shape[::-1], dtype=pixels.dtype, **profile) as raster:
            raster.write(pixels)
        return path
