"""A grid of texels on a plane, and the random patterns that textures are made of."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.arrays import Array

TEXEL_M = 0.04


@dataclass(frozen=True, eq=False)
class Canvas:
    """`s` is a row of texel centres along the plane and `t` a column of them up it, in metres."""

    s: Array
    t: Array
    rng: np.random.Generator

    @classmethod
    def over(cls, bounds: tuple[float, float, float, float], rng: np.random.Generator) -> Canvas:
        """A canvas with a border, so that interpolation at the bounds stays on it."""
        s, t = (np.arange(bounds[i] - 2 * TEXEL_M, bounds[i + 2] + 3 * TEXEL_M, TEXEL_M) for i in (0, 1))
        return cls(s[None, :], t[:, None], rng)

    @property
    def shape(self) -> tuple[int, int]:
        return self.t.size, self.s.size

    def box(self, left: float, bottom: float, right: float, top: float) -> tuple[slice, slice]:
        """The rows and columns of a rectangle."""
        return slice(*np.searchsorted(self.t[:, 0], [bottom, top])), slice(*np.searchsorted(self.s[0], [left, right]))

    def noise(self, *octaves: tuple[float, float]) -> Array:
        """A smooth random field around 0, from pairs of grain size (m) and strength, coarsest first."""
        height, width = self.shape
        field: Array = np.zeros((1, 1), np.float32)
        for grain_m, strength in octaves:
            size = (int(width * TEXEL_M / grain_m) + 2, int(height * TEXEL_M / grain_m) + 2)
            field = cv2.resize(field, size, interpolation=cv2.INTER_CUBIC)
            field = field + strength * self.rng.standard_normal(field.shape, np.float32)
        return cv2.resize(field, (width, height), interpolation=cv2.INTER_CUBIC)

    def bond(self, length_m: float, height_m: float, stagger: float = 0.5) -> tuple[Array, Array, Array]:
        """Bricks or tiles in rows. Per texel: its brick's random number, and its position along and up that brick."""
        course, up = np.divmod((self.t - self.t[0]) / height_m, 1)
        unit, along = np.divmod((self.s - self.s[0, 0]) / length_m + course * stagger % 1, 1)
        numbers = self.rng.standard_normal((int(course.max()) + 1, int(unit.max()) + 1), np.float32)
        return numbers[course.astype(int), unit.astype(int)], along, up
