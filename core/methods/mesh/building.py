"""The outline of the meshing method, for a building with a footprint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.marked_photo import MarkedPhoto
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.terrain.ground import Ground
from ...spec.options import MeshOptions
from .expectation import expected_building
from .grid import Grid, Raster
from .marks import corrected_labels, corrected_outlines, voted_labels
from .ownership import ownership
from .plan import edges_of, fit_plan
from .samples import describe
from .wrapping import SPACING_VOXELS, BuildingMesh, voxel_size, wrapped

_FINEST_VOXEL_M = 0.08


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What is known of a building besides its cloud and its footprint."""

    ground: Ground
    matched: shapely.Geometry  # the area that the cloud covers
    sights: Sequence[Sight] = ()
    neighbours: Sequence[shapely.Geometry] = ()
    masks: Sequence[MarkedPhoto] = ()  # SAM's
    corrections: Sequence[MarkedPhoto] = ()  # an analyst's regions, in the order in which they were made

    def turned(self, turn: Array) -> Surroundings:
        return Surroundings(
            Ground(turn[:2, :2] @ self.ground.slope, self.ground.height),
            _turned(self.matched, turn),
            [sight.turned(turn) for sight in self.sights],
            [_turned(neighbour, turn) for neighbour in self.neighbours],
            [mask.turned(turn) for mask in self.masks],
            [region.turned(turn) for region in self.corrections],
        )


def building_mesh(
    cloud: Cloud,
    outline: shapely.Geometry,
    ground_z: float,
    gsd_m: float,
    options: MeshOptions,
    around: Surroundings | None = None,
) -> BuildingMesh:
    """Place the footprint, pick out the building's points, and wrap the space that the lines of sight leave solid."""
    turn = _squaring_turn(outline)
    around = (around or Surroundings(Ground(np.zeros(2), ground_z), outline.buffer(1.0))).turned(turn)
    cloud, outline = Cloud(cloud.points @ turn.T, cloud.normals @ turn.T, cloud.colours), _turned(outline, turn)
    size_m3 = outline.buffer(1).envelope.area * (cloud.points[:, 2].max() - ground_z)
    voxel_m = max(voxel_size(gsd_m, size_m3), _FINEST_VOXEL_M)

    samples = describe(cloud, SPACING_VOXELS * voxel_m)
    corrected = corrected_labels(samples, around.ground, around.corrections)
    outline, neighbours = corrected_outlines(samples, around.ground, corrected, outline, around.neighbours)
    plan = fit_plan(samples, outline, neighbours, around.ground)
    labels = voted_labels(samples, around.ground, around.masks).overruled_by(corrected)
    owners = ownership(samples, plan, around.ground, around.matched, labels.rejected)
    owners = replace(owners, own=owners.own | labels.claimed)
    extent = np.vstack([samples.points[owners.own], np.insert(shapely.get_coordinates(plan.walls), 2, ground_z, 1)])
    raster = Raster.around(shapely.box(*extent[:, :2].min(axis=0), *extent[:, :2].max(axis=0)), voxel_m)
    grid = Grid.up_to(raster, ground_z, float(extent[:, 2].max()))
    expected = expected_building(grid, samples, owners, plan, around.ground)
    result = wrapped(grid, samples, owners.own, around.sights, expected, options, around.masks)

    bare = np.isinf(raster.highest(result.mesh.vertices, 1))[raster.distances(plan.walls) <= 0]
    mesh = replace(result.mesh, vertices=result.mesh.vertices @ turn)
    return replace(
        result, mesh=mesh, shift_m=plan.walls.centroid.distance(outline.centroid), open_share=float(bare.mean())
    )


def _squaring_turn(outline: shapely.Geometry) -> Array:
    """About the vertical, so that most walls run along the voxels: a cut then closes them flat."""
    starts, ends = edges_of(outline)
    sides = (ends - starts) @ [1, 1j]
    angle = np.angle((np.abs(sides) ** 2 * np.exp(4j * np.angle(sides))).sum()) / 4
    return np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def _turned(shape: shapely.Geometry, turn: Array) -> shapely.Geometry:
    return shapely.transform(shape, lambda xy: xy @ turn[:2, :2].T)
