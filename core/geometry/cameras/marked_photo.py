"""A photo in which pixels are marked as the building's or not, and what that says of places in space."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Array, Points
from .camera import View
from .sight import Sight

BUILDING, OTHER, UNMARKED = 1, -1, 0
_EDGE_PX = 3


@dataclass(frozen=True, eq=False)
class MarkedPhoto:
    """`marks` has the size of the pinhole `view`. `sight` tells which points the photo shows."""

    view: View
    marks: Array  # (height, width) int8: BUILDING, OTHER or UNMARKED
    sight: Sight

    @classmethod
    def of_mask(cls, view: View, mask: Array, sight: Sight) -> MarkedPhoto:
        """A mask's edge is only so exact, so the pixels on either side of it stay unmarked."""
        edge = ndimage.maximum_filter(mask, 2 * _EDGE_PX + 1) != ndimage.minimum_filter(mask, 2 * _EDGE_PX + 1)
        return cls(view, np.select([edge, mask], [UNMARKED, BUILDING], OTHER).astype(np.int8), sight)

    def marks_at(self, points: Points) -> Array:
        """Whether they are hidden or not."""
        return self.view.sample(self.marks, points)

    def marks_of(self, points: Points) -> Array:
        """UNMARKED for the points that it does not show."""
        return self.marks_at(points) * self.sight.ends_at(points)

    def turned(self, turn: Array) -> MarkedPhoto:
        return MarkedPhoto(self.view.turned(turn), self.marks, self.sight.turned(turn))
