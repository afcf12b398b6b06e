"""Other programs' lens models, as COLMAP's."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import Camera
from .orientation import Warn, is_real_lens

_GRID = 15
_NOTICEABLE_PX = 0.3


def brown(
    size: tuple[int, int],
    focal: Sequence[float],
    principal: Sequence[float],
    radial: Sequence[float] = (0, 0, 0),
    tangential: Sequence[float] = (0, 0),
) -> Camera:
    """The simplest model that holds k1, k2, k3 and OpenCV's p1, p2. `focal` and `principal` are x and y in pixels."""
    (k1, k2, k3), (p1, p2) = radial, tangential
    if k3:
        model, distortion = "FULL_OPENCV", [k1, k2, p1, p2, k3, 0, 0, 0]
    else:
        model, distortion = ("OPENCV", [k1, k2, p1, p2]) if any((k1, k2, p1, p2)) else ("PINHOLE", [])
    (fx, fy), (cx, cy) = focal, principal
    return Camera(model, *size, tuple(map(float, (fx, fy, cx, cy, *distortion))))


def from_millimetres(size: tuple[int, int], pixel_mm: float, focal_mm: float, ppx_mm: float, ppy_mm: float) -> Camera:
    """The principal point is an offset from the image centre, with PPX to the right and PPY up."""
    width, height = size
    return Camera.pinhole(*size, focal_mm / pixel_mm, width / 2 + ppx_mm / pixel_mm, height / 2 - ppy_mm / pixel_mm)


def fitted(start: Camera, project: Callable[[Array, Array], Pixels], name: str, warn: Warn) -> Camera:
    """The rational model closest to a lens with terms that COLMAP lacks. `project` takes x/z and y/z."""
    if not is_real_lens(start):
        return start
    steps = np.linspace(0, 1, _GRID)
    frame = np.stack(np.meshgrid(steps * start.width, steps * start.height), axis=-1).reshape(-1, 2)
    plane = (frame - start.matrix[:2, 2]) / start.matrix.diagonal()[:2]
    for _ in range(20):  # until the samples cover the frame, whatever the distortion
        plane += 0.7 * (frame - project(*plane.T)) / start.focal_px
    wanted, rays = project(*plane.T), np.column_stack([plane, np.ones(len(plane))])
    inside = np.linalg.norm(wanted - frame, axis=1) < start.width / 100

    def camera(params: Array) -> Camera:
        return replace(start, model="FULL_OPENCV", params=tuple(map(float, params)))

    def errors(params: Array) -> Array:
        misses = camera(params).to_colmap().img_from_cam(rays[inside]) - wanted[inside]
        return np.append(misses, params[9:])  # a small denominator has no pole near the frame

    if inside.mean() < 0.5:
        raise ValueError(f"the distortion of {name} folds the picture")
    best = least_squares(errors, np.pad(start.params, (0, 12 - len(start.params))), x_scale="jac", max_nfev=100)
    if (worst := np.linalg.norm(best.fun[:-3].reshape(-1, 2), axis=1).max()) > _NOTICEABLE_PX:
        warn(
            f"The lens of {name} has skew or higher terms, and is approximated to {worst:.1f} px. "
            "For an exact fit, calibrate it with k1, k2, k3, p1 and p2 only."
        )
    return camera(best.x)
