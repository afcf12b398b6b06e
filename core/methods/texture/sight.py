"""What one photo shows of a mesh."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array, Pixels, Points
from ...geometry.cameras.crop import Crop
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.textured import sample

LEAST_COSINE = 0.12  # 83 degrees off the normal
_SLACK_PX = 2.5
_BORDER_PX = 3
# This close to where the mesh ends against something far behind it, a small error picks up the lawn.
_OUTLINE_PX, _OUTLINE_STEP_PX, _OUTLINE_WORTH = 4, 40, 0.3


class Sight:
    """A crop with its depth map. `obstacles` are points of trees and neighbours, which the mesh does not hold.

    Only the `usable` pixels count, if any are named.
    """

    def __init__(self, crop: Crop, mesh: Mesh, obstacles: Points, usable: Array | None = None) -> None:
        self.view, self._focal_px = crop.view, crop.view.camera.focal_px
        self._image = crop.image if crop.image.ndim == 3 else cv2.cvtColor(crop.image, cv2.COLOR_GRAY2RGB)
        self._projection = (crop.view.camera.matrix @ crop.view.rotation).T
        depth: Array = rasterize(mesh, crop.view)[0].astype(np.float32)
        behind = cv2.dilate(depth, np.ones((2 * _OUTLINE_PX + 1,) * 2, np.uint8))
        self._on_outline = (behind > depth * (1 + _OUTLINE_STEP_PX / self._focal_px)).ravel()
        useless = np.isinf(depth) | ~crop.covered(_BORDER_PX)
        if usable is not None:
            useless |= ~usable
        pixels, depths = self._project(obstacles)
        np.minimum.at(depth.reshape(-1), self._places(pixels), depths.astype(np.float32))
        # Whatever is in front counts as a pixel larger: that closes the gaps between points, and outlines are blurred.
        depth = cv2.erode(depth, np.ones((3, 3), np.uint8))
        depth[useless] = 0
        depth[[0, -1]] = depth[:, [0, -1]] = 0  # where everything outside the frame lands
        self._depth = depth.ravel()

    def look(self, points: Points, normals: Array, least_cosine: Array | float = LEAST_COSINE) -> tuple[Pixels, Array]:
        """Where surface points lie in the crop, and its pixels per square metre there: 0 if they are hidden."""
        pixels, depths = self._project(points)
        offsets = self.view.centre - points
        cosines = np.einsum("ij,ij->i", offsets, normals) / np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        pixel_m = depths / self._focal_px
        slack_m = _SLACK_PX * pixel_m / np.maximum(cosines, LEAST_COSINE)
        places = self._places(pixels)
        seen = (cosines > least_cosine) & (np.maximum(depths - slack_m, 0) < self._depth[places])
        return pixels, np.where(seen, cosines / pixel_m**2, 0) * np.where(self._on_outline[places], _OUTLINE_WORTH, 1)

    def colours(self, pixels: Pixels) -> Array:
        return sample(self._image, pixels, cv2.INTER_CUBIC)

    def colours_at(self, points: Points) -> Array:
        """Whether they are hidden or not."""
        return sample(self._image, self._project(points)[0])

    def contrast(self, pixels: Pixels) -> Array:
        """The mean difference between neighbouring pixels around these, in grey levels. Blur lowers it."""
        edges = cv2.convertScaleAbs(cv2.Laplacian(np.ascontiguousarray(self._image[:, :, 1]), cv2.CV_16S))
        return sample(cv2.blur(edges, (7, 7)), pixels)[:, 0]

    def _project(self, points: Points) -> tuple[Pixels, Array]:
        """Points behind the camera land outside the frame."""
        projected = (points - self.view.centre) @ self._projection
        depths = np.maximum(projected[:, 2], 1e-6)
        return projected[:, :2] / depths[:, None], depths

    def _places(self, pixels: Pixels) -> Array:
        height, width = self._image.shape[:2]
        return pixels[:, 1].clip(0, height - 1).astype(int) * width + pixels[:, 0].clip(0, width - 1).astype(int)
