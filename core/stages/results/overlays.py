"""What a reconstruction knows about one crop, as transparent pictures to lay over it."""

from __future__ import annotations

from functools import cached_property

import cv2
import numpy as np

from ...formats.clouds.laz import read_cloud
from ...formats.images.photos import read_png
from ...formats.poses.workspace import read_sparse
from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View
from ...store.building import Building

_MASK_BGRA = (233, 180, 86, 120)
_OPACITY = 200
_SPLAT_PX = 5


class Overlays:
    """Of one building. The pictures are BGRA."""

    def __init__(self, building: Building) -> None:
        self._building = building

    def kinds(self, crop: View) -> list[str]:
        building = self._building
        present = {
            "mask": building.has("segment") and (building.masks_path / crop.name).is_file(),
            "importance": building.has_importance_maps and (building.importance_path / crop.name).is_file(),
            "depth": building.has("match-dense"),
        }
        return [kind for kind, there in present.items() if there]

    def picture(self, kind: str, crop: View) -> Image:
        if kind == "depth":
            return _depth_picture(self._points, self._refined.get(crop.name, crop))
        levels = read_png((self._building.masks_path if kind == "mask" else self._building.importance_path) / crop.name)
        levels = levels if levels.ndim == 2 else levels.max(axis=2)
        if kind == "mask":
            return (levels > 127)[..., None] * np.array(_MASK_BGRA, np.uint8)
        return _coloured(levels, levels > 0, cv2.COLORMAP_INFERNO)

    @cached_property
    def _points(self) -> Points:
        return read_cloud(self._building.dense_path).points - self._building.origin

    @cached_property
    def _refined(self) -> dict[str, View]:
        """The poses that the cloud was matched on."""
        building = self._building
        return (
            {view.name: view for view in read_sparse(building.sparse_path).views} if building.has("triangulate") else {}
        )


def _depth_picture(points: Points, view: View) -> Image:
    """The nearest point of the cloud around each pixel, from yellow nearby to blue far away."""
    points = points[view.sees(points)]
    size = (view.camera.height, view.camera.width)
    depth: Array = np.full(size, np.inf, np.float32)
    columns, rows = np.minimum(view.project(points).astype(int), np.array(size[::-1]) - 1).T
    np.minimum.at(depth, (rows, columns), view.to_cam(points)[:, 2].astype(np.float32))
    # Widened, or the far side would show between the points.
    depth = cv2.erode(depth, np.ones((_SPLAT_PX, _SPLAT_PX), np.uint8), borderType=cv2.BORDER_REPLICATE)
    known = depth < np.finfo(np.float32).max
    near, far = np.percentile(depth[known], [1, 99]) if known.any() else (0, 1)
    levels = np.interp(depth, [near, max(far, near + 1e-3)], [255, 0]).astype(np.uint8)
    return _coloured(levels, known, cv2.COLORMAP_VIRIDIS)


def _coloured(levels: Image, shown: Array, colour_map: int) -> Image:
    return np.dstack([cv2.applyColorMap(levels, colour_map), shown * np.uint8(_OPACITY)])
