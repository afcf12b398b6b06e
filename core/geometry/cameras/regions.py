"""Between the pixels of a whole photo, in which an analyst's regions are kept, and those of a cut from it."""

from __future__ import annotations

import cv2
import numpy as np
import shapely

from ...spec.corrections import Region, Ring
from ..arrays import Array, Pixels
from .camera import View

_STRAIGHT_PX = 25.0  # over a longer stretch, a lens may bend a line
_SUBPIXEL_BITS = 4
_FAR_PX = 1e6


def carried(pixels: Pixels, source: View, target: View) -> Pixels:
    """The two views share their centre. NaN where the target cannot see."""
    return target.camera.project(source.rays(pixels) @ target.rotation.T)


def ring_in_photo(ring: shapely.LinearRing, cut: View, photo: View) -> Ring:
    """Empty if the photo has too little of it."""
    pixels = _carried_ring(ring, cut, photo).round(1)
    return tuple(map(tuple, pixels.tolist())) if len(pixels) >= 3 else ()


def region_mask(region: Region, photo: View, cut: View) -> Array:
    """The pixels of the cut that lie in the region."""
    rings = [_carried_ring(shapely.LinearRing(ring), photo, cut) for ring in region.rings]
    fixed = [(np.clip(ring - 0.5, -_FAR_PX, _FAR_PX) * 2**_SUBPIXEL_BITS).round().astype(np.int32) for ring in rings]
    mask = np.zeros((cut.camera.height, cut.camera.width), np.uint8)
    return cv2.fillPoly(mask, [ring for ring in fixed if len(ring)], (1,), shift=_SUBPIXEL_BITS) > 0


def _carried_ring(ring: shapely.LinearRing, source: View, target: View) -> Pixels:
    step = max(_STRAIGHT_PX, ring.length / 10_000)
    pixels = carried(shapely.get_coordinates(ring.segmentize(step))[:-1], source, target)
    return pixels[np.isfinite(pixels).all(axis=1)]
