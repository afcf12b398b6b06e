"""The surface of the chosen cells, as whole polygons with their corners on the grid of millimetres."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.polyhedron import Polyhedron, ring_vector
from ...geometry.meshes.soundness import on_grid
from ...geometry.meshes.topology import components
from .cells import Partition
from .selection import Selection

_OFF_PLANE_M = 0.003  # how far from its planes a joined corner may lie
_TOUCHING_M = 0.003
_MINOR_SHELL = 0.1  # of the volume: anything less that floats is dropped

Loops = list[list[int]]


def boundary_of(partition: Partition, selection: Selection, shortest_m: float) -> Polyhedron | None:
    """Edges under `shortest_m` become a point where the polygons stay flat. None if nothing is left."""
    outlines, planes = _outlines(partition, selection)
    meeting = Counter(vertex for loops in outlines for loop in loops for vertex in loop)
    outlines = [[[vertex for vertex in loop if meeting[vertex] > 2] for loop in loops] for loops in outlines]
    if not outlines:
        return None
    vertices, kept_as = _joined_corners(partition.vertices, outlines, planes, shortest_m)
    polygons = []
    for loops, plane in zip(outlines, planes):
        steps = [(kept_as[a], kept_as[b]) for loop in loops for a, b in zip(loop, loop[1:] + loop[:1])]
        rings = [np.array(loop) for loop in _loops(steps) if len(loop) > 2]
        areas = [float(ring_vector(vertices[ring]) @ plane[:3]) for ring in rings]
        holes = [ring for ring, area in zip(rings, areas) if area < 0]
        # Joining corners can pinch a polygon in two. If it had holes too, the solid fails its check.
        polygons += [(ring, *holes) for ring, area in zip(rings, areas) if area >= 0]
    return _standing(Polyhedron(on_grid(vertices), tuple(polygons))) if polygons else None


def _outlines(partition: Partition, selection: Selection) -> tuple[list[Loops], list[Array]]:
    """Each polygon's loops, and its plane, facing out."""
    steps: dict[int, set[tuple[int, int]]] = defaultdict(set)
    signs = np.where(selection.inside[partition.cells[:, 0]], 1, -1)
    for face in np.flatnonzero(selection.polygons >= 0):
        ring = partition.corners[partition.starts[face] : partition.starts[face + 1]].tolist()[:: signs[face]]
        steps[int(selection.polygons[face])].update(zip(ring, ring[1:] + ring[:1]))
    outlines = [_loops(sorted(step for step in own if step[::-1] not in own)) for own in steps.values()]
    return outlines, [partition.planes[partition.face_planes[face]] * signs[face] for face in steps]


def _loops(steps: list[tuple[int, int]]) -> Loops:
    """The steps, chained into loops that pass no vertex twice."""
    onward: dict[int, list[int]] = defaultdict(list)
    for start, end in steps:
        if start != end:
            onward[start].append(end)
    loops = []
    for first in list(onward):
        path = [first]
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex in path:
                loops.append(path[path.index(vertex) :])
                del path[path.index(vertex) :]
            path.append(vertex)
    return loops


def _joined_corners(
    vertices: Points, outlines: list[Loops], planes: list[Array], shortest_m: float
) -> tuple[Points, list[int]]:
    """Four planes that should meet in a corner never quite do. Gives the vertices, and the one that each became."""
    planes_at, edges = defaultdict(list), set[tuple[int, int]]()
    for loops, plane in zip(outlines, planes):
        for loop in loops:
            edges.update((a, b) for a, b in zip(loop, loop[1:] + loop[:1]) if a < b)
            for vertex in loop:
                planes_at[vertex].append(plane)
    vertices, pairs = vertices.copy(), np.array(sorted(edges), np.int64).reshape(-1, 2)
    lengths = np.linalg.norm(vertices[pairs[:, 0]] - vertices[pairs[:, 1]], axis=1)
    kept_as = np.arange(len(vertices))
    for pair in pairs[np.argsort(lengths, kind="stable")[: (lengths < shortest_m).sum()]]:
        one, other = kept_as[pair]
        both, middle = np.array(planes_at[one] + planes_at[other]), (vertices[one] + vertices[other]) / 2
        shift = np.linalg.lstsq(both[:, :3], both[:, 3] - both[:, :3] @ middle, rcond=0.02)[0]
        if one != other and np.abs(both[:, :3] @ (middle + shift) - both[:, 3]).max() < _OFF_PLANE_M:
            vertices[one], planes_at[one], kept_as[kept_as == other] = middle + shift, list(both), one
    used = np.unique(kept_as[list(planes_at)])
    groups = components(len(used), KDTree(vertices[used]).query_pairs(_TOUCHING_M, output_type="ndarray"))
    firsts = np.arange(len(vertices))
    firsts[used] = used[np.unique(groups, return_index=True)[1]][groups]
    return vertices, firsts[kept_as].tolist()


def _standing(solid: Polyhedron) -> Polyhedron | None:
    """Without voids, and without scraps in the air."""
    numbers, shells = solid.shell_numbers(), solid.shells()
    base_z = min(shell.vertices[:, 2].min() for shell in shells)
    least = [0 if shell.vertices[:, 2].min() < base_z + 0.01 else _MINOR_SHELL * solid.volume for shell in shells]
    kept = np.flatnonzero(np.array([shell.volume > volume for shell, volume in zip(shells, least)])[numbers])
    return solid.taken(kept.tolist()) if len(kept) else None
