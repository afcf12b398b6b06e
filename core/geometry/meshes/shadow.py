"""The shadows that a mesh casts."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Points
from ..cameras.framing import framing_view
from .mesh import Mesh
from .raster import rasterize


class ShadowMap:
    """The mesh as a distant light sees it."""

    def __init__(self, mesh: Mesh, azimuth_deg: float, elevation_deg: float, size_px: int) -> None:
        self._view = framing_view(mesh.vertices, azimuth_deg, elevation_deg, (size_px, size_px), 200)
        self._depth = rasterize(mesh, self._view)[0]
        self._cell_m = self._view.gsd_m(mesh.vertices[0])

    def lit(self, points: Points, normals: Array) -> Array:
        """Which surface points the light reaches."""
        # Lifted off their surface, which would otherwise shade itself within a cell.
        points_in_cam = self._view.to_cam(points + 1.5 * self._cell_m * normals)
        pixels = self._view.camera.project(points_in_cam)
        # The map's margin is empty, so whatever falls outside it is lit.
        column, row = np.clip(pixels, 0, len(self._depth) - 1).astype(np.int32).T
        return points_in_cam[:, 2] <= self._depth[row, column]
