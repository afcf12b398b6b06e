"""Lines of sight: how far a photo saw, pixel by pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ..arrays import Array, Points
from ..cloud import Cloud
from .camera import View

_SAME_DEPTH_PX = 3


@dataclass(frozen=True, eq=False)
class Sight:
    """Space is empty from the camera up to each pixel's depth. The view is a pinhole of the size of `depths`."""

    view: View
    depths: Array  # (height, width) float32, along the camera's axis; 0 where the photos confirm none

    def beyond(self, points: Points) -> Array:
        """How far the photo saw past each point, in its own pixels. Negative if it is hidden, NaN if unknown."""
        ends, depths = self.view.sample(self.depths, points), self.view.to_cam(points)[:, 2]
        return np.where(ends > 0, ends - depths, np.nan) * self.view.camera.focal_px / np.maximum(depths, 1e-6)

    def ends_at(self, points: Points) -> Array:
        """Which points the photo shows."""
        return np.asarray(np.abs(self.beyond(points)) < _SAME_DEPTH_PX)

    def is_of(self, view: View) -> bool:
        """Whether it was taken from that view, at whatever size."""
        return bool(np.allclose(self.view.centre, view.centre) and np.allclose(self.view.axis, view.axis))

    def turned(self, turn: Array) -> Sight:
        return Sight(self.view.turned(turn), self.depths)


def sights_of_cloud(cloud: Cloud, views: Sequence[View], gap_m: float) -> list[Sight]:
    """For a cloud that came without its depth maps: each view is taken to see the nearest points that face it."""
    sights = []
    for view in views if len(cloud) else ():
        zoom = min(view.gsd_m(cloud.points.mean(axis=0)) / gap_m, 1.0)
        size = np.ceil(zoom * np.array([view.camera.width, view.camera.height])).astype(int).tolist()
        view = replace(view, camera=view.camera.resized(*size))
        points = cloud.points[((view.centre - cloud.points) * cloud.normals).sum(axis=1) > 0]
        points = points[view.sees(points)]
        nearest = np.full(size[::-1], np.inf, np.float32)
        columns, rows = np.minimum(view.project(points).astype(int), np.array(size) - 1).T
        np.minimum.at(nearest, (rows, columns), view.to_cam(points)[:, 2])
        # A far point can show through a gap between near ones.
        sights.append(Sight(view, np.where(np.isfinite(nearest), ndimage.minimum_filter(nearest, 3), np.float32(0))))
    return sights


def nearest_sight(sights: Sequence[Sight], view: View) -> Sight:
    """The view's own, or else the one that looks most the same way from about the same place."""
    scale_m = float(np.linalg.norm(view.centre)) + 1  # the building stands at the origin
    return min(
        sights,
        key=lambda sight: float(
            np.linalg.norm(sight.view.centre - view.centre) / scale_m + np.linalg.norm(sight.view.axis - view.axis)
        ),
    )


def sight_from(view: View, cloud: Cloud, sights: Sequence[Sight], gap_m: float) -> Sight:
    """What any pinhole view shows of a cloud.

    The cloud lacks what stands further in front, such as a tree across the street. The nearest of `sights` knows of it.
    """
    nearest = nearest_sight(sights, view) if sights else None
    if nearest and nearest.is_of(view):
        return nearest
    (sight,) = sights_of_cloud(cloud, [view], gap_m)
    if nearest is None:
        return sight
    pixels = np.argwhere(sight.depths > 0)
    ends = view.centre + sight.view.rays(pixels[:, ::-1] + 0.5) * sight.depths[tuple(pixels.T)][:, None]
    sight.depths[tuple(pixels[~(nearest.beyond(ends) > -2 * _SAME_DEPTH_PX)].T)] = 0
    return sight
