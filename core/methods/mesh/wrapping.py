"""The mesher that footprints and masked objects share: from points, rays and an expectation to a judged surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.arrays import Array
from ...geometry.cameras.marked_photo import MarkedPhoto
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import normalised, sum_at_vertices
from ...spec.errors import BuildingError
from ...spec.options import MeshOptions
from .evidence import Evidence, gather_evidence
from .grid import Grid
from .poisson import poisson_surface
from .samples import Samples
from .solid import Expectation, decide_solid
from .surface import surface_between

_VOXEL_GSD = 2.5
_MAX_VOXELS = 6e6
SPACING_VOXELS = 0.8
_SEEN_VOXELS, _EXPLAINED_VOXELS, _INSIDE_VOXELS = 2.0, 2.5, 2.0
_PIERCING_RAYS = 3
_OVERHANGING, _FACING = 0.25, 0.55
_UNSEEN_COLOUR = (170, 168, 162)


@dataclass(frozen=True)
class BuildingMesh:
    mesh: Mesh
    seen_share: float  # near a measured point, of the surface without base, undersides and party walls
    residual_m: float  # the median distance from the building's points to the mesh
    unexplained_share: float = 0.0  # of the points on its smooth, textured faces: those that the mesh misses
    seen_through_share: float = 0.0  # of the surface: several photos see through the solid behind it
    guessed_share: float = 0.0  # of the surface: neither measured nor an upright side of the expected shape
    shift_m: float = 0.0  # from the footprint to where the building stands
    open_share: float = 0.0  # of the footprint, with nothing on it


def voxel_size(gsd_m: float, size_m3: float) -> float:
    return float(max(_VOXEL_GSD * gsd_m, (max(size_m3, 0) / _MAX_VOXELS) ** (1 / 3)))


def wrapped(
    grid: Grid,
    samples: Samples,
    own: Array,
    sights: Sequence[Sight],
    expected: Expectation,
    options: MeshOptions,
    masks: Sequence[MarkedPhoto] = (),
) -> BuildingMesh:
    """`own` marks the samples that are the building's."""
    own = own & ~(_seen_edge_on(samples, sights) & (expected.shape[grid.voxels(samples.points)] > 0.5))
    measured = samples.cloud[own]
    evidence = gather_evidence(grid, measured, samples.areas[own] / grid.voxel_m**2, sights, masks)
    solid, distance = decide_solid(grid, evidence, expected)
    if not solid.any():
        raise BuildingError("The photos show open ground where it should stand. Was it there when they were taken?")
    mesh = surface_between(solid, distance, grid)
    if options.uses_poisson:
        mesh = poisson_surface(mesh, measured, grid.voxel_m, options)
    return _judged(mesh, measured, (samples.smooth & ~samples.blank)[own], grid, evidence, expected)


def _seen_edge_on(samples: Samples, sights: Sequence[Sight]) -> Array:
    """Undersides that no photo faces. They are the matcher's bridge from an overhang to the wall behind it."""
    doubted = samples.normals[:, 2] < -_OVERHANGING
    for sight in sights:
        rays = normalised(sight.view.centre - samples.points[doubted])
        doubted[doubted] = (rays * samples.normals[doubted]).sum(axis=1) < _FACING
    return np.asarray(doubted & bool(sights))


def _judged(
    mesh: Mesh, measured: Cloud, certain: Array, grid: Grid, evidence: Evidence, expected: Expectation
) -> BuildingMesh:
    """Colour the surface from the points, and measure how well it agrees with them and with the rays."""
    vectors = sum_at_vertices(mesh, mesh.area_vectors)
    normals, areas, voxel_m = normalised(vectors), np.linalg.norm(vectors, axis=1), grid.voxel_m
    gaps, nearest = cKDTree(measured.points).query(mesh.vertices, distance_upper_bound=2 * _SEEN_VOXELS * voxel_m)
    unseen = gaps >= _SEEN_VOXELS * voxel_m
    walls = measured.colours[np.abs(measured.normals[:, 2]) < 0.3]
    plain = np.median(walls, axis=0) if len(walls) > 0.25 * len(measured) else np.array(_UNSEEN_COLOUR)
    fade = np.clip(gaps / (_SEEN_VOXELS * voxel_m) - 1, 0, 1)[:, None]
    colours = np.rint((1 - fade) * measured.colours[nearest % len(measured)] + fade * plain).astype(np.uint8)

    exposed = (
        areas * (normals[:, 2] > -0.5) * (expected.room[grid.voxels(mesh.vertices + voxel_m * normals)] <= 0) + 1e-12
    )
    pierced = evidence.rays[grid.voxels(mesh.vertices - _INSIDE_VOXELS * voxel_m * normals)] >= _PIERCING_RAYS
    as_planned = (np.abs(expected.shape[grid.voxels(mesh.vertices)]) < 1.5) & (np.abs(normals[:, 2]) < 0.3)
    step = 1 + len(measured) // 20_000
    points, certain = measured.points[::step], certain[::step]
    misses, vertex = cKDTree(mesh.vertices).query(points)
    return BuildingMesh(
        replace(mesh, colours=colours),
        seen_share=float(np.average(~unseen, weights=exposed)),
        residual_m=float(np.median(np.abs(((points - mesh.vertices[vertex]) * normals[vertex]).sum(axis=1)))),
        unexplained_share=float((certain & (misses > _EXPLAINED_VOXELS * voxel_m)).sum() / max(certain.sum(), 1)),
        seen_through_share=float(np.average(pierced & unseen, weights=exposed)),
        guessed_share=float(np.average(unseen & ~as_planned, weights=exposed)),
    )
