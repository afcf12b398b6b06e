"""A prompt. It crosses to torch's process, so this module loads nothing that has to do with cameras."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...geometry.arrays import Array, Pixels

if TYPE_CHECKING:
    from .canvas import Canvas


def no_pixels() -> Pixels:
    return np.empty((0, 2))


def box_around(pixels: Pixels) -> Array:
    return np.concatenate([pixels.min(axis=0), pixels.max(axis=0)])


@dataclass(frozen=True, eq=False)
class Prompt:
    """`box` is left, top, right and bottom."""

    box: Array | None = None
    foreground: Pixels = field(default_factory=no_pixels)
    background: Pixels = field(default_factory=no_pixels)

    def labelled_points(self) -> tuple[Pixels, Array]:
        labels = np.repeat([1, 0], [len(self.foreground), len(self.background)])
        return np.vstack([self.foreground, self.background]), labels

    def on(self, canvas: Canvas) -> Prompt:
        box = None if self.box is None else box_around(canvas.place(self.box[[[0, 1], [2, 1], [2, 3], [0, 3]]]))
        return Prompt(box, canvas.place(self.foreground), canvas.place(self.background))
