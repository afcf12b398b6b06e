"""A scale, a rotation and a translation."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Array, Points
from .cameras.camera import View


@dataclass(frozen=True, eq=False)
class Similarity:
    """Takes x to `scale * rotation @ x + translation`."""

    scale: float
    rotation: Array
    translation: Array

    @classmethod
    def taking(cls, start: Array, end: Array, scale: float, rotation: Array) -> Similarity:
        return cls(float(scale), rotation, end - scale * rotation @ start)

    @property
    def matrix(self) -> Array:
        return np.vstack([np.column_stack([self.scale * self.rotation, self.translation]), [0, 0, 0, 1]])

    def apply(self, points: Points) -> Points:
        return self.scale * points @ self.rotation.T + self.translation

    def undo(self, points: Points) -> Points:
        return (points - self.translation) @ self.rotation / self.scale

    def after(self, first: Similarity) -> Similarity:
        return Similarity(self.scale * first.scale, self.rotation @ first.rotation, self.apply(first.translation))

    def of_view(self, view: View) -> View:
        return replace(view, rotation=view.rotation @ self.rotation.T, centre=self.apply(view.centre))

    # As version 0.1 spelled them in `sfm.placement`.
    of_points = apply
    shift = property(lambda self: self.translation)


class SimilarityByShift(Similarity):
    """Made as version 0.1's `sfm.placement.Similarity` was."""

    def __init__(self, scale: float, rotation: Array, shift: Array) -> None:
        super().__init__(scale, rotation, shift)
