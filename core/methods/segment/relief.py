"""A rough surface of the building and its surroundings from tie points, and where it shows the building."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.sparse import SparseModel
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.volume import Volume

_CELL_M = 0.15
_MAX_CELLS = 300  # along a side
_AROUND_M = 4.0
_RAY_M = 12.0  # how far a line of sight is followed over the ground
_LONELY_M = 1.5
_WALL_CELLS = 3  # points this near the outline may be on the building's own walls and eaves
_GROOVE_CELLS = 7
_SPIKE_CELLS = 3
_NEAR = 3


@dataclass(frozen=True, eq=False)
class Relief:
    """A height field, and which of its faces are the building's."""

    mesh: Mesh
    own: Array

    def mask_in(self, view: View) -> Array:
        """The pixels where the building is not hidden by what stands next to it."""
        _, faces = rasterize(self.mesh, view)
        return self.own[faces] & (faces >= 0)


def relief_from(model: SparseModel, volume: Volume) -> Relief:
    """Lines of sight to tie points pass through air, so they carve the roof's shape out of the volume.

    That works on bare roofs too, which have no tie points of their own. Around the building, where
    there is no volume to start from, the nearest tie points give the height of neighbours and trees.
    """
    west, south, east, north = volume.outline.buffer(_AROUND_M).bounds
    cell = max(_CELL_M, max(east - west, north - south) / _MAX_CELLS)
    nodes = np.stack(np.meshgrid(np.arange(west, east, cell), np.arange(south, north, cell)), axis=-1)
    inside = shapely.contains_xy(volume.outline, nodes[..., 0], nodes[..., 1])
    sound = _sound_points(model)
    ceiling = _lowest_sight_lines(model, sound, nodes, cell)

    roof = ndimage.minimum_filter(np.where(inside, np.minimum(ceiling, volume.top), volume.top), 3)
    # A false tie point cuts a narrow groove.
    roof = ndimage.grey_closing(np.where(inside, roof, volume.bottom), _GROOVE_CELLS)

    walls = volume.outline.buffer(_WALL_CELLS * cell)
    around = _nearest_heights(model.points[sound], walls, nodes, volume.bottom)
    around = np.minimum(around, ndimage.minimum_filter(np.where(inside, np.inf, ceiling), 3))
    around = ndimage.grey_opening(np.where(inside, volume.bottom, around), _SPIKE_CELLS)
    return _meshed(nodes, np.maximum(np.where(inside, roof, around), volume.bottom), inside)


def _sound_points(model: SparseModel) -> Array:
    """A point is doubted when few photos see it and no others lie near."""
    photos = np.bincount(np.concatenate(model.seen), minlength=len(model.points))
    third_nearest = cKDTree(model.points).query(model.points, 4)[0][:, -1]
    return (third_nearest < _LONELY_M) | (photos >= 4)


def _lowest_sight_lines(model: SparseModel, sound: Array, nodes: Array, cell_m: float) -> Array:
    """The height of the lowest line of sight over each node; infinite where there is none."""
    height, width = nodes.shape[:2]
    lowest = np.full((height, width), np.inf)
    steps = np.arange(2 * cell_m, _RAY_M, 1.3 * cell_m)
    for view, seen in zip(model.views, model.seen):
        points = model.points[seen[sound[seen]]]
        towards = view.centre - points
        towards /= np.maximum(np.linalg.norm(towards[:, :2], axis=1, keepdims=True), 1e-6)
        samples = (points[:, None] + steps[:, None] * towards[:, None]).reshape(-1, 3)
        columns, rows = np.rint((samples[:, :2] - nodes[0, 0]) / cell_m).astype(int).T
        over = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        np.minimum.at(lowest, (rows[over], columns[over]), samples[over, 2])
    return lowest


def _nearest_heights(points: Points, excluded: shapely.Geometry, nodes: Array, otherwise: float) -> Array:
    points = points[~shapely.contains_xy(excluded, points[:, 0], points[:, 1])]
    if len(points) < _NEAR:
        return np.full(nodes.shape[:2], otherwise)
    return np.median(points[cKDTree(points[:, :2]).query(nodes, _NEAR)[1], 2], axis=-1)


def _meshed(nodes: Array, heights: Array, inside: Array) -> Relief:
    index = np.arange(heights.size).reshape(heights.shape)
    a, b, c, d = (corner.ravel() for corner in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]))
    faces = np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    # The step between two owners is the wall of the taller one.
    highest = faces[np.arange(len(faces)), heights.ravel()[faces].argmax(axis=1)]
    return Relief(Mesh(np.column_stack([nodes.reshape(-1, 2), heights.ravel()]), faces), inside.ravel()[highest])
