"""Lines of sight: how far a photo saw, pixel by pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ..arrays import Array
from ..cloud import Cloud
from .camera import View


@dataclass(frozen=True, eq=False)
class Sight:
    """Space is empty from the camera up to each pixel's depth. The view is a pinhole of the size of `depths`."""

    view: View
    depths: Array  # (height, width) float32, along the camera's axis; 0 where the photos confirm none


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
