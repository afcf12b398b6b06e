"""What a solid is made from: patches that suggest its planes, and probes that lie inside or outside it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from .planes import Patch

Inside = Callable[[Points], Array]

_DEPTHS_M = (0.04, 0.25)  # of the probes on either side of the surface
_VOLUME_M = 1.0  # a wrong cubic metre counts as a wrong square metre, divided by this
_UPWARD, _ROOF_WEIGHT = 0.2, 2.5  # roofs are seen best, and it is their outline that gives the eaves
_MARGIN_M = 0.6
_BULK_PROBES = 15_000


@dataclass(frozen=True, eq=False)
class Evidence:
    """A probe's vote is in square metres: positive inside the building, negative outside."""

    patches: list[Patch]
    probes: Points
    votes: Array
    low: Array  # the box to work in, whose bottom is the ground
    high: Array
    reach_m: float = 0.3  # a patch counts in the cells that it comes this near, since a mesh rounds its edges off


def evidence_of(
    patches: list[Patch], points: Points, normals: Array, areas: Array, inside: Inside, ground_z: float
) -> Evidence:
    """Probes on both sides of the surface's `points` charge a solid by its distance to them. Others fill the box."""
    low, high = points.min(axis=0) - _MARGIN_M, points.max(axis=0) + _MARGIN_M
    low[2] = ground_z
    generator = np.random.default_rng(0)
    steps = normals * generator.uniform(*_DEPTHS_M, (len(points), 1))
    bulk = generator.uniform(low, high, (_BULK_PROBES, 3))
    probes = np.vstack([points - steps, points + steps, bulk])
    areas = areas * np.where(normals[:, 2] > _UPWARD, _ROOF_WEIGHT, 1)
    weights = np.r_[areas, areas, np.full(len(bulk), np.prod(high - low) / len(bulk) / _VOLUME_M)]
    probes, weights = probes[probes[:, 2] > ground_z], weights[probes[:, 2] > ground_z]
    return Evidence(patches, probes, np.where(inside(probes), weights, -weights), low, high)


def even_samples(mesh: Mesh, spacing_m: float = 0, count: int = 0) -> tuple[Points, Array, float]:
    """Points that each stand for the same area, however small the faces are. With their faces, and that area."""
    summed = np.cumsum(np.linalg.norm(mesh.area_vectors, axis=1))
    count = count or max(int(summed[-1] / spacing_m**2), 16)
    faces = np.searchsorted(summed, (np.arange(count) + 0.5) * summed[-1] / count)
    # Steps of the golden ratio across a face, and even ones in area along it, leave no gaps or clumps.
    across = np.arange(count) * 0.6180339887498949 % 1
    ranks = np.arange(count) - np.searchsorted(faces, faces)
    along = np.sqrt((ranks + 0.5) / np.bincount(faces)[faces])
    weights = np.column_stack([1 - along, along * across, along * (1 - across)])
    return np.einsum("ij,ijk->ik", weights, mesh.triangles[faces]), faces, float(summed[-1] / count)


def inside_of(mesh: Mesh) -> Inside:
    """By the faces above a point, so a mesh may be open below and at its sides."""
    return lambda points: look_up(mesh, points)[0] > 0


def look_up(mesh: Mesh, points: Points) -> tuple[Array, Array]:
    """For each point: how many more of the faces over it look up than down, and the height of the highest, or -inf."""
    low, size = points[:, :2].min(axis=0), max(int(np.sqrt(len(points) / 8)), 1)
    cell_m = max(float(np.ptp(points[:, :2], axis=0).max()), 1e-3) / size * 1.0001
    shift, scale = np.r_[low, 0], np.array([cell_m, cell_m, 1])
    places = (points - shift) / scale
    cells = places[:, 0].astype(np.int64) * size + places[:, 1].astype(np.int64)
    order = np.argsort(cells, kind="stable")
    starts = np.searchsorted(cells[order], np.arange(size * size + 1))
    windings, tops = np.zeros(len(points), np.int64), np.full(len(points), -np.inf)
    _cross((mesh.triangles - shift) / scale, places, order, starts, size, windings, tops)
    return windings, tops


@numba.njit(cache=True, nogil=True)
def _cross(
    triangles: Array, places: Points, order: Array, starts: Array, size: int, windings: Array, tops: Array
) -> None:
    """Plans are in cells of a square grid. `order[starts[c]:starts[c + 1]]` are the places in cell c."""
    for face in range(len(triangles)):
        xs, ys, zs = triangles[face, :, 0], triangles[face, :, 1], triangles[face, :, 2]
        ax, ay, bx, by = xs[1] - xs[0], ys[1] - ys[0], xs[2] - xs[0], ys[2] - ys[0]
        area = ax * by - ay * bx
        first, last = max(int(min(ys[0], ys[1], ys[2])), 0), min(int(max(ys[0], ys[1], ys[2])) + 1, size)
        if abs(area) < 1e-12 or first >= last:
            continue
        for column in range(max(int(min(xs[0], xs[1], xs[2])), 0), min(int(max(xs[0], xs[1], xs[2])) + 1, size)):
            for point in order[starts[column * size + first] : starts[column * size + last]]:
                x, y = places[point, 0] - xs[0], places[point, 1] - ys[0]
                s, t = (x * by - y * bx) / area, (y * ax - x * ay) / area
                z = zs[0] + s * (zs[1] - zs[0]) + t * (zs[2] - zs[0])
                if s >= 0 and t >= 0 and s + t < 1 and z > places[point, 2]:
                    windings[point] += 1 if area > 0 else -1
                    tops[point] = max(tops[point], z)
