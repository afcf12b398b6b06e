"""The mesh of an object that has masks and no footprint. It need have neither a roof nor upright walls."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.sight import Sight, sights_of_cloud
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...spec.errors import BuildingError
from ...spec.options import MeshOptions
from .grid import Grid, Raster
from .samples import describe, group_sums
from .solid import Expectation
from .wrapping import SPACING_VOXELS, BuildingMesh, voxel_size, wrapped

_HULL_STEP = 3  # voxels between the places where the masks are asked
_BEYOND_HULL = 4  # voxels
_MIN_FACE = 60  # samples
_MIN_POINTS = 100


def carved_mesh(
    cloud: Cloud,
    volume: Volume,
    views: Sequence[View],
    in_masks: Callable[[Points], Array],
    gsd_m: float,
    options: MeshOptions,
    sights: Sequence[Sight] = (),
) -> BuildingMesh:
    """The masks say which points are the object's, and their hull is the shape to expect where none was measured."""
    voxel_m = voxel_size(gsd_m, float(np.ptp(volume.corners, axis=0).prod()))
    samples = describe(cloud, SPACING_VOXELS * voxel_m)
    # A point on the outline of a mask counts by the place just under its surface.
    held = in_masks(samples.points - samples.spacing_m * samples.normals)
    own = group_sums(samples.groups(held), held & samples.smooth) > _MIN_FACE
    own &= samples.points[:, 2] - volume.bottom > np.where(samples.normals[:, 2] > 0.8, 6, 1) * voxel_m
    if own.sum() < _MIN_POINTS:
        raise BuildingError(
            "The masks hold almost none of the dense cloud. Mask the same object, whole, in each photo."
        )
    top = float(samples.points[own, 2].max())
    raster = Raster.around(volume.outline.buffer(_BEYOND_HULL * voxel_m), voxel_m)
    grid = Grid.up_to(raster, volume.bottom, top)
    shape = np.maximum(_hull(grid, volume, in_masks), ((grid.heights - top) / voxel_m).astype(np.float32))
    expected = Expectation(shape, np.full(grid.shape, -1, np.float32), np.full(raster.shape, volume.bottom))
    return wrapped(grid, samples, own, sights or sights_of_cloud(cloud, views, 2 * voxel_m), expected, options)


def _hull(grid: Grid, volume: Volume, in_masks: Callable[[Points], Array]) -> Array:
    """The signed distance, in voxels, to what the masks hold of the volume."""
    counts = tuple(-(-np.array(grid.shape) // _HULL_STEP))
    places = grid.corner + grid.voxel_m * (_HULL_STEP * np.indices(counts).reshape(3, -1).T + _HULL_STEP // 2)
    held = volume.grown(0, up=_HULL_STEP * grid.voxel_m).contains(places)
    held[held] = in_masks(places[held])
    held = held.reshape(counts)
    if not held[..., :2].any():  # it stands on the ground, also if only its top is masked
        held = np.logical_or.accumulate(held[..., ::-1], axis=2)[..., ::-1]
    field = np.kron(np.where(held, -_HULL_STEP, _HULL_STEP).astype(np.float32), np.ones((_HULL_STEP,) * 3, np.float32))
    return np.asarray(ndimage.gaussian_filter(field[tuple(map(slice, grid.shape))], _HULL_STEP * 0.7))
