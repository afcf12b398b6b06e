"""The shape that a building is expected to have where no photo shows it: its plan, raised to its roof."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.terrain.ground import Ground
from ...spec.errors import BuildingError
from .grid import Grid, Raster
from .ownership import Ownership
from .plan import Plan
from .samples import Samples, group_sums
from .solid import Expectation

_ROOF_FACE_M2 = 1.0
_ON_TOP_M = 0.3
_MAX_RISE_M = 0.75  # beyond the measured heights


def expected_building(grid: Grid, samples: Samples, owners: Ownership, plan: Plan, ground: Ground) -> Expectation:
    """Beyond its plan the building may not enter another footprint, nor the space under a neighbour's roof."""
    raster, heights = grid.raster, grid.heights.astype(np.float32)
    roof = _roof_samples(samples, owners.own, plan.walls)
    top, cosine = (
        heights[..., None].astype(np.float32)
        for heights in _roof_heights(raster, samples.cloud.points[roof], samples.normals[roof])
    )
    beside = (raster.distances(plan.walls)[..., None] / grid.voxel_m).astype(np.float32)
    taken_up_to = raster.highest(owners.foreign_roofs, 2) + grid.voxel_m
    taken_up_to[raster.distances(plan.others) < grid.voxel_m] = np.inf
    return Expectation(
        np.maximum(beside, (heights - top) * cosine / np.float32(grid.voxel_m)),
        np.where(heights < taken_up_to[..., None], beside, np.float32(-1)),
        ground.at(raster.centres),
    )


def _roof_samples(samples: Samples, own: Array, walls: shapely.Geometry) -> Array:
    upward = own & samples.smooth & (samples.normals[:, 2] > 0.3)
    faces = samples.groups(upward, smoothly=True)
    inside = shapely.contains_xy(walls.buffer(-min(0.3, 0.5 * walls.area / walls.length)), samples.points[:, :2])
    roof = inside & (group_sums(faces, inside * samples.areas) > min(_ROOF_FACE_M2, 0.1 * walls.area))
    if not roof.any():
        raise BuildingError(
            "The photos show no roof over the footprint. It may be hidden by trees, or the footprint misplaced."
        )
    return roof


def _roof_heights(raster: Raster, points: Points, normals: Array) -> tuple[Array, Array]:
    """Per cell, the height of the highest of some upward points, and the cosine of its slope.

    An empty cell continues the plane of the nearest measured one, which keeps steps and ridges sharp.
    """
    on_top = points[:, 2] > raster.highest(points)[raster.cells(points)] - _ON_TOP_M
    points, normals = points[on_top], normals[on_top]
    cells, slopes = raster.cells(points), -normals[:, :2] / normals[:, 2:]
    at_centre = points[:, 2] + (slopes * (raster.centres[cells] - points[:, :2])).sum(axis=1)
    counts, sums = np.zeros(raster.shape), np.zeros((*raster.shape, 3))
    np.add.at(counts, cells, 1)
    np.add.at(sums, cells, np.column_stack([slopes, at_centre]))

    nearest = tuple(ndimage.distance_transform_edt(counts == 0, return_distances=False, return_indices=True))
    means = sums[nearest] / counts[nearest][..., None]
    cell_slopes = ndimage.median_filter(means[..., :2], (7, 7, 1))[nearest]
    filled = means[..., 2] + (cell_slopes * (raster.centres - raster.centres[nearest])).sum(axis=-1)
    filled = np.clip(filled, points[:, 2].min() - _MAX_RISE_M, points[:, 2].max() + _MAX_RISE_M)
    filled = ndimage.median_filter(filled, 5)
    # Where continuations from two sides meet, they would leave a crack.
    filled = np.where(ndimage.binary_closing(counts > 0), filled, ndimage.gaussian_filter(filled, 2.0))
    return filled, 1 / np.sqrt(1 + (cell_slopes**2).sum(axis=-1))
