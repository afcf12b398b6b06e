"""Finds planes among a mesh's vertices: large ones anywhere, then small ones in what is left."""

from __future__ import annotations

import heapq
from dataclasses import dataclass

import numba
import numpy as np
from scipy.sparse import csr_array

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import Edges, neighbour_graph, normalised, sum_at_vertices
from ...geometry.meshes.triangles import dot, minus, row
from .settings import Search

TAKEN = -1  # in an array of regions: a vertex that a search leaves alone
_LUCKY_SAMPLES = 0.3  # the share of samples on a plane that are good enough to find it
_REFITS = 4
_ALIKE_NORMALS = 0.85
_ALIKE_COLOURS = 30  # the sum of the differences in red, green and blue
_UNSTEADY = 0.7
_CURVED_TURN = np.radians(5)


@dataclass(frozen=True, eq=False)
class Vertices:
    points: Points
    normals: Array
    graph: csr_array

    @classmethod
    def of(cls, mesh: Mesh, edges: Edges, smoothing: int) -> Vertices:
        graph = neighbour_graph(len(mesh.vertices), edges.ends)
        normals = normalised(sum_at_vertices(mesh, mesh.area_vectors))
        for _ in range(smoothing):
            normals = normalised(2 * normals + graph @ normals)
        return cls(np.ascontiguousarray(mesh.vertices), normals, graph)

    def core(self, members: Array) -> Array:
        """The members whose neighbours are all members."""
        around = self.graph[members]
        return members[np.logical_and.reduceat(np.isin(around.indices, members), around.indptr[:-1])]


@dataclass(frozen=True, eq=False)
class PlanarRegion:
    """A plane, as a unit normal and an offset, and the vertices that support it."""

    plane: Array
    members: Array


def fitted_plane(points: Points, side: Array) -> Array:
    """By least squares, facing the same side as the direction `side`."""
    centre = points.sum(axis=0) / len(points)
    offsets = points - centre
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    return _plane(normal if normal @ side >= 0 else -normal, centre)


def _plane(normal: Array, point: Array) -> Array:
    return np.array([*normal.tolist(), normal @ point])


def find_planes(vertices: Vertices, regions: Array, free: Array, search: Search) -> tuple[list[PlanarRegion], Array]:
    """RANSAC within each region, the largest plane first. Also gives a mask of the vertices found to be curved.

    A sample is one vertex with its normal, and its score is the number of inliers connected to it. So the
    work grows with the mesh, and not with the mesh times its planes. Whether a plane is a strip of something
    curved is judged on all `free` vertices, whatever their region.
    """
    regions, flood = regions.copy(), _Flood(vertices, search)
    patches: list[PlanarRegion] = []
    curved, unclaimed = np.zeros(len(regions), bool), np.where(free, 0, TAKEN)
    for attempt in range(2):  # a second pass finds planes among the remains of candidates that better ones cut up
        queue = _candidates(flood, regions, np.random.default_rng(attempt))
        while queue:
            _, rank, patch = heapq.heappop(queue)
            left = patch.members[regions[patch.members] != TAKEN]
            if len(left) == len(patch.members):
                regions[left] = TAKEN
                whole = np.union1d(left, flood.inliers(unclaimed, left[0], patch.plane))
                # A strip between two curved ones is narrower and so bends less. It gets a lower threshold.
                min_turn = _CURVED_TURN / (3 if curved[whole].mean() > 0.15 else 1)
                if _steady_turn(vertices, whole, patch.plane) > min_turn:
                    curved[left] = True
                else:
                    unclaimed[left] = TAKEN
                    patches.append(patch)
            elif len(left) >= search.min_vertices:
                patch = flood.refined(regions, left[len(left) // 2], patch.plane)
                if len(patch.members) >= search.min_vertices:
                    heapq.heappush(queue, (-len(patch.members), rank, patch))
    return patches, curved


def grown_regions(vertices: Vertices, colours: Array | None, free: Array) -> Array:
    """Regions of free vertices that are like their seed in normal or, failing that, in colour."""
    regions = np.where(free, len(free), TAKEN)
    tints = np.zeros((0, 3)) if colours is None or not np.ptp(colours, axis=0).any() else colours.astype(np.float64)
    # The flattest places are the seeds, so that a region does not start on an edge and take half of each side.
    flatness = (vertices.graph @ vertices.normals * vertices.normals).sum(axis=1) / vertices.graph.sum(axis=1).clip(1)
    seeds = np.flatnonzero(free)[np.argsort(-flatness[free], kind="stable")]
    graph = vertices.graph
    _grow(graph.indptr, graph.indices, vertices.normals, tints, seeds, regions, np.empty(len(free), np.int64))
    return np.where(np.bincount(regions + 1)[regions + 1] > 3, regions, TAKEN)


class _Flood:
    """Gathers the inliers of a plane that are connected to a seed."""

    def __init__(self, vertices: Vertices, search: Search) -> None:
        self.vertices, self.search = vertices, search
        count = len(vertices.points)
        self._room = np.zeros(count, bool), np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64)

    def inliers(self, regions: Array, seed: int, plane: Array) -> Array:
        own, search = self.vertices, self.search
        limits = float(search.distance), float(search.normal_cosine), float(search.gap)
        arrays = own.graph.indptr, own.graph.indices, own.points, own.normals
        return self._room[-1][: _flood(*arrays, regions, seed, plane, *limits, *self._room)].copy()

    def refined(self, regions: Array, seed: int, plane: Array) -> PlanarRegion:
        """Fit and gather in turn, while the plane grows."""
        members = self.inliers(regions, seed, plane)
        for _ in range(_REFITS):
            if len(members) < max(self.search.min_vertices / 8, 5):
                break
            plane = fitted_plane(self.vertices.points[members], plane[:3])
            before, members = len(members), self.inliers(regions, members[len(members) // 2], plane)
            if len(members) < 1.03 * before:
                break
        return PlanarRegion(plane, members)


def _candidates(flood: _Flood, regions: Array, rng: np.random.Generator) -> list[tuple[int, int, PlanarRegion]]:
    """A heap of candidate planes, from enough seeds to miss one of the minimum size with `miss_probability` at most."""
    vertices, search = flood.vertices, flood.search
    free = np.flatnonzero((regions != TAKEN) & (np.bincount(regions + 1)[regions + 1] >= search.min_vertices))
    share = -np.log(search.miss_probability) / (_LUCKY_SAMPLES * search.min_vertices)
    covered, queue = np.zeros(len(regions), bool), []
    for rank, seed in enumerate(rng.permutation(free)[: int(np.ceil(share * len(free)))]):
        if not covered[seed]:
            patch = flood.refined(regions, seed, _plane(vertices.normals[seed], vertices.points[seed]))
            covered[patch.members] = True
            if len(patch.members) >= search.min_vertices:
                queue.append((-len(patch.members), rank, patch))
    heapq.heapify(queue)
    return queue


def _steady_turn(vertices: Vertices, members: Array, plane: Array) -> float:
    """The angle through which a strip of a vault or a hill bends, leaving out its rim, where any face is rounded.

    It is 0 if a quadratic explains little of the heights. Heights are used because normals are too noisy.
    """
    core = vertices.core(members)
    if len(core) < 12:
        core = members
    offsets = vertices.points[core] - vertices.points[core].mean(axis=0)
    (x, y), heights = np.linalg.svd(plane[None, :3])[2][1:] @ offsets.T, offsets @ plane[:3]
    design = np.column_stack([x * x / 2, x * y, y * y / 2, x, y, np.ones(len(x))])
    fit = np.linalg.lstsq(design, heights, rcond=1e-6)[0]
    tilts = np.column_stack([fit[0] * x + fit[1] * y, fit[1] * x + fit[2] * y])
    is_steady = ((heights - design @ fit) ** 2).sum() < _UNSTEADY * (heights**2).sum()
    return float(np.sqrt(12 * (tilts**2).sum(axis=1).mean()) * is_steady)


@numba.njit(cache=True, nogil=True)
def _flood(
    starts: Array,
    neighbours: Array,
    points: Points,
    normals: Array,
    regions: Array,
    seed: int,
    plane: Array,
    distance: float,
    cosine: float,
    gap: float,
    seen: Array,
    strayed: Array,
    queue: Array,
    inliers: Array,
) -> int:
    """Fill `inliers` breadth first and give their number. It crosses outliers for at most `gap`, and resets `seen`."""
    normal, count, head, tail = (plane[0], plane[1], plane[2]), 0, 0, 1
    queue[0], seen[seed], strayed[seed] = seed, True, 0.0
    while head < tail:
        vertex, head = queue[head], head + 1
        point = row(points, vertex)
        is_near = abs(dot(normal, point) - plane[3]) <= distance
        if is_near and regions[vertex] == regions[seed] and dot(normal, row(normals, vertex)) >= cosine:
            inliers[count], count, strayed[vertex] = vertex, count + 1, 0.0
        elif strayed[vertex] > gap:
            continue
        for index in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[index]
            if not seen[other]:
                step = minus(row(points, other), point)
                seen[other], strayed[other] = True, strayed[vertex] + dot(step, step) ** 0.5
                queue[tail], tail = other, tail + 1
    for index in range(tail):
        seen[queue[index]] = False
    return count


@numba.njit(cache=True, nogil=True)
def _grow(
    starts: Array, neighbours: Array, normals: Array, colours: Array, seeds: Array, regions: Array, queue: Array
) -> None:
    """Fill `regions` with each vertex's seed. On entry, unassigned vertices hold `len(regions)`."""
    waiting = len(regions)
    for seed in seeds:
        if regions[seed] != waiting:
            continue
        regions[seed], queue[0], head, tail = seed, seed, 0, 1
        while head < tail:
            vertex, head = queue[head], head + 1
            for index in range(starts[vertex], starts[vertex + 1]):
                other = neighbours[index]
                if regions[other] != waiting:
                    continue
                alike = dot(row(normals, seed), row(normals, other)) > _ALIKE_NORMALS
                if not alike and len(colours):
                    red, green, blue = minus(row(colours, seed), row(colours, other))
                    alike = abs(red) + abs(green) + abs(blue) < _ALIKE_COLOURS
                if alike:
                    regions[other], queue[tail], tail = seed, other, tail + 1
