"""Meshes with pictures on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ..arrays import Array, Image, Pixels
from .mesh import Mesh

_JPEG_QUALITY = 90
_REMAP_WIDTH = 2048  # OpenCV takes no map with a side over 32,766


@dataclass(frozen=True, eq=False)
class Page:
    """One picture of a texture, as JPEG or PNG: it passes from file to file without loss, and takes little memory."""

    data: bytes

    @classmethod
    def of(cls, image: Image, suffix: str = ".jpg") -> Page:
        settings = [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY] if suffix == ".jpg" else []
        return cls(cv2.imencode(suffix, cv2.cvtColor(image, cv2.COLOR_RGB2BGR), settings)[1].tobytes())

    @classmethod
    def plain(cls, colour: tuple[int, ...] | Array) -> Page:
        return cls.of(np.full((1, 1, 3), colour, np.uint8), ".png")

    @property
    def suffix(self) -> str:
        return ".png" if self.data.startswith(b"\x89PNG") else ".jpg"

    @property
    def media_type(self) -> str:
        return "image/png" if self.suffix == ".png" else "image/jpeg"

    @cached_property
    def image(self) -> Image:
        decoded = cv2.imdecode(np.frombuffer(self.data, np.uint8), cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)
        if decoded is None:
            raise ValueError("a texture is damaged")
        return cv2.cvtColor(decoded, cv2.COLOR_BGR2RGB, dst=decoded)


@dataclass(frozen=True, eq=False)
class Texture:
    """Face `i` shows `pages[page_of[i]]`, with its corners at `uv[i]`.

    `uv` is (m, 3, 2) and runs from (0, 0) at the top left to (1, 1), as in glTF. Beyond that a page repeats.
    Because it belongs to the corners, a seam does not split the mesh.
    """

    pages: tuple[Page, ...]
    page_of: Array
    uv: Array

    @classmethod
    def plain(cls, palette: Sequence[tuple[int, ...]], colour_of: Array) -> Texture:
        """One of the palette's colours on each face."""
        return cls(tuple(map(Page.plain, palette)), colour_of, np.zeros((len(colour_of), 3, 2)))

    def colours_at(self, faces: Array, weights: Array) -> Array:
        """uint8 RGB at (n, 3) barycentric `weights` on `faces`."""
        uv = np.einsum("ij,ijk->ik", weights, self.uv[faces])
        uv = np.where((uv < -1e-6) | (uv > 1 + 1e-6), uv % 1, uv)
        colours, page_of = np.empty((len(faces), 3), np.uint8), self.page_of[faces]
        for page in np.flatnonzero(np.bincount(page_of)):
            image, on_page = self.pages[page].image, page_of == page
            colours[on_page] = sample(image, uv[on_page] * image.shape[1::-1])
        return colours


@dataclass(frozen=True, eq=False)
class TexturedMesh:
    """Without a texture the mesh's own colours show, if it has any."""

    mesh: Mesh
    texture: Texture | None = None

    def moved(self, offset: Array) -> TexturedMesh:
        return replace(self, mesh=self.mesh.moved(offset))

    def vertex_colours(self) -> Array | None:
        """With a texture: its mean just inside the faces around each vertex."""
        if self.texture is None:
            return self.mesh.colours
        faces, count = self.mesh.faces, len(self.mesh.vertices)
        weights = np.tile(0.1 + 0.7 * np.eye(3), (len(faces), 1))
        corners = self.texture.colours_at(np.repeat(np.arange(len(faces)), 3), weights)
        sums = np.column_stack([np.bincount(faces.ravel(), channel, count) for channel in corners.T])
        return np.rint(sums / np.maximum(np.bincount(faces.ravel(), minlength=count), 1)[:, None]).astype(np.uint8)


def sample(image: Array, pixels: Pixels, interpolation: int = cv2.INTER_LINEAR) -> Array:
    """(n, channels) values of an image. Its edge continues outwards."""
    count, channels = len(pixels), 1 if image.ndim == 2 else image.shape[2]
    if not count:
        return np.empty((0, channels), image.dtype)
    places = np.zeros((2, -(-count // _REMAP_WIDTH), _REMAP_WIDTH), np.float32)
    places.reshape(2, -1)[:, :count] = pixels.T - 0.5
    values = cv2.remap(image, places[0], places[1], interpolation, borderMode=cv2.BORDER_REPLICATE)
    return values.reshape(-1, channels)[:count]
