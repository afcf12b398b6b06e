"""Edges in a photo or between parts, and how near each pixel is to one."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop

_STRONG_SHARE = 0.05  # of the building's pixels may start an edge
_RIM_PX = 3


def canny_edges(crop: Crop, mask: Array, thresholds: tuple[float, float] | None) -> Array:
    """The edges on the building and along its outline. Without thresholds, its own contrast sets them.

    The crop is not blacked out first: that would draw the mask's outline, which is not always the building's.
    """
    grey = crop.grey
    region = (cv2.dilate(mask.astype(np.uint8), np.ones((2 * _RIM_PX + 1,) * 2, np.uint8)) > 0) & crop.covered(2)
    if not region.any():
        return region
    dx, dy = cv2.spatialGradient(grey)
    if thresholds is None:
        strengths = np.abs(dx[region]) + np.abs(dy[region])
        high = float(np.searchsorted(np.bincount(strengths).cumsum(), (1 - _STRONG_SHARE) * len(strengths)))
        thresholds = (high * 260 / 300, high)
    return (cv2.Canny(dx, dy, *thresholds) > 0) & region


def edge_window(mask: Array) -> tuple[slice, slice]:
    """The part of a crop that holds every edge of the building, with room for the gradients."""
    left, top, width, height = cv2.boundingRect(mask.view(np.uint8))
    rim = 2 * _RIM_PX
    return slice(max(top - rim, 0), top + height + rim), slice(max(left - rim, 0), left + width + rim)


def outlines(labels: Array) -> Array:
    """The pixels that have a neighbour with another label."""
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    return cv2.morphologyEx(labels.astype(np.uint16), cv2.MORPH_GRADIENT, cross) > 0


def nearness(edges: Array, decay_per_px: float) -> Array:
    """exp(-decay * distance to the nearest edge), and 0 where there is no edge at all."""
    if not edges.any():
        return np.zeros(edges.shape, np.float32)
    distances = cv2.distanceTransform((~edges).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    return np.exp(distances * np.float32(-decay_per_px))
