"""Cameras and poses, in COLMAP's convention: x right, y down, z forward, first pixel's centre at 0.5."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pycolmap

from ..arrays import Array, Pixels, Points


@dataclass(frozen=True)
class Camera:
    """Interior orientation: one of COLMAP's camera models, with its parameters in pixels."""

    model: str
    width: int
    height: int
    params: tuple[float, ...]

    @classmethod
    def pinhole(cls, width: int, height: int, focal_px: float, cx: float, cy: float) -> Camera:
        return cls("PINHOLE", width, height, (float(focal_px), float(focal_px), float(cx), float(cy)))

    def to_colmap(self) -> pycolmap.Camera:
        return pycolmap.Camera(model=self.model, width=self.width, height=self.height, params=self.params)

    @cached_property
    def matrix(self) -> Array:
        """The 3 x 3 calibration matrix, which leaves out the distortion."""
        return np.array(self.to_colmap().calibration_matrix())

    @property
    def focal_px(self) -> float:
        return float(self.matrix[0, 0] + self.matrix[1, 1]) / 2

    def project(self, points_in_cam: Points) -> Pixels:
        """NaN for points behind the camera, or so far aside that the distortion could fold them back in."""
        depth = points_in_cam[:, 2:]
        plane = points_in_cam[:, :2] / np.where(depth > 0, depth, np.nan)
        if self.model in ("PINHOLE", "SIMPLE_PINHOLE"):
            return plane * self.matrix.diagonal()[:2] + self.matrix[:2, 2]
        usable = np.hypot(plane[:, 0], plane[:, 1]) <= self._field_radius
        pixels = np.full(plane.shape, np.nan)
        if usable.any():
            pixels[usable] = self.to_colmap().img_from_cam(points_in_cam[usable])
        return pixels

    def rays(self, pixels: Pixels) -> Points:
        """Directions in the camera frame, with z = 1."""
        plane = self.to_colmap().cam_from_img(np.asarray(pixels, float))
        return np.column_stack([plane, np.ones(len(plane))])

    def border(self, per_side: int = 8) -> Pixels:
        """Pixels around the edge of the frame, clockwise from the top left."""
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * [self.width, self.height]
        return np.concatenate([np.linspace(corners[i], corners[i + 1], per_side, False) for i in range(4)])

    def contains(self, pixels: Pixels) -> Array:
        return np.asarray(((pixels >= 0) & (pixels <= (self.width, self.height))).all(axis=1))

    def resized(self, width: int, height: int) -> Camera:
        """The camera of the same frame resampled to another size."""
        camera = self.to_colmap()
        camera.rescale(width, height)
        return Camera(self.model, width, height, tuple(map(float, camera.params)))

    @cached_property
    def _field_radius(self) -> float:
        return 1.1 * float(np.nanmax(np.linalg.norm(self.rays(self.border())[:, :2], axis=1)))


@dataclass(frozen=True, eq=False)
class View:
    """A named camera at a pose. `rotation` is cam_from_world, and `centre` the projection centre."""

    name: str
    camera: Camera
    rotation: Array
    centre: Array

    @property
    def axis(self) -> Array:
        """The viewing direction in the world."""
        return self.rotation[2]

    def to_cam(self, points: Points) -> Points:
        return (points - self.centre) @ self.rotation.T

    def project(self, points: Points) -> Pixels:
        return self.camera.project(self.to_cam(points))

    def sees(self, points: Points) -> Array:
        """Which points fall inside the frame. Occlusion is not tested."""
        return self.camera.contains(self.project(points))

    def sample(self, picture: Array, points: Points) -> Array:
        """The value of the pixel in which each point falls, or 0 outside the frame."""
        pixels = self.project(points)
        inside = ((pixels >= 0) & (pixels < picture.shape[1::-1])).all(axis=1)
        values = np.zeros(len(points), picture.dtype)
        values[inside] = picture[tuple(pixels[inside, ::-1].astype(int).T)]
        return values

    def rays(self, pixels: Pixels) -> Points:
        """Directions in the world, scaled so that `centre + depth * ray` lies at that depth."""
        return self.camera.rays(pixels) @ self.rotation

    def gsd_m(self, point: Array) -> float:
        """The size of a pixel at `point`, across the line of sight."""
        return float(np.linalg.norm(point - self.centre)) / self.camera.focal_px

    def relative_to(self, origin: Array) -> View:
        """The same view in a local frame at `origin`."""
        return replace(self, centre=self.centre - origin)

    def turned(self, turn: Array) -> View:
        """The same view in a world whose points are multiplied by the rotation `turn`."""
        return replace(self, rotation=self.rotation @ turn.T, centre=turn @ self.centre)


def convergence_deg(views: Sequence[View], point: Array) -> Array:
    """The angle at `point` between every two views' lines of sight, as a square matrix."""
    sights = np.array([view.centre - point for view in views])
    sights /= np.linalg.norm(sights, axis=1, keepdims=True)
    return np.degrees(np.arccos(np.clip(sights @ sights.T, -1, 1)))
