"""The space that a building can occupy, and where it falls in a photo."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
import shapely

from .arrays import Array, Points
from .cameras.camera import View


@dataclass(frozen=True, eq=False)
class Volume:
    """An outline extruded between two heights."""

    outline: shapely.Geometry
    bottom: float
    top: float

    def grown(self, sideways: float, down: float = 0.0, up: float = 0.0) -> Volume:
        outline = self.outline.buffer(sideways, join_style="mitre", mitre_limit=1.5)
        return Volume(outline, self.bottom - down, self.top + up)

    def moved(self, offset: Array) -> Volume:
        outline = shapely.transform(self.outline, lambda xy: xy + offset[:2])
        return Volume(outline, self.bottom + float(offset[2]), self.top + float(offset[2]))

    @cached_property
    def centre(self) -> Array:
        west, south, east, north = self.outline.bounds
        return np.array([west + east, south + north, self.bottom + self.top]) / 2

    @cached_property
    def corners(self) -> Points:
        """The corners of the convex hull."""
        return _at_heights(shapely.get_coordinates(self.outline.convex_hull)[:-1], [self.bottom, self.top])

    @cached_property
    def samples(self) -> Points:
        """Points spread over the sides, to measure how much of the volume a photo holds."""
        ring = self.outline.convex_hull.exterior
        around = shapely.line_interpolate_point(ring, np.arange(16) / 16, normalized=True)
        return _at_heights(shapely.get_coordinates(around), np.linspace(self.bottom, self.top, 4))

    @cached_property
    def box(self) -> tuple[Array, Array, Array]:
        """The tightest upright box: its axes as rows, and the lowest and highest coordinate along each."""
        ring = shapely.get_coordinates(shapely.oriented_envelope(self.outline))
        x, y = (ring[1] - ring[0]) / np.linalg.norm(ring[1] - ring[0])
        axes = np.array([[x, y, 0], [-y, x, 0], [0, 0, 1]])
        along = self.corners @ axes.T
        return axes, along.min(axis=0), along.max(axis=0)

    def contains(self, points: Points) -> Array:
        shapely.prepare(self.outline)
        inside = shapely.contains_xy(self.outline, points[:, 0], points[:, 1])
        return inside & (points[:, 2] >= self.bottom) & (points[:, 2] <= self.top)

    def box_in(self, view: View) -> tuple[float, float, float, float] | None:
        """Left, top, right and bottom in pixels, cut to the frame. None if it is not in the frame."""
        pixels = view.project(np.concatenate([self.corners, self.samples]))
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if not len(pixels):
            return None
        size = (view.camera.width, view.camera.height)
        low, high = np.clip(pixels.min(axis=0), 0, size), np.clip(pixels.max(axis=0), 0, size)
        return (float(low[0]), float(low[1]), float(high[0]), float(high[1])) if (high > low).all() else None

    def mask_in(self, view: View) -> Array:
        """The pixels of a pinhole view whose rays pass through the volume."""
        mask = np.zeros((view.camera.height, view.camera.width), np.uint8)
        for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(self.outline)):
            corners = view.project(_at_heights(shapely.get_coordinates(triangle)[:3], [self.bottom, self.top]))
            if not np.isfinite(corners).all():
                return np.ones(mask.shape, bool)  # part of it is behind the camera, so it can be anywhere
            cv2.fillConvexPoly(mask, cv2.convexHull(np.clip(corners, -3e4, 3e4).astype(np.int32)), 1)
        return mask > 0


def _at_heights(xy: Array, heights: Array | list[float]) -> Points:
    return np.concatenate([np.column_stack([xy, np.full(len(xy), z)]) for z in heights])
