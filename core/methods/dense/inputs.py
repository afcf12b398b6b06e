"""What the matcher is given of each photo."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.crop import Crop
from ...geometry.volume import Volume


@dataclass(frozen=True, eq=False)
class MaskedCrop:
    crop: Crop
    mask: Array  # pixels outside it are not matched
    seeds: Points = field(default_factory=lambda: np.empty((0, 3)))  # the tie points that it sees
    depth_range: tuple[float, float] = (0.1, 1e9)  # searched, as far as it lies inside the volume
    kept: Array | None = None  # the pixels that get full effort, the others only a coarse pass; None for all
    parts: Array | None = None  # uint16 labels from SAM, which bound the regions of the segment prior

    def landmarks(self, volume: Volume) -> Points:
        """Some points of what the photo is to reconstruct: its tie points, or else the volume's sides."""
        for points in (self.seeds[volume.contains(self.seeds)], volume.samples[self.crop.view.sees(volume.samples)]):
            if len(points) >= 10:
                return points[:: 1 + len(points) // 100]
        return volume.centre[None]

    def shows(self, points: Points) -> Array:
        """Which points fall on masked pixels."""
        view = self.crop.view
        pixels = view.project(points)
        inside: Any = ((pixels >= 0) & (pixels < self.mask.shape[::-1])).all(axis=1)
        inside[inside] = self.mask[pixels[inside, 1].astype(int), pixels[inside, 0].astype(int)]
        return np.asarray(inside)
