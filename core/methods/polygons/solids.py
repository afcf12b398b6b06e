"""From evidence to a valid solid with typed surfaces."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.soundness import flaw_of
from ...geometry.meshes.surfaces import CEILING, GROUND, ROOF, WALL
from ...spec.errors import BuildingError
from .boundary import boundary_of
from .evidence import Evidence
from .partition import partition_space
from .selection import select_cells

STEEPEST_ROOF = float(np.cos(np.radians(82)))  # a spire or a mansard is a roof
_STEEPEST_CEILING = float(np.cos(np.radians(75)))
_DEARER = (1.0, 1.7, 3.0)  # a simpler solid has fewer places to go wrong
_SHORTEST_M = (0.1, 0.0)


class NoSolidError(BuildingError):
    """Its text says why."""


def solid_from(evidence: Evidence, price_m2: float, upright: bool) -> Polyhedron:
    """A polygon has to put `price_m2` of surface in its right place to be kept. If `upright`, nothing overhangs."""
    flaw = "it encloses nothing"
    for factor in _DEARER:
        try:
            partition, votes = partition_space(evidence, factor * price_m2, upright)
        except ArithmeticError as error:
            flaw = str(error)
            continue
        selection = select_cells(partition, votes, factor * price_m2, upright)
        for shortest_m in _SHORTEST_M:
            solid = boundary_of(partition, selection, shortest_m)
            if solid and not (flaw := flaw_of(solid)):
                return typed(solid, float(evidence.low[2]))
    raise NoSolidError(flaw)


def typed(solid: Polyhedron, ground_z: float) -> Polyhedron:
    """Each polygon's kind, by the way it faces."""
    upward = solid.normals[:, 2]
    on_ground = np.array([solid.vertices[rings[0], 2].max() < ground_z + 0.01 for rings in solid.polygons])
    rules = [on_ground & (upward < 0), upward > STEEPEST_ROOF, upward < -_STEEPEST_CEILING]
    return replace(solid, kinds=tuple(np.select(rules, [GROUND, ROOF, CEILING], WALL).tolist()))
