"""A piece of a photo, as a pinhole camera turned towards the building would have taken it."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ..arrays import Array, Image
from .camera import View


@dataclass(frozen=True, eq=False)
class Crop:
    """Pure black marks the pixels that lie outside the photo; black in the photo is raised to 1."""

    view: View
    image: Image

    @property
    def grey(self) -> Image:
        return self.image if self.image.ndim == 2 else cv2.cvtColor(self.image, cv2.COLOR_RGB2GRAY)

    def covered(self, margin_px: int = 0) -> Array:
        """The pixels that lie at least `margin_px` inside the photo."""
        size = 2 * margin_px + 1
        return cv2.erode(self.grey, np.ones((size, size), np.uint8)) > 0
