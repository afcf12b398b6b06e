"""A rectangle of square pixels on the map."""

from __future__ import annotations

import math
from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from rasterio import Affine, features

from ..arrays import Array, Pixels


@dataclass(frozen=True)
class Patch:
    """`x` and `y` are its top left corner. Its rows run `angle` radians anticlockwise from east."""

    x: float
    y: float
    pixel_m: float
    width: int
    height: int
    angle: float = 0.0

    @classmethod
    def around(cls, shape: shapely.Geometry, margin_m: float, pixel_m: float, angle: float = 0.0) -> Patch:
        axes = _axes(angle)
        along = shapely.get_coordinates(shape) @ axes.T
        low, high = along.min(axis=0), along.max(axis=0)
        size = np.maximum(np.ceil((high - low + 2 * margin_m) / pixel_m - 1e-6), 1)
        x, y = ((low + high - size * pixel_m) / 2) @ axes
        return cls(float(x), float(y), pixel_m, int(size[0]), int(size[1]), angle)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def outline(self) -> shapely.Polygon:
        return shapely.Polygon(self.to_map(np.array([[0, 0], [0, 1], [1, 1], [1, 0]]) * (self.width, self.height)))

    def to_map(self, pixels: Pixels) -> Array:
        return pixels * self.pixel_m @ _axes(self.angle) + (self.x, self.y)

    def to_pixels(self, xy: Array) -> Pixels:
        return (xy - (self.x, self.y)) @ _axes(self.angle).T / self.pixel_m

    def part(self, left: int, top: int, width: int, height: int) -> Patch:
        """A window, given in this patch's pixels. It may reach beyond this patch."""
        x, y = self.to_map(np.array([left, top]))
        return Patch(float(x), float(y), self.pixel_m, width, height, self.angle)

    def covered_by(self, shape: shapely.Geometry) -> Array:
        """Which pixels have their centre in `shape`."""
        if shape.is_empty:
            return np.zeros(self.shape, bool)
        return features.rasterize([shapely.transform(shape, self.to_pixels)], self.shape, dtype="uint8") > 0

    def inset_m(self, shape: shapely.Geometry) -> Array:
        """How far each pixel lies inside `shape`; negative outside it."""
        inside = self.covered_by(shape).astype(np.uint8)
        inward, outward = (cv2.distanceTransform(side, cv2.DIST_L2, 5) for side in (inside, 1 - inside))
        reach = self.width + self.height  # where the patch holds no edge
        return np.clip(np.where(inside, inward - 0.5, 0.5 - outward), -reach, reach) * self.pixel_m

    def traced(self, mask: Array) -> list[shapely.Polygon]:
        """The connected parts of a mask, along the edges of their pixels."""
        return [shapely.transform(part, self.to_map) for part in traced_pixels(mask)]

    def resampled(self, values: Array, source: Patch) -> Array:
        """The values of another patch at the pixels of this one. Beyond it, those of its border."""
        return warped(values, source.to_pixels(self.to_map(UNIT_PIXELS)), self.shape)


UNIT_PIXELS = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])


def warped(values: Array, unit_pixels: Pixels, shape: tuple[int, int], how: int = cv2.INTER_LINEAR) -> Array:
    """An affine resampling. `unit_pixels` says where the UNIT_PIXELS of the result lie in `values`."""
    steps = (unit_pixels[1:] - unit_pixels[0]).T
    matrix = np.column_stack([steps, unit_pixels[0] + steps.sum(axis=1) / 2 - 0.5])  # OpenCV counts from centres
    flags = how | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(values, matrix, shape[::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)


def traced_pixels(mask: Array, left: int = 0, top: int = 0) -> list[shapely.Polygon]:
    """The connected parts of a mask, in pixels, with its corner at `left` and `top`."""
    if not mask.any():
        return []
    parts = features.shapes(mask.astype(np.uint8), mask, transform=Affine(1, 0, left, 0, 1, top))
    return [shapely.geometry.shape(part) for part, _ in parts]


def _axes(angle: float) -> Array:
    """The map directions of a step to the right and of a step down."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, sin], [sin, -cos]])
