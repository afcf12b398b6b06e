"""Which views each view is matched against, and the geometry of each pair."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View, convergence_deg
from ...geometry.volume import Volume
from .inputs import MaskedCrop

# Worth by convergence angle: narrow pairs give no depth, and wide ones share little surface.
_ANGLES_DEG, _WORTH = (0.5, 4, 10, 25, 45, 75, 100), (0, 0.5, 1, 1, 0.5, 0.15, 0)
_REDUNDANT_DEG = 4.0
_FIXED_LIMIT_PX = 2.0
_LIMIT_GSD, _LIMITS_PX = 4.0, (0.5, 3.0)


def choose_references(views: Sequence[View], masks: Sequence[Array], volume: Volume, count: int) -> list[int]:
    """The `count` views that get a depth map, or all for 0: those that show most, spread over the directions."""
    if not 0 < count < len(views):
        return list(range(len(views)))
    angles = convergence_deg(views, volume.centre)
    closeness = np.exp(-((angles / 30) ** 2)) + 2 * np.exp(-((angles / _REDUNDANT_DEG) ** 2))
    shown = np.array([np.count_nonzero(mask) for mask in masks]) * (np.sort(angles)[:, 1] < _ANGLES_DEG[4])
    chosen: list[int] = []
    while len(chosen) < count:
        worth = shown / (1 + closeness[:, chosen].sum(axis=1))
        worth[chosen] = -1
        chosen.append(int(worth.argmax()))
    return sorted(chosen)


def choose_sources(photos: Sequence[MaskedCrop], reference: int, volume: Volume, count: int) -> list[int]:
    """Up to `count` other photos: of the same place, at a useful angle, of like scale, and unlike each other."""
    views, landmarks = [photo.crop.view for photo in photos], photos[reference].landmarks(volume)
    centre = landmarks.mean(axis=0)
    angles = convergence_deg(views, centre)
    scales = np.array([view.gsd_m(centre) for view in views]) / views[reference].gsd_m(centre)
    overlap = np.array([photo.shows(landmarks).mean() for photo in photos])
    worth = np.interp(angles[reference], _ANGLES_DEG, _WORTH) * np.minimum(scales, 1 / scales) * overlap
    sources: list[int] = []
    while len(sources) < count and worth.max() > 0.01:
        sources.append(int(worth.argmax()))
        worth *= 1 - 0.6 * np.exp(-((angles[sources[-1]] / _REDUNDANT_DEG) ** 2))
        worth[sources[-1]] = 0
    return sources


def kernel_matrix(view: View) -> Array:
    """The calibration with pixel centres at whole numbers."""
    return view.camera.matrix - [[0, 0, 0.5], [0, 0, 0.5], [0, 0, 0]]


def to_normal(view: View) -> Array:
    """`Stereo.to_normal`. The normal faces the camera."""
    return (-view.rotation.T @ kernel_matrix(view).T).astype(np.float32)


def pair_geometry(reference: View, source: View, centre: Array, consult: bool, adaptive: bool) -> Array:
    """One row of `Stereo.pairs`.

    The cost of disagreeing depths is capped at some distance along the epipolar line. A fixed distance is metres of
    depth for a narrow pair, so the `adaptive` one follows the pair's parallax, and the normals count too.
    """
    project = kernel_matrix(source) @ source.rotation
    turn = project @ reference.rotation.T @ np.linalg.inv(kernel_matrix(reference))
    baseline = reference.centre - source.centre
    shift = project @ baseline
    sight = (centre - source.centre) / np.linalg.norm(centre - source.centre)
    across = np.linalg.norm(baseline - sight * (baseline @ sight))
    limit_px = _FIXED_LIMIT_PX
    if adaptive:
        limit_px = float(np.clip(_LIMIT_GSD * across / np.linalg.norm(centre - reference.centre), *_LIMITS_PX))
    scales = [consult * reference.camera.focal_px * across / limit_px, adaptive]
    return np.concatenate([turn.ravel(), shift, np.linalg.solve(turn, shift), scales]).astype(np.float32)
