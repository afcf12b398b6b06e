"""Chooses the photos of a tile of the map, and the space to match in it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Points
from ...geometry.cameras.camera import View, convergence_deg
from ...geometry.terrain.patch import Patch
from ...geometry.volume import Volume
from .selection import choose_views

_SAMPLES_A_SIDE = 8
_PARTNER_DEG = (2.0, 35.0)
_COMPANY = 12  # the points within a few pixels of one that is no mismatch
_COMPANY_PX = 4.0
_BELOW_PX, _ABOVE_PX = 3.0, 8.0  # a rough look misses ditches and spires
_AROUND_PX = 12.0


def covering_views(views: Sequence[View], volume: Volume, count: int) -> list[View]:
    """`count` photos from all sides, and more where their frames leave a part of the volume with under half of that."""
    chosen = choose_views(views, volume, count)
    places = places_in(volume)
    sees = np.array([view.sees(places) for view in views]).reshape(len(views), len(places))
    taken = np.array([view in chosen for view in views], bool)
    angles = convergence_deg(views, volume.centre) if len(views) else np.empty((0, 0))
    partners = (angles > _PARTNER_DEG[0]) & (angles < _PARTNER_DEG[1])
    gsds = np.array([view.gsd_m(volume.centre) for view in views])
    while taken.sum() < min(3 * count, len(views)):
        lacking = np.maximum(count // 2 - sees[taken].sum(axis=0), 0)
        worth = (sees @ lacking**2) * ~taken * np.where(partners[:, taken].any(axis=1), 1, 0.3) / gsds
        if not worth.any():
            break
        taken[worth.argmax()] = True
    return [view for view, is_taken in zip(views, taken) if is_taken]


def occupied_volume(points: Points, outline: shapely.Geometry, gsd_m: float) -> Volume | None:
    """The part of `outline`, and the heights, in which a rough cloud has surfaces. None if it has none."""
    if len(points) <= _COMPANY:
        return None
    points = points[KDTree(points).query(points, [_COMPANY])[0][:, 0] < _COMPANY_PX * gsd_m]
    points = _without_floating(points, gsd_m)
    near = points[shapely.contains_xy(outline.buffer(_AROUND_PX * gsd_m), points[:, 0], points[:, 1])]
    held = outline.intersection(shapely.multipoints(near[:, :2]).convex_hull.buffer(_AROUND_PX * gsd_m, quad_segs=2))
    if not len(near) or held.area < gsd_m**2:
        return None
    # A rough look has gaps, so only a tile that is mostly empty is cut down.
    held = outline if held.area > outline.area / 2 else held
    return Volume(held, float(near[:, 2].min()) - _BELOW_PX * gsd_m, float(near[:, 2].max()) + _ABOVE_PX * gsd_m)


def _without_floating(points: Points, gsd_m: float) -> Points:
    """Mismatches in sky or water come in clumps, far over or under the scene. A tower's roof has no scene under it."""
    points = points[np.argsort(points[:, 2])]
    layers = np.split(points, np.flatnonzero(np.diff(points[:, 2]) > _ABOVE_PX * gsd_m) + 1)
    scene = max(layers, key=len)
    if len(layers) == 1:
        return scene
    plan = KDTree(scene[:, :2])
    apart = [layer for layer in layers if np.median(plan.query(layer[:, :2])[0]) > _COMPANY_PX * gsd_m]
    return np.concatenate([scene, *apart])


def places_in(volume: Volume) -> Points:
    """A grid over the outline, low in the volume, where most surfaces are."""
    patch = Patch.around(volume.outline, 0, np.sqrt(volume.outline.area) / _SAMPLES_A_SIDE)
    xy = patch.to_map(np.argwhere(patch.covered_by(volume.outline))[:, ::-1] + 0.5)
    xy = xy if len(xy) else volume.centre[None, :2]
    return np.column_stack([xy, np.full(len(xy), (2 * volume.bottom + volume.top) / 3)])
