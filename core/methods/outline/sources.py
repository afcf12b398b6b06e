"""What the method reads, a patch at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import shapely

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.terrain.patch import Patch

# From a picture, a box (left, top, right, bottom) and points on the object: SAM's four masks as logits, and their
# scores. The first mask is the one that SAM gives for an unambiguous prompt.
Sam = Callable[[Image, "Array | None", Pixels], tuple[Array, Array]]


class Raster(Protocol):
    @property
    def outline(self) -> shapely.Geometry: ...

    @property
    def pixel_m(self) -> float: ...


class Orthophoto(Raster, Protocol):
    def picture(self, patch: Patch) -> tuple[Image, Array]:
        """RGB, and which pixels hold data."""


class HeightModel(Raster, Protocol):
    def heights(self, patch: Patch) -> Array:
        """NaN where there are none."""
