"""Generated scraps of city mesh with known ground, for the tests and the benchmark of the ground filter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold, OpType
from scipy.spatial import cKDTree

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of
from sam_recon.geometry.meshes.topology import normalised, sum_at_vertices

HALF_M = 14.0
FOOTPRINT = shapely.box(-5, -4, 5, 4)


@dataclass(frozen=True)
class Scrap:
    mesh: Mesh
    ground: np.ndarray  # a mask of the faces


def block(west, south, east, north, top, bottom=-1.0) -> Manifold:
    return Manifold.cube((east - west, north - south, top - bottom)).translate((west, south, bottom))


def house(eaves_m=0.3, wall_m=5.0) -> Manifold:
    x, y = 5 + eaves_m, 4 + eaves_m
    slab = [(sx * x, sy * y, z) for sx in (-1, 1) for sy in (-1, 1) for z in (wall_m - 0.1, wall_m + 0.2)]
    roof = Manifold.hull_points(np.array([*slab, (-x, 0, wall_m + 3), (x, 0, wall_m + 3)]))
    return block(*FOOTPRINT.bounds, wall_m) + roof


def car(x, y) -> Manifold:
    rings = ((2.2, 0.9, -0.5), (2.2, 0.9, 0.7), (1.0, 0.7, 1.45))
    corners = [(x + sx * a, y + sy * b, z) for a, b, z in rings for sx in (-1, 1) for sy in (-1, 1)]
    return Manifold.hull_points(np.array(corners))


def scrap(things, terrain: Callable = lambda x, y: 0 * x, edge_m=0.5, noise_m=0.03, seed=0) -> Scrap:
    """The things stand on the terrain. Corners are rounded and vertices shaken, as a matcher leaves them.

    With an `edge_m` of 0 the faces stay as large as they can be.
    """
    solid = Manifold.batch_boolean([block(-HALF_M, -HALF_M, HALF_M, HALF_M, 0, -2), *things], OpType.Add)
    mesh = surface_of(solid.refine_to_length(edge_m) if edge_m else solid)
    corners = mesh.triangles
    outer = (np.abs(corners[..., :2].mean(axis=1)).max(axis=1) > HALF_M - 1e-6) | (corners[..., 2].min(axis=1) < -1e-6)
    used, faces = np.unique(mesh.faces[~outer], return_inverse=True)
    mesh = Mesh(mesh.vertices[used], faces.reshape(-1, 3))
    ground, vertices = mesh.triangles[..., 2].max(axis=1) < 1e-6, mesh.vertices
    if edge_m:
        normals = normalised(sum_at_vertices(mesh, mesh.area_vectors))
        to_middle = vertices[cKDTree(vertices).query(vertices, 7)[1]].mean(axis=1) - vertices
        steps = 0.5 * (to_middle * normals).sum(axis=1) + np.random.default_rng(seed).normal(0, noise_m, len(vertices))
        vertices = vertices + steps[:, None] * normals
    return Scrap(Mesh(vertices + np.outer(terrain(*vertices[:, :2].T), (0, 0, 1)), mesh.faces), ground)


def _cars():
    return [car(0, -5.5), car(-6, 7), car(1, 9), car(9, -9)]


def _hedges():
    return [block(-11, -9, -10, 9, 1.2), block(4, -1, 12, 0, 0.8), block(-10.5, -9, 4, -8, 1.6)]


CASES: dict[str, Callable[..., Scrap]] = {
    "wide eaves": lambda **detail: scrap([house(2.5, 3.0)], **detail),
    "slope": lambda **detail: scrap([house()], lambda x, y: 0.25 * x + 0.1 * y + 0.5 * np.sin(y / 4), **detail),
    "cars": lambda **detail: scrap([house(), *_cars()], **detail),
    "hedges": lambda **detail: scrap([house(), *_hedges()], **detail),
    "all four": lambda **detail: scrap(
        [house(2.5, 3.0), *_cars(), *_hedges()], lambda x, y: 0.2 * x - 0.004 * y**2, **detail
    ),
}


def f1(found: np.ndarray, true: np.ndarray) -> float:
    return float(2 * (found & true).sum() / max(found.sum() + true.sum(), 1))
