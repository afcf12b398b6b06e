"""The outline of the method: a building's levels of detail, each made from the one above it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.polyhedron import PolygonModel, Polyhedron
from ...geometry.meshes.surfaces import FLOOR, GROUND, ROOF, WALL
from ...geometry.meshes.topology import normalised
from .blocks import TOP_QUANTILE, block, block_of, part_levels
from .evidence import Evidence, even_samples, evidence_of, inside_of
from .planes import Patch, find_patches
from .regularity import regularised, without_strays
from .selection import Prices
from .solids import NoSolidError, solid_from
from .upright import under_points, under_roofs

Floors = Callable[[Mesh], Array]  # which faces of a solid are walked on, and shelter no room

_DETAILED, _UNDER_ROOFS, _OF_CLOUD = Prices(0.6, 0.05), Prices(1.0, 0.05, 0.4), Prices(1.2, 0.05)
_SMOOTH, _ROUGHEST = 0.07, 2.0  # a surface with a larger share in no plane pays more for detail, up to this factor
_HOUSE_M2 = 1000.0  # of surface. A larger building is looked at less closely, so that its polygons stay few.
_SPACING_M, _TOLERANCE_M, _SMALLEST_M2 = 0.15, 0.12, 0.4
_STRAY_M2 = 1.0
_LEAST_AGREEMENT = 0.5  # of a solid's volume with the volume that it stands for
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Levels:
    model: PolygonModel
    reason: str  # why a level is missing, if one is


def levels_of_mesh(mesh: Mesh, outline: shapely.Geometry, ground_z: float, floors: Floors) -> Levels:
    """The mesh is in a local frame. It may be open below, and where it was cut from its neighbours."""
    scale = max(float(np.linalg.norm(mesh.area_vectors, axis=1).sum()) / _HOUSE_M2, 1.0)
    points, faces, area_m2 = even_samples(mesh, _SPACING_M * np.sqrt(scale))
    normals = normalised(mesh.area_vectors)[faces]
    above = points[:, 2] > ground_z + 0.05
    points, normals, areas = points[above], normals[above], np.full(above.sum(), area_m2)
    if len(points) < 10:
        return levels_of_block(outline, ground_z, float(mesh.vertices[:, 2].max()), "The mesh has no height.")
    patches = find_patches(points, normals, areas, _TOLERANCE_M, _SMALLEST_M2 * scale)
    roughness = float(np.clip(_loose_share(patches, len(points)) / _SMOOTH, 1, _ROUGHEST))
    coarseness = roughness * np.sqrt(scale)
    patches = without_strays(regularised(patches, slack=roughness), _STRAY_M2 * coarseness**2)
    evidence = evidence_of(patches, points, normals, areas, inside_of(mesh), ground_z)
    try:
        detailed = _with_floors(_faithful(evidence, _DETAILED.times(coarseness), upright=False), floors)
    except NoSolidError as error:
        lower = levels_of_cloud(points[normals @ _UP > 0.2], outline, ground_z)
        return replace(lower, reason=_failed("2.3", error)) if "2.2" in lower.model.levels else lower
    levels, reason = {"2.3": detailed}, ""
    try:
        levels["2.2"] = _upright(detailed, ground_z, _UNDER_ROOFS.times(coarseness))
    except NoSolidError as error:
        reason = _failed("2.2", error)
    return _with_blocks(levels, reason, outline, ground_z, points)


def levels_of_cloud(points: Points, outline: shapely.Geometry, ground_z: float) -> Levels:
    """From points that were measured from above, which do not show where the walls stand under a roof."""
    try:
        levels = {"2.2": _faithful(under_points(points, outline, ground_z), _OF_CLOUD, upright=True)}
    except NoSolidError as error:
        return _with_blocks({}, _failed("2.2", error), outline, ground_z, points)
    return _with_blocks(
        levels, "Points from above show no overhangs, so there is no LoD2.3.", outline, ground_z, points
    )


def levels_of_block(outline: shapely.Geometry, ground_z: float, roof_z: float, reason: str) -> Levels:
    return Levels(PolygonModel({"1.2": block(outline, ground_z, roof_z)}), reason)


def _loose_share(patches: list[Patch], count: int) -> float:
    """Of the points, those in no patch. A curved surface has few, and a lumpy one many."""
    return 1 - sum(len(patch.points) for patch in patches) / count


def _faithful(evidence: Evidence, prices: Prices, upright: bool) -> Polyhedron:
    """A solid that is valid but lost most of the building is no model of it."""
    inside = evidence.probes[evidence.votes > 0]
    if not len(inside):
        raise NoSolidError("it encloses nothing")
    # A shed must be able to afford its six sides.
    solid = solid_from(
        evidence, prices.times(min(1, evidence.votes[evidence.votes > 0].sum() / 50 / prices.polygon)), upright
    )
    if inside_of(solid.mesh)(inside).mean() < _LEAST_AGREEMENT or ROOF not in solid.kinds:
        raise NoSolidError("no flat polygons fit it")
    return solid


def _with_floors(solid: Polyhedron, floors: Floors) -> Polyhedron:
    areas = np.linalg.norm(solid.mesh.area_vectors, axis=1)
    is_floor = np.bincount(solid.owners, areas * floors(solid.mesh)) > solid.areas / 2
    kinds = tuple(FLOOR if floor and kind == ROOF else kind for kind, floor in zip(solid.kinds, is_floor))
    return replace(solid, kinds=kinds) if ROOF in kinds else solid


def _upright(detailed: Polyhedron, ground_z: float, prices: Prices) -> Polyhedron:
    is_plumb = np.abs(detailed.normals[detailed.of_kind(WALL), 2]) < 0.01
    if set(detailed.kinds) <= {GROUND, ROOF, WALL} and is_plumb.all():
        return detailed
    return _faithful(under_roofs(detailed, ground_z), prices, upright=True)


def _with_blocks(
    levels: dict[str, Polyhedron], reason: str, outline: shapely.Geometry, ground_z: float, points: Points
) -> Levels:
    if upright := levels.get("2.2"):
        with suppress(NoSolidError):
            levels["1.2"] = block_of(upright, ground_z)
        try:
            levels["1.3"] = _stepped(upright, ground_z, levels.get("1.2"))
        except NoSolidError as error:
            reason = f"{reason} {_failed('1.3', error)}".strip()
    if "1.2" not in levels:
        top_z = float(np.quantile(points[:, 2], TOP_QUANTILE)) if len(points) else ground_z
        levels["1.2"] = block(outline, ground_z, top_z)
    return Levels(PolygonModel(dict(sorted(levels.items()))), reason)


def _stepped(upright: Polyhedron, ground_z: float, single: Polyhedron | None) -> Polyhedron:
    heights = part_levels(upright)
    if single and np.ptp(heights[upright.of_kind(ROOF)]) == 0:
        return single
    return _faithful(under_roofs(upright, ground_z, heights), _OF_CLOUD, upright=True)


def _failed(lod: str, error: NoSolidError) -> str:
    return f"LoD{lod} could not be made: {error}."
