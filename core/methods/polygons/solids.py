"""From evidence to a valid solid with typed surfaces."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.soundness import flaw_of
from ...geometry.meshes.surfaces import CEILING, GROUND, ROOF, WALL
from ...spec.errors import BuildingError
from .boundary import boundary_of
from .cells import BOX_PLANES, Partition
from .evidence import Evidence, even_samples
from .partition import partition_space
from .planes import Patch
from .selection import Prices, Selection, select_cells

STEEPEST_ROOF = float(np.cos(np.radians(82)))  # a spire or a mansard is a roof
_STEEPEST_CEILING = float(np.cos(np.radians(75)))
_DEARER = (1.0, 1.7, 3.0)  # a simpler solid has fewer places to go wrong
_ROUNDS, _MARKS = 2, 10_000
_FAR_M, _FEW_PLANES = 1.5, 40  # with more planes than that they reach less far, or the cells would be too many
_BRIDGE_M = 0.03
_SHORTEST_M = (0.1, 0.0)


class NoSolidError(BuildingError):
    """Its text says why."""


def solid_from(evidence: Evidence, prices: Prices, upright: bool) -> Polyhedron:
    """If `upright`, nothing overhangs."""
    flaw = "it encloses nothing"
    for factor in _DEARER:
        try:
            choices = _choices(evidence, prices.times(factor), upright)
        except ArithmeticError as error:
            flaw = str(error)
            continue
        for (partition, selection), shortest_m in product(choices, _SHORTEST_M):
            solid = boundary_of(partition, selection, shortest_m)
            if solid and not (flaw := flaw_of(solid)):
                return typed(solid, float(evidence.low[2]))
    raise NoSolidError(flaw)


def _choices(evidence: Evidence, prices: Prices, upright: bool) -> list[tuple[Partition, Selection]]:
    """The best first. The planes that a round has used reach further in the next, so that notches can be filled."""
    choices = []
    for _ in range(_ROUNDS):
        partition, votes = partition_space(evidence, prices.polygon, upright)
        selection, wished = select_cells(partition, votes, prices, upright)
        choices.append((partition, selection))
        patches = _patches_of(partition, wished) + _bridges(partition, wished)
        evidence = replace(evidence, patches=patches, reach_m=min(_FAR_M, _FAR_M * _FEW_PLANES / max(len(patches), 1)))
    return sorted(choices, key=lambda choice: choice[1].cost)


def _patches_of(partition: Partition, selection: Selection) -> list[Patch]:
    """The chosen surface, plane by plane."""
    faces = partition.corner_faces
    corners = np.flatnonzero((selection.polygons >= 0)[faces] & (partition.face_planes >= BOX_PLANES)[faces])
    if not len(corners):
        return []
    fans = np.column_stack([partition.starts[faces], np.arange(len(faces)), partition.following])[corners]
    points, triangles, area_m2 = even_samples(Mesh(partition.vertices, partition.corners[fans]), count=_MARKS)
    planes = partition.face_planes[faces[corners[triangles]]]
    found = ((partition.planes[plane], points[planes == plane]) for plane in np.unique(planes))
    return [Patch(plane[:3], float(plane[3]), own, len(own) * area_m2) for plane, own in found]


def _bridges(partition: Partition, selection: Selection) -> list[Patch]:
    """Where the surface touches itself: planes just beside those there, so that a thin cell can join the parts."""
    faces = partition.corner_faces
    at_tangle = np.isin(partition.corners, selection.tangles) & (selection.polygons >= 0)[faces]
    planes, points = partition.face_planes[faces[at_tangle]], partition.vertices[partition.corners[at_tangle]]
    return [
        Patch(partition.planes[plane, :3], float(partition.planes[plane, 3]) + _BRIDGE_M, points[planes == plane], 0.01)
        for plane in np.unique(planes[planes >= BOX_PLANES])
    ]


def typed(solid: Polyhedron, ground_z: float) -> Polyhedron:
    """Each polygon's kind, by the way it faces."""
    upward = solid.normals[:, 2]
    on_ground = np.array([solid.vertices[rings[0], 2].max() < ground_z + 0.01 for rings in solid.polygons])
    rules = [on_ground & (upward < 0), upward > STEEPEST_ROOF, upward < -_STEEPEST_CEILING]
    return replace(solid, kinds=tuple(np.select(rules, [GROUND, ROOF, CEILING], WALL).tolist()))
