"""Space that is known to be empty, because a camera saw a surface behind it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from ..arrays import Array, Points
from .camera import View

_WITNESSES = 2  # one photo may hold a false match


def seen_through(places: Points, sights: Iterable[tuple[View, Points]], gap_m: float) -> Array:
    """Which places lie clearly before the points that views saw. Points up to about `gap_m` apart are a surface."""
    witnesses = np.zeros(len(places), int)
    for view, surface in sights:
        surface = surface[view.sees(surface)]
        if not len(surface):
            continue
        cell_px = max(gap_m * view.camera.focal_px / float(np.median(view.to_cam(surface)[:, 2])), 1.0)
        nearest = np.full((int(view.camera.width / cell_px) + 1, int(view.camera.height / cell_px) + 1), np.inf)
        np.minimum.at(nearest, tuple((view.project(surface) / cell_px).astype(int).T), view.to_cam(surface)[:, 2])
        nearest = np.nan_to_num(ndimage.minimum_filter(nearest, 3), posinf=0)

        rows = np.flatnonzero(witnesses < _WITNESSES)
        in_cam = view.to_cam(places[rows])
        pixels = view.camera.project(in_cam)
        framed = view.camera.contains(pixels)
        witnesses[rows[framed]] += (
            in_cam[framed, 2] < nearest[tuple((pixels[framed] / cell_px).astype(int).T)] - gap_m / 4
        )
    return witnesses >= _WITNESSES
