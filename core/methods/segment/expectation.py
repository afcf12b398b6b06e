"""Where the geometry expects the building in a crop."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import View


@dataclass(frozen=True, eq=False)
class Expectation:
    """`covered` marks the pixels inside the photo, and `ties` are the building's tie points that the photo shows."""

    view: View
    mask: Array
    covered: Array
    ties: Pixels
    gsd_m: float

    @cached_property
    def inset_m(self) -> Array:
        """How far inside the expected outline each pixel lies; negative outside."""
        inside = _distances(np.pad(self.mask, 1))[1:-1, 1:-1]
        return (inside - _distances(~self.mask)) * np.float32(self.gsd_m)

    def agreement(self, mask: Array) -> float:
        """Intersection over union."""
        return float((mask & self.mask).sum() / max(((mask & self.covered) | self.mask).sum(), 1))


def _distances(mask: Array) -> Array:
    return np.minimum(cv2.distanceTransform(mask.view(np.uint8), cv2.DIST_L2, 3), sum(mask.shape))
