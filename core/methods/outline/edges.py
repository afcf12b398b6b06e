"""What the orthophoto says about where a wall runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.terrain.patch import Patch
from .walls import Wall

_FULL_CONTRAST = 40.0  # grey levels at which an edge's score levels off, so that one bright spot cannot dominate
_DISTINCT = 1.3  # times the usual contrast beside the wall
_MAX_SAMPLES = 96
_TURNS = np.linspace(-1, 1, 9)
_MAX_TURN = math.radians(6)


class Edges:
    """The colour contrast across lines on the map."""

    def __init__(self, patch: Patch, image: Image, valid: Array, origin: Array) -> None:
        """Walls are given relative to `origin`."""
        self._patch, self._origin = patch, origin
        self._colours = cv2.GaussianBlur(image.astype(np.float32), (0, 0), 0.7)
        self._colours[~valid] = np.nan

    def shifted(self, wall: Wall, reach_m: float) -> tuple[Wall, float]:
        """The wall on the clearest edge within reach, nearer ones first, and the contrast there, from 0 to 1."""
        step_m = self._patch.pixel_m / 2
        offsets = np.arange(-math.ceil(reach_m / step_m), math.ceil(reach_m / step_m) + 1) * step_m
        contrasts = self._contrasts(wall, offsets)
        rated = contrasts * np.exp(-0.5 * (offsets / reach_m) ** 2)
        best = int(rated.argmax())
        if best in (0, len(offsets) - 1) or contrasts[best] <= _DISTINCT * np.percentile(contrasts, 25):
            return wall, float(rated[len(offsets) // 2])
        return replace(wall, middle=wall.middle + offsets[best] * wall.across), float(rated[best])

    def turned(self, walls: Sequence[Wall], reach_m: float) -> tuple[list[Wall], float]:
        """The walls, turned together and shifted each, to where their mean contrast is greatest."""
        lengths = np.array([wall.length_m for wall in walls]) + 1e-9
        most = min(_MAX_TURN, 1.5 * reach_m / lengths.max())
        trials = []
        for turn in _TURNS:
            moved = [self.shifted(replace(wall, angle=wall.angle + turn * most), reach_m) for wall in walls]
            contrast = float(np.average([corner for _, corner in moved], weights=lengths))
            trials.append(((contrast + 0.01) * (1 - 0.05 * turn**2), [wall for wall, _ in moved], contrast))
        return max(trials, key=lambda trial: trial[0])[1:]

    def _contrasts(self, wall: Wall, offsets: Array) -> Array:
        count = int(np.clip(wall.length_m / self._patch.pixel_m, 3, _MAX_SAMPLES))
        line = self._origin + wall.middle + np.linspace(-0.45, 0.45, count)[:, None] * wall.length_m * wall.along
        step_m = offsets[1] - offsets[0]
        wider = offsets[0] + np.arange(-2, len(offsets) + 2) * step_m
        pixels = (self._patch.to_pixels(line + wider[:, None, None] * wall.across) - 0.5).astype(np.float32)
        strip = cv2.remap(self._colours, pixels[..., 0], pixels[..., 1], cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
        change = np.nan_to_num(np.sqrt(((strip[4:] - strip[:-4]) ** 2).mean(axis=2)))
        return (change / (change + _FULL_CONTRAST)).mean(axis=1)
