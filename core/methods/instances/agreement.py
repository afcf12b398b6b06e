"""A building's outline on the map, from its masks in several photos."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from .cues import Cues, uppermost
from .roofs import RoofMask
from .shapes import CELL_M, grid_around, traced

ROOM_M = 2.0  # half the width of the narrowest roof
_BARE_M = 20.0  # how far a masked roof may reach beyond its tie points
_AGREEMENT = 0.5
_STILL_MASKED = 0.85


def agreed_outline(masks: Sequence[RoofMask], views: Sequence[View], points: Points, cues: Cues) -> shapely.Geometry:
    """The places that, at the height of the roof, lie inside the masks of most photos. Steep views weigh more."""
    points = points[uppermost(points)]
    centres, corner, cell_m = grid_around([*points[:, :2].min(axis=0), *points[:, :2].max(axis=0)], _BARE_M)
    xy = centres.reshape(-1, 2)
    # The second highest of the nearest points: not one on the wall below, nor one on a chimney.
    around = KDTree(points[:, :2]).query(xy, np.minimum(np.arange(1, 6), len(points)))[1]
    roof = np.column_stack([xy, np.sort(points[around, 2], axis=1)[:, -2]])
    ground_z = float(np.median(cues.terrain.at(points)))
    inside, framed = np.zeros((2, len(roof)))
    for photo in sorted({mask.photo for mask in masks}):
        view, outline = views[photo], shapely.union_all([mask.outline for mask in masks if mask.photo == photo])
        pixels, sight = view.project(roof), view.centre - points.mean(axis=0)
        weight = (sight[2] / np.linalg.norm(sight)) ** 4
        framed += weight * view.camera.contains(pixels)
        own = np.flatnonzero(shapely.contains_xy(outline, *pixels.T))
        # An oblique mask includes the walls, which at the roof's height project onto the garden in front of them.
        # So a place counts only if it is still inside the mask when it is lowered towards the ground.
        lowered = _lowered(roof[own], ground_z, _wall_share(outline, view, points, ground_z))
        inside[own[_may_hold(outline, view, lowered)]] += weight
    return traced((inside > _AGREEMENT * framed).reshape(centres.shape[:2]), corner, cell_m).buffer(0)


def _wall_share(outline: shapely.Geometry, view: View, roof: Points, ground_z: float) -> float:
    """How much of the way to the ground the roof's points can sink before they leave the mask."""
    roof = roof[shapely.contains_xy(outline, *view.project(roof).T)]
    for share in (1.0, 0.75, 0.5, 0.25):
        if len(roof) and _may_hold(outline, view, _lowered(roof, ground_z, share)).mean() > _STILL_MASKED:
            return share
    return 0.0


def _lowered(points: Points, ground_z: float, share: float) -> Points:
    return points - np.outer(share * (points[:, 2] - ground_z), [0, 0, 1])


def _may_hold(outline: shapely.Geometry, view: View, points: Points) -> Array:
    pixels = view.project(points)
    return np.asarray(shapely.contains_xy(outline, *pixels.T) | ~view.camera.contains(pixels))


def without_room(points: Points) -> shapely.Geometry:
    """Where the points lie too close together to leave room for a roof between them."""
    discs = shapely.buffer(shapely.points(points[:, :2]), ROOM_M, quad_segs=2)
    return shapely.union_all(discs).buffer(-ROOM_M - CELL_M)
