"""Cuts a mesh into charts: patches that face one way, so that projecting them on a plane hardly distorts them."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np
from scipy import sparse

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh

_WIDEST_DEG = 32.0
_WIDEST_FOR_SPECKS_DEG = 72.0  # a face of a few texels is not worth a chart of its own
_SPECK_TEXELS = 6.0
_TURNS = 18
_UPRIGHT_BONUS = 1.15  # upright charts keep brick courses on rows of texels


@dataclass(frozen=True, eq=False)
class Charts:
    """`frames[chart]` has the rows right, down and outward."""

    chart_of: Array
    frames: Array


def unit_normals(mesh: Mesh) -> tuple[Array, Array]:
    """Each face's normal and area. A face without area looks up."""
    vectors = mesh.area_vectors
    areas = np.linalg.norm(vectors, axis=1)
    return np.where(areas[:, None] > 0, vectors / np.maximum(areas, 1e-300)[:, None], (0.0, 0.0, 1.0)), areas


def cut_into_charts(mesh: Mesh, texel_m: float, reach_m: float, groups: Array) -> Charts:
    """Charts grow from the largest faces, no further than `reach_m`, and only among faces of one group."""
    normals, areas = unit_normals(mesh)
    neighbours = _neighbours(mesh.faces)
    widest_deg = np.where(areas < _SPECK_TEXELS * texel_m**2, _WIDEST_FOR_SPECKS_DEG, _WIDEST_DEG)
    min_cosines = np.where(areas > 0, np.cos(np.radians(widest_deg)), -2.0)
    order, centres = np.argsort(-areas, kind="stable"), mesh.triangles.mean(axis=1)
    links = neighbours.indptr.astype(np.int64), neighbours.indices.astype(np.int64)
    seed_of = _grow(order, *links, normals, min_cosines, centres, float(reach_m), groups)
    seeds, chart_of = np.unique(seed_of, return_inverse=True)
    return Charts(chart_of, _tightest(mesh, chart_of, _upright_frames(normals[seeds])))


def bounds(values: Array, chart_of: Array) -> tuple[Array, Array]:
    """Each chart's lowest and highest of (faces, 3, k) values at the corners."""
    order = np.argsort(chart_of, kind="stable")
    starts = 3 * np.flatnonzero(np.diff(chart_of[order], prepend=-1))
    rows = values[order].reshape(-1, values.shape[2])
    return np.minimum.reduceat(rows, starts), np.maximum.reduceat(rows, starts)


def _neighbours(faces: Array) -> sparse.csr_array:
    """Faces that share an edge. Where more than two do, they form a chain."""
    ends = np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=2).reshape(-1, 2), axis=1).astype(np.int64)
    keys = ends[:, 0] * (faces.max() + 1) + ends[:, 1]
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = order[shared] // 3, order[shared + 1] // 3
    pairs = np.r_[first, second], np.r_[second, first]
    return sparse.csr_array((np.ones(2 * len(shared)), pairs), shape=(len(faces), len(faces)))


@numba.njit(cache=True, nogil=True)
def _grow(
    order: Array,
    starts: Array,
    neighbours: Array,
    normals: Array,
    min_cosines: Array,
    centres: Array,
    reach: float,
    groups: Array,
) -> Array:
    """The face from which each was reached. A face's neighbours are `neighbours[starts[face] : starts[face + 1]]`."""
    seed_of, queue = np.full(len(order), -1), np.empty(len(order), np.int64)
    for seed in order:
        if seed_of[seed] >= 0:
            continue
        seed_of[seed], queue[0], head, tail = seed, seed, 0, 1
        while head < tail:
            for link in range(starts[queue[head]], starts[queue[head] + 1]):
                face, cosine, squared = neighbours[link], 0.0, 0.0
                for axis in range(3):
                    cosine += normals[face, axis] * normals[seed, axis]
                    squared += (centres[face, axis] - centres[seed, axis]) ** 2
                fits = cosine >= min_cosines[face] and squared <= reach**2 and groups[face] == groups[seed]
                if fits and seed_of[face] < 0:
                    seed_of[face], queue[tail] = seed, face
                    tail += 1
            head += 1
    return seed_of


def _upright_frames(outward: Array) -> Array:
    right = np.cross(np.where(np.abs(outward[:, 2:]) > 0.999, (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)), outward)
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    return np.stack([right, np.cross(right, outward), outward], axis=1)


def _tightest(mesh: Mesh, chart_of: Array, frames: Array) -> Array:
    """The frames turned so that each chart's box is small, and no higher than wide."""
    flat = np.einsum("fij,fcj->fci", frames[chart_of, :2], mesh.triangles).astype(np.float32)
    angles = np.arange(2 * _TURNS) * np.pi / (2 * _TURNS)
    low, high = bounds(flat @ np.array([np.cos(angles), np.sin(angles)], np.float32), chart_of)
    widths, heights = np.split(high - low, 2, axis=1)
    sizes = widths * heights
    sizes[:, 0] /= _UPRIGHT_BONUS
    charts, best = np.arange(len(frames)), sizes.argmin(axis=1)
    angle = angles[best + _TURNS * (heights[charts, best] > widths[charts, best])][:, None]
    right, down = frames[:, 0], frames[:, 1]
    turned = [np.cos(angle) * right + np.sin(angle) * down, np.cos(angle) * down - np.sin(angle) * right]
    return np.stack([*turned, frames[:, 2]], axis=1)
