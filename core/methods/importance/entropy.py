"""How mixed the parts are around each pixel."""

from __future__ import annotations

import cv2
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array


def kernel_entropy(labels: Array, window_px: int) -> Array:
    """The entropy, in nats, of the labels in a square window around each pixel. The window is cut at the border.

    With c pixels of each label among n, that is log n - sum(c log c) / n. A label's counts are one box sum,
    which is taken only as far as the window reaches from that label.
    """
    total = np.zeros(labels.shape, np.float32)
    reach = window_px // 2
    for label, extent in enumerate(ndimage.find_objects(labels.astype(np.int32) + 1)):
        if extent is not None:
            near = tuple(slice(max(span.start - reach, 0), span.stop + reach) for span in extent)
            counts = _box_sums(labels[near] == label, window_px)
            np.maximum(counts, 1, out=counts)
            counts *= np.log(counts)
            total[near] += counts
    sizes = _box_sums(np.ones(labels.shape, bool), window_px)
    return np.maximum(sizes * np.log(sizes) - total, 0) / sizes


def _box_sums(marked: Array, window_px: int) -> Array:
    size = (window_px, window_px)
    return cv2.boxFilter(marked.view(np.uint8), cv2.CV_32F, size, normalize=False, borderType=cv2.BORDER_CONSTANT)
