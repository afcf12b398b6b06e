"""Prepares the kernels' arguments for each view, at one level of the pyramid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.volume import Volume
from .cost import WINDOW, Stereo, f32
from .depth_map import DepthMap
from .inputs import MaskedCrop
from .patchmatch import Search, publish
from .pyramid import Level
from .sources import pair_geometry, to_normal


class Rig:
    """The geometry of every pair at one level, and the depth maps as the previous pass left them."""

    def __init__(
        self, level: Level, photos: Sequence[MaskedCrop], sources: dict[int, list[int]], volume: Volume, adaptive: bool
    ) -> None:
        """`sources` has an entry per reference view. `volume` is where planes are searched."""
        self.level, self._photos, self._sources, self._volume = level, photos, sources, volume
        geometric = level.halvings > 0
        self._known = np.zeros((len(level.packed) if geometric else 1, 4), f32)
        views = level.views
        centres = {i: photos[i].landmarks(volume).mean(axis=0) for i in sources}
        self._pairs = {
            i: np.array(
                [pair_geometry(views[i], views[j], centres[i], geometric and j in sources, adaptive) for j in source]
            )
            for i, source in sources.items()
        }
        self._normals = _favoured_normals(volume)

    def publish(self, depth_map: DepthMap) -> None:
        start = self.level.frames[depth_map.index, 0]
        publish(depth_map.planes, depth_map.usable, to_normal(depth_map.view), self._known[start:])

    def stereo(self, depth_map: DepthMap, geometric: bool) -> Stereo:
        pairs = self._pairs[depth_map.index].copy()
        pairs[:, 15] *= geometric
        frames = self.level.frames[[depth_map.index, *self._sources[depth_map.index]]]
        return Stereo(self.level.packed, self._known, frames, pairs, WINDOW, to_normal(depth_map.view))

    def search(self, depth_map: DepthMap, step: float, restarts: int, inherit: bool, turn: int) -> Search:
        view = depth_map.view
        normals = (self._normals @ view.rotation.T).astype(f32)
        box = box_in_camera(self._volume, self._photos[depth_map.index])
        return Search(
            depth_map.mask, depth_map.active, intrinsics(view), box, normals, f32(step), restarts, inherit, turn
        )


def intrinsics(view: View) -> Array:
    return np.array([view.camera.focal_px, *(view.camera.matrix[:2, 2] - 0.5)], f32)


def box_in_camera(volume: Volume, photo: MaskedCrop) -> Array:
    """The volume's sides and the photo's depth range in the camera's frame, laid out as `Search.box`."""
    view, (axes, low, high) = photo.crop.view, volume.box
    sides = np.column_stack([axes @ view.rotation.T, low - axes @ view.centre, high - axes @ view.centre])
    return np.vstack([sides, [0, 0, 1, *photo.depth_range]]).astype(f32)


def _favoured_normals(volume: Volume) -> Array:
    """Normals that the search tries often: up, and along and across the longest wall."""
    ring = shapely.get_coordinates(max(shapely.get_parts(volume.outline), key=shapely.area).exterior)
    edges = np.diff(ring, axis=0)
    lengths = np.linalg.norm(edges, axis=1)
    x, y = edges[lengths.argmax()] / lengths.max()
    return np.array([[0, 0, 1], [x, y, 0], [-y, x, 0]])
