"""SIFT features of whole photos, spread over the frame."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.arrays import Array, Image, Pixels

DESCRIPTOR_LENGTH = 512  # as in COLMAP: products of such whole numbers are exact in float32, in any order

_CONTRAST = 0.015
_CELLS_A_SIDE = 32
_PREVIEW = 8
_BLANK_RANGE = 2  # grey levels


@dataclass(frozen=True, eq=False)
class PhotoFeatures:
    """The largest features come first."""

    pixels: Pixels  # in the full frame
    descriptors: Array  # (n, 128) uint8 RootSIFT
    colours: Array
    pixel_size: float  # of the picture that they were found in, in pixels of the frame

    def __len__(self) -> int:
        return len(self.pixels)


NO_FEATURES = PhotoFeatures(np.empty((0, 2)), np.empty((0, 128), np.uint8), np.empty((0, 3), np.uint8), 1.0)


def photo_features(read: Callable[[int], Image], size: tuple[int, int], side_px: int, count: int) -> PhotoFeatures:
    """`read` gives the frame in RGB, reduced by 1, 2, 4 or 8. A blank margin does not count towards `side_px`."""
    low, high = _filled_part(read(_PREVIEW)) if max(size) > side_px else (np.zeros(2), np.ones(2))
    shrink = max(float(((high - low) * size).max()) / side_px, 1.0)
    image = read(next(factor for factor in (8, 4, 2, 1) if factor <= shrink))
    reduced = np.array(image.shape[1::-1])
    start, end = np.floor(low * reduced).astype(int), np.ceil(high * reduced).astype(int)
    frame_px = size / reduced
    width, height = np.maximum(np.round((end - start) * frame_px / shrink), 1).astype(int).tolist()
    image = cv2.resize(image[start[1] : end[1], start[0] : end[0]], (width, height), interpolation=cv2.INTER_AREA)

    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
    sift = cv2.SIFT.create(contrastThreshold=_CONTRAST, enable_precise_upscale=True)
    found = sift.detect(grey)
    if not len(found):
        return NO_FEATURES
    keypoints, descriptors = sift.compute(grey, _spread(list(found), max(width, height) / _CELLS_A_SIDE, count))
    at = np.array([keypoint.pt for keypoint in keypoints]) + 0.5
    rooted = np.sqrt(descriptors / np.maximum(descriptors.sum(axis=1, keepdims=True), 1))
    columns, rows = np.minimum(at.astype(int), [width - 1, height - 1]).T
    return PhotoFeatures(
        (start + at * (end - start) / [width, height]) * frame_px,
        np.minimum(np.round(DESCRIPTOR_LENGTH * rooted), 255).astype(np.uint8),
        image[rows, columns],
        shrink,
    )


def _filled_part(preview: Image) -> tuple[Array, Array]:
    """The corners of the box around all that is not of one colour, as shares of the frame."""
    contrast = cv2.morphologyEx(cv2.cvtColor(preview, cv2.COLOR_RGB2GRAY), cv2.MORPH_GRADIENT, np.ones((3, 3)))
    left, top, width, height = cv2.boundingRect((contrast > _BLANK_RANGE).astype(np.uint8))
    if not width:
        return np.zeros(2), np.ones(2)
    size = np.array(preview.shape[1::-1])
    return np.array([left, top]) / size, np.array([left + width, top + height]) / size


def _spread(keypoints: list[cv2.KeyPoint], cell_px: float, count: int) -> list[cv2.KeyPoint]:
    """Each cell's strongest, then each cell's next, and so on. Foliage would otherwise take all from the roofs."""
    x, y, strength, size, angle = np.array([(*keys.pt, keys.response, keys.size, keys.angle) for keys in keypoints]).T
    cells = (x // cell_px) * (_CELLS_A_SIDE + 1) + y // cell_px
    order = np.lexsort((angle, y, x, -strength, cells))
    ranks = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
    chosen = order[np.lexsort((-strength[order], ranks))[:count]]
    return [keypoints[index] for index in chosen[np.argsort(-size[chosen], kind="stable")]]
