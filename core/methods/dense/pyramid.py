"""The crops at each resolution, laid out for the kernels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.crop import Crop
from .cost import kernel

_COARSEST_PX = 56  # the side of the building in the coarsest images
_MAX_HALVINGS = 4
_MID_GREY, _DARK_GREY = 150.0, 8.0


@dataclass(frozen=True, eq=False)
class Level:
    halvings: int
    views: list[View]
    greys: list[Array]  # float32, so that averaging can bring out texture fainter than one grey level
    packed: Array  # every image, as `lanes.sample` reads it
    frames: Array  # (views, 3): each image's start in `packed`, width and height


def build_pyramid(crops: Sequence[Crop], masks: Sequence[Array], least_halvings: int = 1) -> list[Level]:
    """The finest level first."""
    side = np.sqrt(np.median([np.count_nonzero(mask) for mask in masks]))
    greys = [_evenly_lit(replace(crop, image=crop.image.astype(np.float32)).grey) for crop in crops]
    levels = []
    for halvings in range(1 + int(np.clip(np.log2(max(side, 1) / _COARSEST_PX), least_halvings, _MAX_HALVINGS))):
        greys = [halved(grey) for grey in greys] if halvings else greys
        levels.append(_level(halvings, [crop.view for crop in crops], greys))
    return levels


def _evenly_lit(grey: Array) -> Array:
    """Shade lowers the contrast of a texture. The square root restores it, and keeps the contrast of a mid grey."""
    return 2 * cv2.sqrt((grey + _DARK_GREY) * _MID_GREY)


def halved(image: Array) -> Array:
    padded = cv2.copyMakeBorder(image, 0, image.shape[0] % 2, 0, image.shape[1] % 2, cv2.BORDER_REPLICATE)
    return cv2.resize(padded, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def shrunk_mask(mask: Array, halvings: int) -> Array:
    """A coarse pixel is marked if any of its pixels is."""
    for _ in range(halvings):
        mask = halved(mask.view(np.uint8) * np.uint8(255)) > 0
    return mask


def doubled_mask(mask: Array, shape: tuple[int, ...]) -> Array:
    return (
        cv2.resize(mask.view(np.uint8), None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)[: shape[0], : shape[1]] > 0
    )


def dilated(mask: Array, radius_px: int) -> Array:
    return cv2.dilate(mask.view(np.uint8), np.ones((2 * radius_px + 1,) * 2, np.uint8)) > 0


def _level(halvings: int, views: Sequence[View], greys: list[Array]) -> Level:
    sizes = np.array([grey.shape[::-1] for grey in greys], np.int64)
    ends = np.cumsum(sizes.prod(axis=1))
    frames = np.column_stack([ends - sizes.prod(axis=1), sizes])
    packed = np.empty(ends[-1], np.uint32)
    for grey, start in zip(greys, frames[:, 0]):
        low, high = cv2.minMaxLoc(grey)[:2]
        gain = min(255 / max(high - low, 1), 2)
        _pack(cv2.convertScaleAbs(grey, alpha=gain, beta=-low * gain), packed[start:])
    shrunk = []
    for view, (width, height) in zip(views, sizes.tolist()):
        matrix = view.camera.matrix / 2**halvings
        shrunk.append(replace(view, camera=Camera.pinhole(width, height, matrix[0, 0], matrix[0, 2], matrix[1, 2])))
    return Level(halvings, shrunk, greys if halvings else [], packed, frames)


@kernel
def _pack(grey: Array, packed: Array) -> None:
    height, width = grey.shape
    for row in range(height):
        upper, lower, words = grey[row], grey[min(row + 1, height - 1)], packed[row * width : (row + 1) * width]
        for column in range(width - 1):
            words[column] = upper[column] | upper[column + 1] << 8 | lower[column] << 16 | lower[column + 1] << 24
        words[width - 1] = upper[width - 1] * 0x101 | lower[width - 1] * 0x1010000
