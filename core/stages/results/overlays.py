"""What a reconstruction knows about one photo, as transparent pictures to lay over it."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import cv2
import numpy as np

from ...formats.clouds.laz import read_cloud
from ...formats.images.photos import read_png
from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View
from ...geometry.meshes.mesh import Mesh
from ...methods.render.drawing import model_drawing
from ...methods.views.cropping import labels_in
from ...store.building import Building
from ...store.models import has_model, read_model
from .picture_views import PictureViews

_MASK_BGRA, _REMOVED_BGRA = (233, 180, 86, 120), (60, 60, 255, 190)
_OPACITY = 200
_SPLAT_PX = 5


class Overlays:
    """Of one building. The pictures are BGRA."""

    def __init__(self, building: Building) -> None:
        self._building = building

    def kinds(self, views: PictureViews) -> list[str]:
        building, crop = self._building, views.crop
        present = {
            "mask": crop and building.has("segment") and (building.masks_path / crop.name).is_file(),
            "importance": crop and building.has_importance_maps and (building.importance_path / crop.name).is_file(),
            "depth": crop and building.has("match-dense"),
            "model": has_model(building),
        }
        return [kind for kind, there in present.items() if there]

    def picture(self, kind: str, views: PictureViews) -> Image:
        if kind == "model":
            return model_drawing(self.model, views.matched)
        if kind == "depth":
            return _depth_picture(self.points, views.matched)
        if kind == "mask":
            return mask_picture(self.mask(views))
        levels = _levels(self._building.importance_path, views)
        return _coloured(levels, levels > 0, cv2.COLORMAP_INFERNO)

    def mask(self, views: PictureViews) -> Array:
        return _levels(self._building.masks_path, views) > 127

    @cached_property
    def points(self) -> Points:
        """The dense cloud, in map coordinates."""
        return read_cloud(self._building.dense_path).points

    @cached_property
    def model(self) -> Mesh:
        """The finished mesh, or else the proxy, in map coordinates."""
        return read_model(self._building, textured=False).finest.mesh


def mask_picture(mask: Array) -> Image:
    return mask[..., None] * np.array(_MASK_BGRA, np.uint8)


def corrected_mask_picture(mask: Array, removed: Array) -> Image:
    """What was ruled out is hatched, so that it does not depend on colour."""
    picture, (rows, columns) = mask_picture(mask), np.nonzero(removed)
    is_edge = cv2.erode(removed.view(np.uint8), np.ones((3, 3)))[rows, columns] == 0
    hatched = is_edge | ((rows + columns) % 8 < 3)
    picture[rows[hatched], columns[hatched]] = _REMOVED_BGRA
    return picture


def _levels(folder: Path, views: PictureViews) -> Image:
    """The grey picture that the folder has of the crop, as the inspector's picture shows it."""
    crop = views.crop or views.picture
    levels = read_png(folder / crop.name)
    levels = levels if levels.ndim == 2 else levels.max(axis=2)
    return levels if views.is_crop else labels_in(views.picture, crop, levels)


def _depth_picture(points: Points, view: View) -> Image:
    """The nearest point of the cloud around each pixel, from yellow nearby to blue far away."""
    in_cam = view.to_cam(points)
    pixels = view.camera.project(in_cam)
    seen = view.camera.contains(pixels)
    size = (view.camera.height, view.camera.width)
    depth: Array = np.full(size, np.inf, np.float32)
    columns, rows = np.minimum(pixels[seen].astype(int), np.array(size[::-1]) - 1).T
    np.minimum.at(depth, (rows, columns), in_cam[seen, 2].astype(np.float32))
    # Widened, or the far side would show between the points.
    depth = cv2.erode(depth, np.ones((_SPLAT_PX, _SPLAT_PX), np.uint8), borderType=cv2.BORDER_REPLICATE)
    known = depth < np.finfo(np.float32).max
    near, far = np.percentile(depth[known], [1, 99]) if known.any() else (0, 1)
    levels = np.interp(depth, [near, max(far, near + 1e-3)], [255, 0]).astype(np.uint8)
    return _coloured(levels, known, cv2.COLORMAP_VIRIDIS)


def _coloured(levels: Image, shown: Array, colour_map: int) -> Image:
    return np.dstack([cv2.applyColorMap(levels, colour_map), shown * np.uint8(_OPACITY)])
