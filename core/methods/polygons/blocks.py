"""Level 1: flat-topped blocks."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.meshes.polyhedron import Polyhedron, Rings
from ...geometry.meshes.soundness import GRID_M, flaw_of, on_grid
from ...geometry.meshes.surfaces import GROUND, ROOF
from ...geometry.polygons import polygons_of
from .evidence import even_samples, look_up
from .solids import NoSolidError, typed

TOP_QUANTILE = 0.7  # of a roof's heights, as in 3DBAG
_STEP_M = 3.0  # 3DBAG's too: roof parts that differ less are one block
_SMALLEST_PART_M2 = 4.0
_SLOPING = float(np.cos(np.radians(10)))
_TOUCHING_M = 0.1
_SAMPLES = 10_000
_GAP_M = 0.01


def block(outline: shapely.Geometry, ground_z: float, top_z: float) -> Polyhedron:
    """The outline, extruded. One that touches itself is fused there, and one that is past mending gives its box."""
    fused = outline.buffer(_GAP_M, join_style="mitre")
    for plan in (outline, fused, shapely.oriented_envelope(fused)):
        parts = polygons_of(shapely.orient_polygons(shapely.set_precision(plan.simplify(_GAP_M / 2), GRID_M)))
        if parts and not flaw_of(solid := _extruded(parts, ground_z, max(top_z, ground_z + _GAP_M))):
            return typed(solid, ground_z)
    raise NoSolidError("Its outline is too narrow to enclose anything. Check its footprint.")


def block_of(solid: Polyhedron, ground_z: float) -> Polyhedron:
    """One block in place of a solid without overhangs."""
    shapes = solid.shapes
    outline = shapely.union_all(shapely.force_2d([shapes[index] for index in solid.of_kind(GROUND)]))
    return block(outline, ground_z, _top(*_roof_heights(solid)[1:]))


def part_levels(solid: Polyhedron) -> Array:
    """For each roof polygon, the height of its block. Neighbours are joined, the most alike first."""
    owners, heights, areas = _roof_heights(solid)
    roofs = solid.of_kind(ROOF)
    plans = shapely.force_2d(np.array(solid.shapes)[roofs])
    pairs = roofs[shapely.STRtree(plans).query(plans, "dwithin", _TOUCHING_M).T]
    parts, levels = np.arange(len(solid.polygons)), np.zeros(len(solid.polygons))
    for roof in roofs:
        own = owners == roof
        levels[roof] = _top(heights[own], areas[own]) if own.any() else solid.vertices[solid.polygons[roof][0], 2].max()
    joints = _joints(solid, pairs)
    while (apart := parts[pairs[:, 0]] != parts[pairs[:, 1]]).any():
        sizes = np.bincount(parts[owners], areas, len(parts))[parts[pairs]].min(axis=1)
        steps = np.abs(levels[pairs[:, 0]] - levels[pairs[:, 1]])
        due = apart & ((steps < _STEP_M) | (sizes < _SMALLEST_PART_M2) | joints)
        if not due.any():
            break
        one, other = parts[pairs[np.where(due, steps * ~joints, np.inf).argmin()]]
        parts[parts == other] = one
        own = parts[owners] == one
        levels[parts == one] = _top(heights[own], areas[own]) if own.any() else levels[one]
    return levels


def _joints(solid: Polyhedron, pairs: Array) -> Array:
    """Which pairs of sloping polygons share an edge, and so are parts of one roof."""
    corners = [set(np.concatenate(rings).tolist()) for rings in solid.polygons]
    sloping = (solid.normals[pairs, 2] < _SLOPING).all(axis=1)
    return sloping & np.array([len(corners[one] & corners[other]) > 1 for one, other in pairs], bool)


def _roof_heights(solid: Polyhedron) -> tuple[Array, Array, Array]:
    """Samples of what is seen from above: their polygons, heights and areas on the map."""
    mesh = solid.mesh
    points, faces, area_m2 = even_samples(mesh, count=_SAMPLES)
    owners = solid.owners[faces]
    on_top = np.isin(owners, solid.of_kind(ROOF)) & np.isinf(look_up(mesh, points + np.array([0, 0, 0.02]))[1])
    if not on_top.any():
        raise NoSolidError("it has no roof")
    return owners[on_top], points[on_top, 2], area_m2 * solid.normals[owners[on_top], 2]


def _top(heights: Array, areas: Array) -> float:
    return float(np.quantile(heights, TOP_QUANTILE, weights=areas, method="inverted_cdf"))


def _extruded(parts: list[shapely.Polygon], ground_z: float, top_z: float) -> Polyhedron:
    """Each corner of the plan gives a vertex on the ground, and the next one on top."""
    corners: list[Array] = []
    polygons: list[Rings] = []
    for part in parts:
        rings = []
        for ring in shapely.get_rings(part):
            plan = shapely.get_coordinates(ring)[:-1]
            rings.append(2 * (len(corners) + np.arange(len(plan))))
            corners += list(plan)
            polygons += [(np.array([a, b, b + 1, a + 1]),) for a, b in zip(rings[-1], np.roll(rings[-1], -1))]
        polygons += [tuple(ring[::-1] for ring in rings), tuple(ring + 1 for ring in rings)]
    vertices = np.column_stack([np.repeat(corners, 2, axis=0), np.tile([ground_z, top_z], len(corners))])
    return Polyhedron(on_grid(vertices), tuple(polygons))
