"""Finds the photos that see a place, all photos at once."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.survey import Photo
from ...geometry.volume import Volume

_FARTHEST = 6.0  # flying heights from the camera, where a photo's outline ends too


class Coverage:
    """The cones of view of a survey's photos."""

    def __init__(self, photos: Sequence[Photo]) -> None:
        numbers = {camera: number for number, camera in enumerate(dict.fromkeys(p.view.camera for p in photos))}
        cameras = self._cameras = list(numbers)
        self._tangents = np.array([np.nanmax(np.linalg.norm(c.rays(c.border())[:, :2], axis=1)) for c in cameras])
        self._frames = np.array([(c.width, c.height) for c in cameras], float).reshape(-1, 2)
        self._matrices = np.array([c.matrix for c in cameras]).reshape(-1, 3, 3)
        self._is_pinhole = np.array([c.model in ("PINHOLE", "SIMPLE_PINHOLE") for c in cameras], bool)
        self._photos = np.array(photos, object)
        self._camera_of = np.array([numbers[photo.view.camera] for photo in photos], int)
        self._centres = np.array([photo.view.centre for photo in photos]).reshape(-1, 3)
        self._rotations = np.array([photo.view.rotation for photo in photos]).reshape(-1, 3, 3)
        self._levels = np.array([photo.ground_z for photo in photos], float)

    def among(self, rows: Array) -> Coverage:
        """Of the photos at these indices alone."""
        some = copy(self)
        some._photos, some._camera_of, some._levels = self._photos[rows], self._camera_of[rows], self._levels[rows]
        some._centres, some._rotations = self._centres[rows], self._rotations[rows]
        return some

    def around(self, volumes: Sequence[Volume]) -> Coverage:
        """Without photos that can see none of the volumes, which then need not be tried for each."""
        corners = np.concatenate([volume.corners for volume in volumes])
        low, high = corners.min(axis=0), corners.max(axis=0)
        # Twice the radius holds the sphere that `boxes` puts around any one of them.
        return self.among(self._facing((low + high) / 2, float(np.linalg.norm(high - low))))

    def boxes(self, volume: Volume) -> dict[Photo, list[float]]:
        """The photos whose frame the volume enters, and its left, top, right and bottom in each, to 0.1 px."""
        rows = self._facing(volume.centre, float(np.linalg.norm(volume.corners - volume.centre, axis=1).max()))
        cameras = self._camera_of[rows]
        in_cam = self._in_cameras(volume.corners, rows)
        # Through a pinhole the corners bound the picture, unless some are behind it.
        simple = self._is_pinhole[cameras] & (in_cam[:, :, 2].min(axis=1) > 0)
        boxes = np.empty((len(rows), 4))
        projected = in_cam[simple] @ self._matrices[cameras[simple]].transpose(0, 2, 1)
        boxes[simple] = _bounds(projected[:, :, :2] / projected[:, :, 2:])
        for number in set(cameras[~simple].tolist()):
            of_camera = ~simple & (cameras == number)
            points = self._in_cameras(np.concatenate([volume.corners, volume.samples]), rows[of_camera])
            boxes[of_camera] = _bounds(self._cameras[number].project(points.reshape(-1, 3)).reshape(len(points), -1, 2))
        frames = self._frames[cameras]
        boxes = np.clip(boxes, 0, np.hstack([frames, frames])).round(1)
        inside = (boxes[:, 2:] > boxes[:, :2]).all(axis=1)
        return dict(zip(self._photos[rows[inside]].tolist(), boxes[inside].tolist()))

    def rough_level(self, x: float, y: float) -> float:
        """The ground level of the photos that look closest to a place; 0 if the survey knows none."""
        levels = self._levels
        if np.isnan(levels).all():
            return 0.0
        sights = np.column_stack([np.full((len(levels), 2), (x, y)), levels]) - self._centres
        alignment = (sights * self._rotations[:, 2]).sum(axis=1) / np.linalg.norm(sights, axis=1)
        return float(np.nanmedian(levels[np.argsort(-alignment)[:5]]))

    def reach_m(self) -> float:
        """How far from its camera, on the map, any photo shows the ground."""
        off_nadir = np.arccos(np.clip(-self._rotations[:, 2, 2], -1, 1)) + np.arctan(self._tangents[self._camera_of])
        heights = np.abs(self._centres[:, 2] - np.nan_to_num(self._levels))
        return float((heights * np.tan(np.minimum(off_nadir, np.arctan(_FARTHEST)))).max(initial=0))

    def _facing(self, centre: Array, radius: float) -> Array:
        """The rows of the photos whose cone a sphere may touch."""
        sights = centre - self._centres
        along = np.einsum("ij,ij->i", sights, self._rotations[:, 2])
        aside = np.sqrt(np.maximum(np.einsum("ij,ij->i", sights, sights) - along**2, 0))
        tangents = self._tangents[self._camera_of]
        return np.flatnonzero(aside - along * tangents < radius * np.hypot(1, tangents))

    def _in_cameras(self, points: Points, rows: Array) -> Array:
        return (points - self._centres[rows, None]) @ self._rotations[rows].transpose(0, 2, 1)


def _bounds(pixels: Array) -> Array:
    """Of each photo's points, leaving out those that are NaN."""
    by_point = np.ascontiguousarray(pixels.swapaxes(0, 1))  # numpy is slow along a short inner axis
    return np.hstack([np.fmin.reduce(by_point), np.fmax.reduce(by_point)])
