"""Cuts crops through a virtual pinhole camera that faces the building.

A plain crop of an aerial frame has its principal point far outside the image, and COLMAP drops such a camera.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.crop import Crop
from ...geometry.volume import Volume

_WIDEST = 1.5  # the tangent of half a crop's field of view
_SMALLEST_PX = 32
_KERNEL_PX = 8  # room for the resampling kernel
_GRID_PX = 8  # the exact mapping is computed this far apart, and interpolated in between
_FULL_CROPS = 12  # a building's crops together hold no more pixels than this many of the largest size


def facing_view(photo: View, volume: Volume, gsd_m: float = 0.0) -> View:
    """An upright pinhole at the photo's centre that frames the volume, no finer than `gsd_m` or the photo."""
    forward = volume.centre - photo.centre
    distance = float(np.linalg.norm(forward))
    forward /= distance
    right = np.cross(forward, [0, 0, 1]) if np.hypot(*forward[:2]) > 1e-3 else np.cross(forward, [0, 1, 0])
    right /= np.linalg.norm(right)
    rotation = np.array([right, np.cross(forward, right), forward])
    corners = (volume.corners - photo.centre) @ rotation.T
    plane = np.clip(corners[:, :2] / np.maximum(corners[:, 2:], 1e-3), -_WIDEST, _WIDEST)
    focal = distance / max(gsd_m, native_gsd_m(photo, volume.centre))
    frame = photo.rays(photo.camera.border()) @ rotation.T
    if (frame[:, 2] > 0).all():
        frame = frame[:, :2] / frame[:, 2:]
        plane = np.clip(plane, np.nanmin(frame, axis=0), np.nanmax(frame, axis=0))
    low = np.floor(plane.min(axis=0) * focal)
    high = np.maximum(np.ceil(plane.max(axis=0) * focal), low + _SMALLEST_PX)
    width, height = (high - low).astype(int).tolist()
    return View(photo.name, Camera.pinhole(width, height, focal, *-low), rotation, photo.centre)


def native_gsd_m(photo: View, point: Array) -> float:
    """The photo's resolution at a point. Off the axis a pixel spans a smaller angle than on it."""
    sight = point - photo.centre
    return photo.gsd_m(point) * max(float(sight @ photo.axis / np.linalg.norm(sight)), 0.7)


def plan_crops(photos: Sequence[View], volume: Volume, max_size_px: int, gsd_m: float = 0.0) -> list[View]:
    """The crops' cameras. The few sharpest photos are scaled down to the rest, which they are matched with."""
    gsd = max(gsd_m, float(np.quantile([native_gsd_m(photo, volume.centre) for photo in photos], 0.25)))
    while True:
        views = [facing_view(photo, volume, gsd) for photo in photos]
        sizes = np.array([(view.camera.width, view.camera.height) for view in views])
        if sizes.max() <= max_size_px and sizes.prod(axis=1).sum() <= _FULL_CROPS * max_size_px**2:
            return views
        gsd *= 1.05


def cut_crop(photo: View, image: Image, target: View) -> Crop:
    """Resample, and so undistort, `image` into `target`. The image may be a reduced copy of the photo."""
    source = replace(photo, camera=photo.camera.resized(image.shape[1], image.shape[0]))
    mapping = _mapping(source, target)
    inside = cv2.inRange(mapping, np.array([0.0, 0.0]), np.array(image.shape[1::-1], float))
    if not inside.any():
        return Crop(target, np.zeros(inside.shape + image.shape[2:], np.uint8))
    (left, right), (top, bottom) = (map(int, cv2.minMaxLoc(axis, inside)[:2]) for axis in cv2.split(mapping))
    left, top = max(left - _KERNEL_PX, 0), max(top - _KERNEL_PX, 0)
    window = np.asarray(image[top : bottom + _KERNEL_PX, left : right + _KERNEL_PX])
    shrink = source.camera.focal_px / target.camera.focal_px
    if shrink > 1.2:
        window = cv2.GaussianBlur(window, (0, 0), 0.45 * np.sqrt(shrink**2 - 1))
    xs, ys = (
        cv2.copyTo(axis - np.float32(start + 0.5), inside) for axis, start in zip(cv2.split(mapping), (left, top))
    )
    pixels = cv2.remap(window, xs, ys, cv2.INTER_LANCZOS4, borderMode=cv2.BORDER_REPLICATE)
    return Crop(target, cv2.copyTo(np.maximum(pixels, 1), inside))


def _mapping(source: View, target: View) -> Array:
    """For each pixel of the target, its place in the source; NaN where the source cannot see."""
    width, height = target.camera.width, target.camera.height
    # cv2.resize puts a node at the centre of each block, and needs one more block on every side.
    xs, ys = ((np.arange(-1, size // _GRID_PX + 2) + 0.5) * _GRID_PX for size in (width, height))
    nodes = np.stack(np.meshgrid(xs, ys), axis=-1)
    coarse = source.camera.project(target.rays(nodes.reshape(-1, 2)) @ source.rotation.T).reshape(nodes.shape)
    fine = cv2.resize(coarse.astype(np.float32), None, fx=_GRID_PX, fy=_GRID_PX, interpolation=cv2.INTER_LINEAR)
    return np.ascontiguousarray(fine[_GRID_PX : _GRID_PX + height, _GRID_PX : _GRID_PX + width])


def _places_in(source: View, target: View, pixels: Array) -> Array:
    """Where pixels of `target` lie in `source`, which has the same centre. As OpenCV counts; -1 if nowhere."""
    places = source.camera.project(target.rays(pixels.reshape(-1, 2)) @ source.rotation.T) - 0.5
    return np.nan_to_num(places, nan=-1).astype(np.float32).reshape(pixels.shape)


def labels_in(target: View, source: View, labels: Array, box: tuple[int, int, int, int] | None = None) -> Array:
    """A mask or label picture of `source`, as `target` shows it; only its left, top, right, bottom if given."""
    left, top, right, bottom = box or (0, 0, target.camera.width, target.camera.height)
    pixels = np.stack(np.meshgrid(np.arange(left, right) + 0.5, np.arange(top, bottom) + 0.5), axis=-1)
    return cv2.remap(labels, _places_in(source, target, pixels), None, cv2.INTER_NEAREST)
