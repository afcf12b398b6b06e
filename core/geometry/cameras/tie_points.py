"""The tie points of a whole survey."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Pixels, Points


@dataclass(frozen=True, eq=False)
class TiePoints:
    """Photo `i` of the survey sees the points `seen[i]`, each once, at `pixels[i]` of its full, distorted frame."""

    points: Points  # in map coordinates
    colours: Array  # (n, 3) uint8 RGB
    seen: list[Array]
    pixels: list[Pixels]

    def __len__(self) -> int:
        return len(self.points)

    @property
    def track_lengths(self) -> Array:
        """How many photos see each point."""
        return np.bincount(np.concatenate([np.empty(0, int), *self.seen]), minlength=len(self))

    def kept(self, wanted: Array) -> TiePoints:
        """The points where the mask `wanted` is true, numbered anew."""
        numbers = np.cumsum(wanted) - 1
        return TiePoints(
            self.points[wanted],
            self.colours[wanted],
            [numbers[rows[wanted[rows]]] for rows in self.seen],
            [pixels[wanted[rows]] for rows, pixels in zip(self.seen, self.pixels)],
        )
