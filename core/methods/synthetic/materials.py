"""Procedural surfaces. None repeats, so a matcher is never misled by a copy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from .canvas import Canvas


@dataclass(frozen=True)
class Material:
    """An RGB colour, varied by a pattern around 0. `tint` is how much its hue wanders over some metres."""

    colour: tuple[int, int, int]
    pattern: Callable[[Canvas], Array]
    tint: float = 0.015

    def paint(self, canvas: Canvas) -> Image:
        brightness = (1 + self.pattern(canvas)).astype(np.float32)
        warmth = canvas.noise((5, self.tint), (1, self.tint / 2))
        bands = (brightness + warmth, brightness, brightness)
        return cv2.merge([cv2.convertScaleAbs(band, alpha=level) for band, level in zip(bands, self.colour)])


def _bricks(canvas: Canvas) -> Array:
    brick, _, _ = canvas.bond(0.24, 0.08)
    return 0.11 * brick + canvas.noise((2, 0.04), (0.4, 0.04), (0.12, 0.03))


def _tiles(canvas: Canvas) -> Array:
    tile, along, up = canvas.bond(0.24, 0.32, stagger=0)
    relief = 0.16 * (0.5 - up) + 0.03 * np.cos(2 * np.pi * along)
    return 0.08 * tile + relief + canvas.noise((2, 0.05), (0.5, 0.04), (0.12, 0.04))


def _plaster(canvas: Canvas) -> Array:
    return canvas.noise((2, 0.018), (0.5, 0.016), (0.14, 0.02))


def _gravel(canvas: Canvas) -> Array:
    return canvas.noise((3, 0.05), (0.7, 0.04), (0.25, 0.05), (0.09, 0.08))


def _grass(canvas: Canvas) -> Array:
    return canvas.noise((9, 0.06), (2, 0.05), (0.4, 0.06), (0.11, 0.11))


def _slabs(canvas: Canvas) -> Array:
    slab, along, up = canvas.bond(0.48, 0.48)
    joints = np.minimum(along, up) < 0.1
    return 0.05 * slab - 0.12 * joints + canvas.noise((2, 0.04), (0.14, 0.035))


RED_BRICK = Material((172, 98, 76), _bricks)
BROWN_BRICK = Material((146, 108, 88), _bricks)
YELLOW_BRICK = Material((204, 176, 128), _bricks)
PLASTER = Material((226, 220, 204), _plaster, 0.005)
CONCRETE = Material((186, 184, 178), _slabs, 0.005)
TRIM = Material((214, 214, 210), _plaster, 0.005)
ORANGE_TILES = Material((180, 106, 72), _tiles)
RED_TILES = Material((156, 78, 62), _tiles)
SLATE_TILES = Material((96, 100, 110), _tiles)
GRAVEL = Material((138, 136, 132), _gravel)
BARK = Material((92, 74, 58), _gravel)
GRASS = Material((104, 124, 74), _grass, 0.04)
SLABS = Material((178, 172, 162), _slabs)
CLINKERS = Material((136, 118, 112), _bricks)
