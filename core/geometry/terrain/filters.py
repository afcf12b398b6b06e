"""Filters on heights and masks of the map, with sizes in metres."""

from __future__ import annotations

import cv2
import numpy as np
from scipy import ndimage

from ..arrays import Array
from .patch import Patch


def plane_fits(heights: Array, size: int, cell_m: float) -> tuple[Array, Array]:
    """The root mean square distance from the plane through each square of `size` cells, and that plane's slope."""
    z = heights.astype(np.float64)
    steps, even = (np.arange(size) - size // 2) * cell_m, np.full(size, 1 / size)
    variance = float(np.mean(steps**2))
    tilt = steps / size / variance
    squared_slope = cv2.sepFilter2D(z, -1, tilt, even) ** 2 + cv2.sepFilter2D(z, -1, even, tilt) ** 2
    residual = cv2.sepFilter2D(z * z, -1, even, even) - cv2.sepFilter2D(z, -1, even, even) ** 2
    residual = np.maximum(residual - variance * squared_slope, 0)
    return np.sqrt(residual / (1 + squared_slope)), np.sqrt(squared_slope)


def odd_cells(length_m: float, patch: Patch) -> int:
    """A length as an odd number of cells, for the size of a filter."""
    return 2 * int(length_m / patch.pixel_m / 2 + 0.01) + 1


def large_parts(mask: Array, min_m2: float, patch: Patch) -> Array:
    """The connected parts of a mask that have at least this area."""
    labels, _ = ndimage.label(mask)
    return mask & (np.bincount(labels.ravel()) * patch.pixel_m**2 >= min_m2)[labels]


def shaped(mask: Array, operation: int, diameter_m: float, patch: Patch) -> Array:
    """One of OpenCV's morphological operations, with a disc."""
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (odd_cells(diameter_m, patch),) * 2)
    return cv2.morphologyEx(mask.astype(np.uint8), operation, disc) > 0
