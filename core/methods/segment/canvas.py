"""The picture that SAM is shown, and how it lies on a crop."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.volume import Volume

Window = tuple[slice, slice]

_SURROUNDINGS_M = 1.5
_SMALLEST_PX = 16
_FROM_OPENCV = np.array([[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]])


@dataclass(frozen=True, eq=False)
class Canvas:
    """`from_crop` is the homography from the crop's pixels to those of `image`."""

    image: Image
    from_crop: Array

    @classmethod
    def within(cls, crop: Crop, window: Window) -> Canvas:
        rows, columns = window
        return cls(crop.image[window], np.array([[1.0, 0, -columns.start], [0, 1, -rows.start], [0, 0, 1]]))

    @classmethod
    def beside(cls, view: View, other: Crop) -> Canvas:
        """Another cut of the photo that `view` was cut from. They share a centre, so a homography joins them."""
        turn = other.view.rotation @ view.rotation.T
        return cls(other.image, other.view.camera.matrix @ turn @ np.linalg.inv(view.camera.matrix))

    def place(self, pixels: Pixels) -> Pixels:
        placed = np.column_stack([pixels, np.ones(len(pixels))]) @ self.from_crop.T
        return placed[:, :2] / placed[:, 2:]

    def shows(self, mask: Array) -> bool:
        """Whether it holds all but a sliver of a mask of the crop."""
        held = self.onto_crop(np.ones(self.image.shape[:2], np.uint8), mask.shape, 0)
        return bool(held[mask].mean() > 0.99)

    def onto_crop(self, values: Array, shape: tuple[int, ...], outside: float) -> Array:
        warp = np.linalg.inv(_FROM_OPENCV) @ self.from_crop @ _FROM_OPENCV
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpPerspective(values, warp, (shape[1], shape[0]), flags=flags, borderValue=(outside,))


def window_around(volume: Volume, view: View) -> Window:
    """The building and a little more. Every stage cuts the same window, so they share its embedding."""
    box = volume.grown(_SURROUNDINGS_M, up=1.0).box_in(view)
    if box is None or min(box[2] - box[0], box[3] - box[1]) < _SMALLEST_PX:
        return whole(view)
    left, top, right, bottom = map(round, box)
    return slice(top, bottom), slice(left, right)


def whole(view: View) -> Window:
    return slice(0, view.camera.height), slice(0, view.camera.width)
