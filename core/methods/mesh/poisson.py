"""Screened Poisson reconstruction, through pymeshlab."""

from __future__ import annotations

import numpy as np
from manifold3d import Manifold, ManifoldError, OpType
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.cloud import Cloud
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.solid import solid_of, surface_of
from ...geometry.meshes.topology import normalised, sum_at_vertices
from ...native.library_process import process_of
from ...spec.errors import BuildingError
from ...spec.options import MeshOptions

_PADDINGS = (1.0, 1.013, 1.031)  # an octree shifted a little avoids the rare surface that touches itself
_MIN_SCALE = 1.15
_DEEPEST = 10
_CELL_VOXELS = 1.2
_SUNK = 5  # voxels


def poisson_surface(cut: Mesh, measured: Cloud, voxel_m: float, options: MeshOptions) -> Mesh:
    """Poisson on the points that lie on the cut's surface, and on that surface itself where none was measured."""
    measured = measured[np.isfinite(cKDTree(cut.vertices).query(measured.points, distance_upper_bound=2 * voxel_m)[0])]
    unseen = np.isinf(cKDTree(measured.points).query(cut.vertices, distance_upper_bound=1.5 * voxel_m)[0])
    normals, base_z = normalised(sum_at_vertices(cut, cut.area_vectors)), float(cut.vertices[:, 2].min())
    # Poisson rounds every edge, so the walls go on under the base, which is then cut flat.
    on_base = cut.vertices[:, 2] <= base_z
    rim = on_base & (normals[:, 2] > -0.95)
    closing = [(cut.vertices[unseen & ~on_base], normals[unseen & ~on_base])]
    closing += [(cut.vertices[rim] - [0, 0, k * voxel_m], normalised(normals[rim] * [1, 1, 0])) for k in range(_SUNK)]
    closing.append((cut.vertices[on_base] - [0, 0, _SUNK * voxel_m], normals[on_base]))
    points, normals = map(np.vstack, zip((measured.points, measured.normals), *closing))
    solid = poisson_solid(points, normals, _CELL_VOXELS * voxel_m, options).trim_by_plane(
        (0, 0, 1), base_z - voxel_m / 4
    )
    # Simplifying clears the cut's slivers, but moves vertices a little. So the base is cut once more, to be flat.
    parts = solid.simplify(voxel_m / 100).trim_by_plane((0, 0, 1), base_z).decompose()
    least = 0.01 * max((part.volume() for part in parts), default=0)
    if not (kept := [part for part in parts if part.volume() > least]):
        raise BuildingError("Poisson reconstruction left nothing above the ground. Try its default settings.")
    return surface_of(Manifold.batch_boolean(kept, OpType.Add))


def poisson_solid(points: Points, normals: Array, cell_m: float, options: MeshOptions) -> Manifold:
    """The solid behind oriented points. With depth 0 the octree's cube is sized to give cells of `cell_m`."""
    cells = float(np.ptp(points, axis=0).max()) / cell_m
    depth = options.depth or int(np.clip(np.ceil(np.log2(cells * _MIN_SCALE)), 4, _DEEPEST))
    scale = _MIN_SCALE if options.depth else max(2**depth / cells, _MIN_SCALE)
    for padding in _PADDINGS:
        settings = (depth, scale * padding, options.min_samples, options.interpolation_weight)
        surface = process_of("pymeshlab").call("native.meshlab:screened_poisson", points, normals, *settings)
        try:
            solid = solid_of(Mesh(*surface))
        except ManifoldError:
            continue
        if solid.volume() > 0:
            return solid
    raise BuildingError("Poisson reconstruction gave no closed surface. Try its default depth and minimum samples.")
