"""Chooses the photos of a building: every side covered, each with partners at a useful baseline."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View, convergence_deg
from ...geometry.volume import Volume

_MIN_SHARE = 0.15
_NEW_DIRECTION_DEG = 6.0
_PARTNER_DEG = (1.0, 35.0)


def share_in_frame(view: View, volume: Volume) -> float:
    return float(view.sees(volume.samples).mean())


def has_partners(views: Sequence[View], point: Array) -> bool:
    """Whether any two see `point` from directions that are close enough to be matched."""
    return bool((convergence_deg(views, point)[np.triu_indices(len(views), 1)] < _PARTNER_DEG[1]).any())


def choose_views(views: Sequence[View], volume: Volume, count: int) -> list[View]:
    """Greedily, the photo that adds most to the sides and the roof that have had least so far."""
    shares = np.array([share_in_frame(view, volume) for view in views])
    views, shares = [v for v, s in zip(views, shares) if s >= _MIN_SHARE], shares[shares >= _MIN_SHARE]
    if len(views) <= count:
        return views
    directions = np.array([view.centre - volume.centre for view in views])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    angles = convergence_deg(views, volume.centre)
    partners = (angles > _PARTNER_DEG[0]) & (angles < _PARTNER_DEG[1])
    gsd = np.array([view.gsd_m(volume.centre) for view in views])
    quality = shares * np.minimum(np.median(gsd) / gsd, 1.5) * np.where(partners.any(axis=1), 1, 0.2)
    azimuths = np.radians(np.arange(0, 360, 45))
    sides = np.vstack([np.column_stack([np.cos(azimuths), np.sin(azimuths), 0 * azimuths]), [0, 0, 1]])
    shows = np.maximum(directions @ sides.T, 0)

    chosen: list[int] = []
    while len(chosen) < count:
        worth = quality * (shows @ (1 / (1 + shows[chosen].sum(axis=0)) ** 2))
        if chosen:
            worth *= np.clip(angles[:, chosen].min(axis=1) / _NEW_DIRECTION_DEG, 0.02, 1)
            # A photo alone gives no depth: one that completes a pair or a triple comes first.
            lonely = [i for i in chosen if partners[i, chosen].sum() < 2]
            worth *= np.where(partners[:, lonely].any(axis=1), 100, 1)
            worth[chosen] = -1
        chosen.append(int(worth.argmax()))
    return [views[i] for i in sorted(chosen)]
