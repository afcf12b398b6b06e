"""Weakly textured regions of a photo, bounded by its edges."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array

_EDGE_GRADIENT = 2.0  # grey levels per pixel
_SMALLEST_PX = 30
_RIM_PX = 4


def blank_pixels(grey: Array) -> Array:
    """Where there is hardly any gradient, and no edge close by."""
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.7)
    gradient = cv2.magnitude(cv2.Sobel(smooth, cv2.CV_32F, 1, 0), cv2.Sobel(smooth, cv2.CV_32F, 0, 1)) / 8
    return cv2.morphologyEx((gradient < _EDGE_GRADIENT).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)) > 0


def label_regions(blank: Array, parts: Array | None = None) -> Array:
    """Connected blank pixels numbered from 1, each grown out to the edges around it; 0 elsewhere.

    A region does not cross from one of `parts`, a label image from SAM, into another. The blank pixels of a part
    with a label from 2 are one region, also where windows or shadows separate them.
    """
    if parts is not None:
        square = np.ones((2, 2), np.uint8)
        blank = blank & (cv2.dilate(parts, square) == cv2.erode(parts, square))
    _, found, statistics, _ = cv2.connectedComponentsWithStats(blank.view(np.uint8), connectivity=4)
    large = statistics[:, cv2.CC_STAT_AREA] >= _SMALLEST_PX
    large[0] = False
    labels: Array = (np.cumsum(large) * large).astype(np.uint16)[found.astype(np.intp)]
    if parts is not None:
        joined = np.where((labels > 0) & (parts > 1), parts.astype(np.int32) + labels.max(), labels)
        labels = np.unique(np.append(joined, 0), return_inverse=True)[1][:-1].reshape(labels.shape).astype(np.uint16)
    for _ in range(_RIM_PX):
        labels = np.where(labels > 0, labels, cv2.dilate(labels, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))))
    return labels
