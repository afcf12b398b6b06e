"""Evidence for solids whose walls stand under the edges of their roofs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.surfaces import ROOF
from ...geometry.meshes.topology import normalised
from .evidence import Evidence, even_samples, evidence_of, look_up
from .planes import Patch, find_patches, upward_normals
from .regularity import regularised
from .solids import NoSolidError

Heights = Callable[[Points], Array]  # of the roof over each place; -inf beside it

_FINEST_M, _MOST_SAMPLES = 0.2, 4000
_BESIDE_M = 0.05
_LOWEST_STEP_M = 0.25
_CLOUD_TOLERANCE_M, _SMALLEST_ROOF_M2 = 0.15, 1.5
_STEEPEST_ROOF = float(np.cos(np.radians(72)))  # a scanner that looks down has few points on anything steeper
_LEAST_EXPLAINED = 0.4  # of the points
_STRAIGHT_M = 0.05
_MOST_POINTS, _THINNED_M = 20_000, 0.2


def under_roofs(solid: Polyhedron, ground_z: float, levels: Array | None = None) -> Evidence:
    """All that the solid's roofs cover. `levels` gives each of its polygons a height at which to lie flat instead."""
    roofs, owners = solid.of_kind(ROOF), solid.owners
    if not len(roofs):
        raise NoSolidError("it has no roof")
    triangles, owners = solid.mesh.triangles[np.isin(owners, roofs)], owners[np.isin(owners, roofs)]
    normals = solid.normals
    if levels is not None:
        triangles[..., 2], normals = levels[owners, None], np.tile([0.0, 0.0, 1.0], (len(normals), 1))
    mesh = Mesh(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3))

    def heights(places: Points) -> Array:
        return look_up(mesh, places * [1, 1, 0] + [0, 0, ground_z])[1]

    points, faces, area_m2 = even_samples(mesh, _spacing(solid.areas[roofs].sum()))
    on_top = points[:, 2] > heights(points) - 0.01
    patches = []
    for roof in roofs:
        if len(own := points[on_top & (owners[faces] == roof)]):
            patches.append(Patch(normals[roof], float(np.median(own @ normals[roof])), own, area_m2 * len(own)))
    rings = [solid.vertices[ring, :2] for roof in roofs for ring in solid.polygons[roof]]
    return _with_walls(patches, rings, heights, ground_z)


def under_points(points: Points, outline: shapely.Geometry, ground_z: float) -> Evidence:
    """The footprint, up to the planes in a cloud that was measured from above."""
    outline = shapely.orient_polygons(outline.simplify(_STRAIGHT_M))
    points = points[shapely.contains_xy(outline, points[:, :2])]
    cell_m = max(_THINNED_M, float(np.sqrt(outline.area / _MOST_POINTS)))
    points = points[np.sort(np.unique(np.floor(points / cell_m), axis=0, return_index=True)[1])]
    if len(points) < 10:
        raise NoSolidError("it has too few points")
    areas = np.full(len(points), outline.area / len(points))
    found = find_patches(
        points, upward_normals(points), areas, _CLOUD_TOLERANCE_M, min(_SMALLEST_ROOF_M2, outline.area / 4)
    )
    roofs = [patch for patch in found if patch.normal[2] > _STEEPEST_ROOF]
    on_walls = sum(len(patch.points) for patch in found if patch.normal[2] <= _STEEPEST_ROOF)
    if sum(len(patch.points) for patch in roofs) <= _LEAST_EXPLAINED * (len(points) - on_walls):
        raise NoSolidError("too few of its points lie in planes")
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(outline))]
    sides = np.vstack([np.roll(ring, -1, axis=0) - ring for ring in rings]) @ [1, 1j]
    longest = sides[np.argsort(-np.abs(sides), kind="stable")[:4]]
    roofs = regularised(roofs, np.angle(longest).tolist())
    heights = _nearest_plane(roofs, outline)
    return _with_walls(_spread_out(roofs, outline, heights), rings, heights, ground_z, regular=True)


def _spacing(area_m2: float) -> float:
    return max(_FINEST_M, float(np.sqrt(area_m2 / _MOST_SAMPLES)))


def _nearest_plane(roofs: list[Patch], outline: shapely.Geometry) -> Heights:
    """Each place is under the plane of the nearest point, which is not followed far above or below its points."""
    tree = KDTree(np.vstack([patch.points[:, :2] for patch in roofs]))
    rows = [[*p.normal, p.offset, p.points[:, 2].min() - 1, p.points[:, 2].max() + 0.5] for p in roofs]
    table = np.repeat(rows, [len(patch.points) for patch in roofs], axis=0)
    shapely.prepare(outline)

    def heights(places: Points) -> Array:
        found, within = np.full(len(places), -np.inf), shapely.contains_xy(outline, places[:, :2])
        x, y = places[within, :2].T
        a, b, c, offset, lowest, highest = table[tree.query(places[within, :2])[1]].T
        found[within] = np.clip((offset - a * x - b * y) / c, lowest, highest)
        return found

    return heights


def _spread_out(roofs: list[Patch], outline: shapely.Geometry, heights: Heights) -> list[Patch]:
    """With even points in place of the measured ones, which have gaps where a roof is dark or wet."""
    spacing_m, (west, south, east, north) = _spacing(outline.area), outline.bounds
    grid = np.mgrid[west:east:spacing_m, south:north:spacing_m].reshape(2, -1).T
    places = grid + np.random.default_rng(0).uniform(0, spacing_m, grid.shape)
    points = np.column_stack([places, heights(places)])
    points = points[np.isfinite(points[:, 2])]
    patches = []
    for patch in roofs:
        if len(own := points[np.abs(points @ patch.normal - patch.offset) < 1e-6]):
            patches.append(replace(patch, points=own, area_m2=len(own) * spacing_m**2 / patch.normal[2]))
    if not patches:
        raise NoSolidError("it is too narrow")
    return patches


def _with_walls(
    roofs: list[Patch], rings: list[Array], heights: Heights, ground_z: float, regular: bool = False
) -> Evidence:
    """Adds a wall wherever the roof drops along one of the counter-clockwise `rings`. `regular` roofs stay."""
    walls = _walls(np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings]), heights, ground_z)
    parts = roofs + walls
    counts = [len(patch.points) for patch in parts]
    return evidence_of(
        roofs + regularised(walls) if regular else regularised(parts),
        np.vstack([patch.points for patch in parts]),
        np.repeat([patch.normal for patch in parts], counts, axis=0),
        np.repeat([patch.area_m2 / len(patch.points) for patch in parts], counts),
        lambda probes: probes[:, 2] < heights(probes),
        ground_z,
    )


def _walls(starts: Array, ends: Array, heights: Heights, ground_z: float) -> list[Patch]:
    lengths = np.linalg.norm(ends - starts, axis=1)
    normals = normalised(np.column_stack([(ends - starts)[:, ::-1] * [1, -1], 0 * lengths]))
    counts = np.ceil(lengths / max(0.1, lengths.sum() / _MOST_SAMPLES)).astype(int)
    edges = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(edges)) - np.searchsorted(edges, edges) + 0.5) / counts[edges]
    places = np.column_stack([starts[edges] + shares[:, None] * (ends - starts)[edges], 0 * shares])
    top, foot = (np.maximum(heights(places + way * _BESIDE_M * normals[edges]), ground_z) for way in (-1, 1))
    drops = np.where(top - foot > _LOWEST_STEP_M, top - foot, 0)
    areas = drops * lengths[edges] / counts[edges]
    columns = np.repeat(np.arange(len(edges)), np.ceil(areas / _spacing(areas.sum()) ** 2).astype(int))
    points = places[columns]
    points[:, 2] = foot[columns] + drops[columns] * (np.arange(len(columns)) * 0.6180339887498949 % 1)
    return [
        Patch(
            normals[edge],
            float(starts[edge] @ normals[edge, :2]),
            points[edges[columns] == edge],
            float(areas[edges == edge].sum()),
        )
        for edge in np.unique(edges[columns])
    ]
