"""Paints windows and doors on a wall."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ...geometry.arrays import Image
from .canvas import Canvas

_STOREY_M = 2.8
_BAY_M = 2.6
_FRAME_M = 0.09
_FRAME = (236, 236, 230)
_GLASS = (58, 76, 96)
_CURTAIN = (176, 172, 160)
_DOORS = ((40, 78, 60), (44, 60, 104), (120, 44, 40))


def add_openings(texture: Image, canvas: Canvas, wall: shapely.Geometry, floor_t: float) -> None:
    """One opening per bay and storey, where it fits on the `wall`, which is in the canvas's coordinates."""
    left, _, right, top = wall.bounds
    bays = int((right - left) / _BAY_M)
    middles = left + (right - left) * (np.arange(bays) + 0.5) / max(bays, 1)
    door_bay = canvas.rng.integers(2 * bays + 1)
    for storey, floor in enumerate(np.arange(floor_t, top, _STOREY_M)):
        for bay, middle in enumerate(middles):
            is_door = storey == 0 and bay == door_bay
            half = 0.5 if is_door else canvas.rng.uniform(0.5, 0.85)
            bounds = (middle - half, floor + (0.2 if is_door else 0.9), middle + half, floor + 2.25)
            if wall.contains(shapely.box(*bounds)):
                texture[canvas.box(*bounds)] = _FRAME
                (_paint_door if is_door else _paint_panes)(texture, canvas, bounds)


def _paint_door(texture: Image, canvas: Canvas, bounds: tuple[float, float, float, float]) -> None:
    left, bottom, right, top = bounds
    _fill(
        texture,
        canvas,
        (left + _FRAME_M, bottom, right - _FRAME_M, top - _FRAME_M),
        canvas.rng.choice(_DOORS),
    )


def _paint_panes(texture: Image, canvas: Canvas, bounds: tuple[float, float, float, float]) -> None:
    left, bottom, right, top = np.add(bounds, [_FRAME_M, _FRAME_M, -_FRAME_M, -_FRAME_M])
    _fill(texture, canvas, (left, bottom, right, top), np.multiply(_GLASS, canvas.rng.uniform(0.7, 1.4)))
    _fill(texture, canvas, (left, top - canvas.rng.uniform(0, 0.45), right, top), _CURTAIN)
    mullion = left + (right - left) * canvas.rng.uniform(0.3, 0.7)
    texture[canvas.box(mullion - 0.04, bottom, mullion + 0.04, top)] = _FRAME


def _fill(texture: Image, canvas: Canvas, bounds: tuple[float, float, float, float], colour: ArrayLike) -> None:
    rows, columns = canvas.box(*bounds)
    grain = Canvas(canvas.s[:, columns], canvas.t[rows], canvas.rng)
    if min(grain.shape):
        texture[rows, columns] = np.clip((1 + grain.noise((0.2, 0.08)))[..., None] * np.asarray(colour), 0, 255)
