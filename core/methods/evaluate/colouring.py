"""Errors as colours."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array

LEFT_OUT = (150, 150, 150)


def error_colours(errors: Array, largest: float) -> Array:
    """Viridis in RGB: purple at 0, yellow from `largest` on, and grey for NaN."""
    levels = np.rint(255 * np.clip(np.nan_to_num(errors) / largest, 0, 1)).astype(np.uint8)
    colours = cv2.applyColorMap(levels[:, None], cv2.COLORMAP_VIRIDIS)[:, 0, ::-1].copy()
    colours[np.isnan(errors)] = LEFT_OUT
    return colours
