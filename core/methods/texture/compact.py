"""Keeps of a texture only what its faces show, so that one building does not carry a whole tile's pictures."""

from __future__ import annotations

import cv2
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array, Image
from ...geometry.meshes.textured import Page, Texture
from .atlas import CELL_PX, shelved

_PAGE_PX = 4096
_MARGIN_PX = 2
_WORTH = 0.7  # a page of which more is used stays as it is


def compacted(texture: Texture, suffix: str) -> Texture:
    """The patches in use are moved pixel for pixel to new pages, in the format of `suffix`."""
    pages: list[Page] = []
    page_of, uv = np.zeros(len(texture.page_of), int), texture.uv.copy()
    patches: list[Image] = []
    patch_of = np.full(len(page_of), -1)
    for number in np.unique(texture.page_of):
        page, faces = texture.pages[number], np.flatnonzero(texture.page_of == number)
        pixels = texture.uv[faces] * page.image.shape[1::-1]
        if found := _patches(pixels, page.image.shape):
            boxes, packing = found
            patch_of[faces], uv[faces] = packing + len(patches), pixels - boxes[packing, None, :2]
            patches += [page.image[top:bottom, left:right] for left, top, right, bottom in boxes]
        else:
            page_of[faces] = len(pages)
            pages.append(page)
    if patches:
        images, places = _packed(patches)
        moved, sizes = patch_of >= 0, np.array([image.shape[1::-1] for image in images])
        packing = places[patch_of[moved]]
        page_of[moved], uv[moved] = (
            packing[:, 0] + len(pages),
            (uv[moved] + packing[:, None, 1:3]) / sizes[packing[:, 0], None],
        )
        pages += [Page.of(image, suffix) for image in images]
    return Texture(tuple(pages), page_of, uv)


def _patches(pixels: Array, shape: tuple[int, ...]) -> tuple[Array, Array] | None:
    """Boxes as left, top, right, bottom, and the one that holds each face. None if the page is better left whole."""
    size = np.array(shape[1::-1])
    if size.max() <= CELL_PX or (pixels < -0.5).any() or (pixels > size + 0.5).any():  # plain, or it repeats
        return None
    low = (np.clip(pixels.min(axis=1) - _MARGIN_PX, 0, size - 1) // CELL_PX).astype(int)
    high = (np.clip(pixels.max(axis=1) + _MARGIN_PX, 0, size - 1) // CELL_PX).astype(int) + 1
    # The faces' boxes are painted all at once, as the running sum of their corners.
    marks = np.zeros(high.max(axis=0)[::-1] + 1, np.int32)
    for x, y, sign in ((low, low, 1), (high, low, -1), (low, high, -1), (high, high, 1)):
        np.add.at(marks, (y[:, 1], x[:, 0]), sign)
    labels = ndimage.label(marks.cumsum(axis=0).cumsum(axis=1) > 0)[0]
    boxes = CELL_PX * np.array([(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(labels)])
    sides = boxes[:, 2:] - boxes[:, :2]
    if sides.max() > _PAGE_PX or sides.prod(axis=1).sum() > _WORTH * size.prod():
        return None
    return boxes, labels[low[:, 1], low[:, 0]] - 1


def _packed(patches: list[Image]) -> tuple[list[Image], Array]:
    """The new pictures, and for each patch its picture, left, top, width and height."""
    places = shelved(-(-np.array([patch.shape[1::-1] for patch in patches]) // CELL_PX) * CELL_PX, _PAGE_PX)
    ends = places[:, 1:3] + places[:, 3:]
    sizes = [ends[places[:, 0] == page].max(axis=0) for page in range(places[:, 0].max() + 1)]
    images = [np.full((height, width, 3), 128, np.uint8) for width, height in sizes]
    for patch, (page, left, top, width, height) in zip(patches, places):
        whole = cv2.copyMakeBorder(patch, 0, height - len(patch), 0, width - patch.shape[1], cv2.BORDER_REPLICATE)
        images[page][top : top + height, left : left + width] = whole
    return images, places
