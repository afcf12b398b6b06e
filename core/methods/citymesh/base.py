"""Closes a cut mesh: its borders run down to a level base, and its holes are filled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import manifold3d
import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import following
from .splitting import ON_CUT_M, sides_of

_GROUNDED_M = 1.0
_MIN_BASE_M2 = 0.05


def closed(mesh: Mesh, heights: Array, base_z: float, region: shapely.Geometry) -> Mesh:
    """The new faces come last. `heights` are the vertices' above the ground, and it was cut along `region`."""
    sides = shapely.STRtree(shapely.linestrings(sides_of(region)))
    faces, feet, bases, count = [mesh.faces], [np.empty(0, np.int64)], [], len(mesh.vertices)
    for loop in _border_loops(mesh.faces):
        points = mesh.vertices[loop]
        if heights[loop].min() > _GROUNDED_M or abs(_signed_area(points[:, :2])) < _MIN_BASE_M2:
            faces.append(loop[::-1][_filled(points[::-1])])
            continue
        runs = list(_runs(points, sides))
        below = count + np.arange(len(runs))
        for run, start, end in zip(runs, below, np.roll(below, -1)):
            ring = np.r_[loop[run[::-1]], start, end]
            corners = np.vstack([points[run[::-1]], points[run[[0, -1]]] * (1, 1, 0) + (0, 0, base_z)])
            faces.append(ring[_filled(corners) if len(run) > 2 else np.array([[0, 1, 2], [0, 2, 3]])])
        feet.append(loop[[run[0] for run in runs]])
        bases.append(below)
        count += len(runs)
    above = np.concatenate(feet)
    vertices = np.vstack([mesh.vertices, mesh.vertices[above] * (1, 1, 0) + (0, 0, base_z)])
    return Mesh(vertices, np.vstack([*faces, *_floors(vertices, bases)]))


def _border_loops(faces: Array) -> Iterator[Array]:
    """The vertices of each, in the direction that its faces run. A loop that touches itself is two."""
    starts, ends = faces.ravel(), faces.ravel()[following(np.arange(faces.size))]
    border = ~np.isin(starts << 32 | ends, ends << 32 | starts)
    onward = defaultdict(list)
    for start, end in zip(starts[border].tolist(), ends[border].tolist()):
        onward[start].append(end)
    for first in list(onward):
        path, places = [first], {first: 0}
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex not in places:
                places[vertex] = len(path)
                path.append(vertex)
                continue
            loop, path = path[places[vertex] :], path[: places[vertex] + 1]
            for passed in loop[1:]:
                del places[passed]
            if len(loop) > 2:
                yield np.array(loop)


def _runs(points: Points, sides: shapely.STRtree) -> Iterator[Array]:
    """Places in a loop that get one upright face: all the edges on one side of the cut together, others singly."""
    edges = shapely.linestrings(np.stack([points[:, :2], np.roll(points[:, :2], -1, axis=0)], axis=1))
    side_of = sides.nearest(shapely.points((points[:, :2] + np.roll(points[:, :2], -1, axis=0)) / 2))
    ends = (shapely.distance(sides.geometries[side_of], shapely.get_point(edges, end)) for end in (0, 1))
    labels = np.where(np.maximum(*ends) < 3 * ON_CUT_M, side_of, -1 - np.arange(len(points)))
    first = int((labels != np.roll(labels, 1)).argmax())
    for _, group in groupby(np.roll(np.arange(len(points)), -first), labels.__getitem__):
        run = list(group)
        yield np.array([*run, (run[-1] + 1) % len(points)])


def _filled(ring: Points) -> Array:
    """Triangles that run the way the ring does, found in the plane that fits it best."""
    centred = ring - ring.mean(axis=0)
    flat = centred @ np.linalg.eigh(centred.T @ centred)[1][:, 1:]
    triangles = _triangulated([flat if _signed_area(flat) > 0 else flat * (1, -1)])
    if len(triangles) == len(ring) - 2:
        return triangles
    steps = np.arange(1, len(ring) - 1)
    return np.column_stack([0 * steps, steps, steps + 1])


def _floors(vertices: Points, rings: list[Array]) -> Iterator[Array]:
    """A ring that runs clockwise inside another is a courtyard."""
    rings = sorted((ring for ring in rings if len(ring) > 2), key=lambda ring: -_signed_area(vertices[ring, :2]))
    while rings:
        outer = rings.pop(0)
        shape = shapely.polygons(vertices[outer, :2])
        is_yard = [
            _signed_area(vertices[ring, :2]) < 0 and shapely.contains_xy(shape, vertices[ring, :2]).all()
            for ring in rings
        ]
        group = [outer, *(ring for ring, inside in zip(rings, is_yard) if inside)]
        rings = [ring for ring, inside in zip(rings, is_yard) if not inside]
        if len(group) == 1:
            yield outer[_filled(vertices[outer])][:, ::-1]
        else:
            yield np.concatenate(group)[_triangulated([vertices[ring, :2] for ring in group])][:, ::-1]


def _triangulated(rings: list[Array]) -> Array:
    return np.array(manifold3d.triangulate([np.ascontiguousarray(ring) for ring in rings]), np.int64).reshape(-1, 3)


def _signed_area(ring: Array) -> float:
    x, y = (ring - ring[0]).T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
