"""Takes a photo of a scene."""

from __future__ import annotations

import zlib
from dataclasses import replace
from functools import lru_cache

import cv2
import numba
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import Camera, View
from ...geometry.meshes.raster import rasterize
from .atlas import Atlas, bake
from .scene import Scene

_SUPERSAMPLING = 2
_HAZE = (196, 206, 216)  # beyond the ground
_NOISE_LEVELS = 1.6
_EXPOSURE_SPREAD = 0.05
_WHITE_BALANCE_SPREAD = 0.012
_FAR_M = 5000.0  # from here a roof leans by less than a pixel

_atlas_of = lru_cache(maxsize=1)(bake)


def render_photo(scene: Scene, view: View) -> Image:
    """The RGB photo of a pinhole view in map coordinates. The view's name seeds noise and exposure."""
    size = (view.camera.width, view.camera.height)
    fine = replace(view, camera=view.camera.resized(size[0] * _SUPERSAMPLING, size[1] * _SUPERSAMPLING))
    radiance = _radiance(_atlas_of(scene), fine.relative_to(scene.origin))
    image = cv2.resize(cv2.GaussianBlur(radiance, (3, 3), 0.6), size, interpolation=cv2.INTER_AREA)

    rng = np.random.default_rng([scene.seed, 2, zlib.crc32(view.name.encode())])
    gains = rng.normal(1, _EXPOSURE_SPREAD) * rng.normal(1, _WHITE_BALANCE_SPREAD, 3)
    exposed = image * gains.astype(np.float32) + _NOISE_LEVELS * rng.standard_normal(image.shape, np.float32)
    return np.clip(exposed + 0.5, 0, 255).astype(np.uint8)


def render_from_above(scene: Scene, side_px: int, pixel_m: float) -> Image:
    """An orthophoto of the square around the scene's origin, with north up."""
    camera = Camera.pinhole(side_px, side_px, _FAR_M / pixel_m, side_px / 2, side_px / 2)
    return render_photo(scene, View("above", camera, np.diag([1.0, -1, -1]), scene.origin + np.array([0, 0, _FAR_M])))


def _radiance(atlas: Atlas, view: View) -> Image:
    depth, face_index = rasterize(atlas.mesh, view)
    point_from_pixel = np.eye(4)
    point_from_pixel[:3] = np.column_stack([view.rotation.T @ np.linalg.inv(view.camera.matrix), view.centre])
    texels = np.full((*depth.shape, 2), -2, np.float32)
    look_up_texels(depth, face_index, atlas.texel_from_point @ point_from_pixel, texels)
    return cv2.remap(atlas.texture, texels, None, cv2.INTER_LINEAR, borderValue=_HAZE)


@numba.njit(cache=True, nogil=True)
def look_up_texels(depth: Array, face_index: Array, maps: Array, texels: Array) -> None:
    """Fill `texels` (height, width, 2) where there is a face.

    `maps` (faces, 2, 4) take a pixel's (x * depth, y * depth, depth, 1) to its texel's column and row.
    """
    for row in range(depth.shape[0]):
        for column in range(depth.shape[1]):
            face = face_index[row, column]
            if face < 0:
                continue
            for axis in range(2):
                slope = maps[face, axis, 0] * (column + 0.5) + maps[face, axis, 1] * (row + 0.5)
                texels[row, column, axis] = (slope + maps[face, axis, 2]) * depth[row, column] + maps[face, axis, 3]
