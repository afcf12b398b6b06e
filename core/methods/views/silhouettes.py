"""Where an object stands, from its masks in some photos and the tie points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.free_space import seen_through
from ...geometry.cameras.tie_points import TiePoints
from ...geometry.terrain.ground import fit_ground
from ...geometry.volume import Volume

_MIN_POINTS = 12
_AGREEING = 0.85  # of the masks that have a place in their frame: a tree may cut it from the others
_GAP = 0.2  # between the object and stray points, as a share of its size
_CELLS, _LEVELS, _LOW_LEVELS = 120, 10, 2
_TIE_GAP_CELLS = 2
_MARGIN = 0.05  # how far the object may reach beyond its tie points, as a share of its size


@dataclass(frozen=True, eq=False)
class Silhouette:
    """The view's camera has the size of the mask."""

    view: View
    mask: Array


def object_volume(silhouettes: Sequence[Silhouette], views: Sequence[View], ties: TiePoints) -> Volume | None:
    """Around the tie points that the masks hold. None if they hold too few. `views` are those of `ties`."""
    on = in_masks(silhouettes, ties.points)
    if on.sum() < _MIN_POINTS:
        return None
    body = _main_cluster(ties.points[on])
    size = float(np.linalg.norm(np.ptp(body, axis=0)))
    around = shapely.multipoints(body[:, :2]).convex_hull
    bottom, top = _ground_level(ties.points[~on], body, around, size), float(np.percentile(body[:, 2], 99.8))
    sights = [(view, ties.points[seen]) for view, seen in zip(views, ties.seen)]
    outline = _carved_plan(Volume(around.buffer(_MARGIN * size), bottom, top), silhouettes, sights)
    return None if outline is None else Volume(outline, bottom, top)


def in_masks(silhouettes: Sequence[Silhouette], points: Points) -> Array:
    """Which points lie in the visual hull."""
    framed, inside = np.zeros(len(points)), np.zeros(len(points))
    for silhouette in silhouettes:
        pixels = silhouette.view.project(points)
        within = silhouette.view.camera.contains(pixels)
        columns, rows = np.minimum(pixels[within].astype(int), np.array(silhouette.mask.shape[::-1]) - 1).T
        framed += within
        inside[within] += silhouette.mask[rows, columns]
    return (inside >= 2) & (inside >= _AGREEING * framed)


def _main_cluster(points: Points) -> Points:
    size = np.linalg.norm(np.subtract(*np.percentile(points, [95, 5], axis=0)))
    cells, cell_of = np.unique(np.floor(points / (_GAP * size / 2)), axis=0, return_inverse=True)
    links = KDTree(cells).query_pairs(2, output_type="ndarray")
    labels = connected_components(coo_array((np.ones(len(links)), links.T), (len(cells),) * 2))[1][cell_of.ravel()]
    return points[labels == np.bincount(labels).argmax()]


def _ground_level(others: Points, body: Points, around: shapely.Geometry, size: float) -> float:
    """The ground beside the object. Photos whose background is blacked out show none, and then its foot serves."""
    foot = float(np.percentile(body[:, 2], 1))
    ground = fit_ground(others[shapely.contains_xy(around.buffer(size / 2), *others[:, :2].T)], size / 30, size / 80)
    return foot if ground is None else min(float(ground.at(shapely.get_coordinates(around)).min()), foot + size / 30)


def _carved_plan(
    reach: Volume, silhouettes: Sequence[Silhouette], sights: Sequence[tuple[View, Points]]
) -> shapely.Geometry | None:
    """Where the masks hold something at any height, and the photos do not look through it near the ground."""
    west, south, east, north = reach.outline.bounds
    cell = max(east - west, north - south) / _CELLS
    x, y = np.meshgrid(np.arange(west, east, cell), np.arange(south, north, cell))
    heights = reach.bottom + (np.arange(_LEVELS) + 0.5) / _LEVELS * (reach.top - reach.bottom)
    places = np.concatenate([np.column_stack([x.ravel(), y.ravel(), np.full(x.size, z)]) for z in heights])
    held = reach.contains(places)
    held[held] = in_masks(silhouettes, places[held])
    free = seen_through(places[: _LOW_LEVELS * x.size], sights, _TIE_GAP_CELLS * cell)
    filled = held.reshape(-1, *x.shape).any(axis=0) & ~free.reshape(-1, *x.shape).all(axis=0)
    picture = cv2.morphologyEx(np.asarray(filled, np.uint8), cv2.MORPH_CLOSE, np.ones((5, 5)))
    picture = cv2.morphologyEx(picture, cv2.MORPH_OPEN, np.ones((5, 5)))
    contours = cv2.findContours(picture, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not contours:
        return None
    ring = max(contours, key=cv2.contourArea)[:, 0] * cell + (west, south)
    return shapely.Polygon(ring).buffer(cell / 2, join_style="mitre").simplify(1.5 * cell)
