"""A plane per pixel, and conversions between those planes and world coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from .cost import UNSEEN
from .sources import kernel_matrix, to_normal

_USABLE_COST = UNSEEN - 0.08


@dataclass(frozen=True, eq=False)
class DepthMap:
    index: int  # of its crop
    view: View
    planes: Array  # (height, width, 4) float32: inverse depth, its change per column and per row, and the cost
    mask: Array  # the pixels that have a plane
    active: Array  # those among them that are matched at this resolution
    wanted: Array | None = None  # those that may show something inside the volume; None for all

    @property
    def usable(self) -> Array:
        return self.mask & (self.planes[..., 3] < _USABLE_COST)

    @property
    def of_interest(self) -> Array:
        return self.mask if self.wanted is None else self.wanted

    def rays(self, pixels: Array) -> Array:
        """World vectors from the camera to depth 1, for pixels given as (column, row, 1)."""
        return pixels @ np.linalg.inv(kernel_matrix(self.view)).T @ self.view.rotation

    def points(self, rows: Array, columns: Array) -> Points:
        rays = self.rays(np.stack([columns, rows, np.ones_like(rows)], axis=-1))
        return self.view.centre + rays / self.planes[rows, columns, :1]

    def normals(self, rows: Array, columns: Array) -> Array:
        w, wx, wy = self.planes[rows, columns, :3].astype(float).T
        normals = np.column_stack([wx, wy, w - wx * columns - wy * rows]) @ to_normal(self.view).T
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def pictures(self) -> dict[str, Array]:
        """Depth along the camera's axis, the normal in the world, and a confidence up to 1. NaN where unknown."""
        rows, columns = np.nonzero(self.usable & self.of_interest)
        pictures = np.full((*self.mask.shape, 5), np.nan, np.float32)
        w, cost = self.planes[rows, columns, 0], self.planes[rows, columns, 3]
        pictures[rows, columns] = np.column_stack(
            [1 / w, self.normals(rows, columns), np.minimum(1 - cost / UNSEEN, 1)]
        )
        return {"depth": pictures[..., :1], "normal": pictures[..., 1:4], "confidence": pictures[..., 4:]}

    def coefficients(self, planes: Array) -> Array:
        """World planes (normal . point = offset) as rows q, such that inverse depth = q . (column, row, 1)."""
        in_image = planes[:, :3] @ self.view.rotation.T @ np.linalg.inv(kernel_matrix(self.view))
        return in_image / (planes[:, 3] - planes[:, :3] @ self.view.centre)[:, None]
