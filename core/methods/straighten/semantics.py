"""Classifies a straightened building's faces as roof, wall, ground, underside or balcony, and measures it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.surfaces import CEILING, FLOOR, GROUND, ROOF, WALL, Semantics, SemanticSurface
from ...geometry.meshes.topology import Edges, components, normalised
from ...geometry.terrain.ground import Ground
from .columns import Columns, outlets

_STEEPEST_ROOF = float(np.cos(np.radians(75)))
_STEEPEST_FLANK = float(np.cos(np.radians(84)))  # the foot of a vault or a mansard, which rain still runs down
_STEEPEST_FLOOR = float(np.cos(np.radians(15)))
_COPLANAR = 1 - 1e-7  # the cosine between faces of one plane
_ALIKE = float(np.cos(np.radians(15)))
_SMALLEST_PLANE_M2 = 0.25
_STOREY_M = 2.0  # the minimum height of a room, and of a wall with a door
_BALCONY_M = 2.0  # most of a balcony lies within this distance of its wall
_ON_GROUND_M = 0.3
_MAIN_ROOF = 0.15  # of the largest roof surface; chimneys and dormers are less
_TYPES = (GROUND, ROOF, WALL, CEILING, FLOOR)
_GROUND, _ROOF, _WALL, _CEILING, _FLOOR = range(len(_TYPES))


@dataclass(frozen=True)
class Measures:
    """Heights are above the base."""

    volume_m3: float
    roof_area_m2: float
    wall_area_m2: float
    ground_area_m2: float
    ridge_height_m: float
    eave_height_m: float


def semantics_of(mesh: Mesh, ground: Ground | None = None) -> Semantics:
    """The connected surfaces of one type. Without the `ground`, it is taken to be level with the base."""
    vectors = mesh.area_vectors
    normals, areas = normalised(vectors), np.linalg.norm(vectors, axis=1)
    pairs = Edges.of(mesh.faces).twins // 3
    types = _face_types(mesh, pairs, _above(mesh, ground))
    pairs = pairs[types[pairs[:, 0]] == types[pairs[:, 1]]]
    cosines = (normals[pairs[:, 0]] * normals[pairs[:, 1]]).sum(axis=1)
    flats = components(len(types), pairs[cosines > _COPLANAR])
    # A lone face is flat by itself, but beside others that face the same way it is a part of something curved.
    loose = ((np.bincount(flats, areas) < _SMALLEST_PLANE_M2) | (np.bincount(flats) == 1))[flats]
    joined = (cosines > _COPLANAR) | (loose[pairs].all(axis=1) & (cosines > _ALIKE))
    face_surface = components(len(types), pairs[joined])

    first = np.unique(face_surface, return_index=True)[1]
    means = normalised(np.column_stack([np.bincount(face_surface, column) for column in vectors.T]))
    bent = np.bincount(face_surface, flats != flats[first][face_surface]) > 0
    rows = zip(types[first], bent, means.tolist(), np.bincount(face_surface, areas).tolist())
    surfaces = (SemanticSurface(_TYPES[kind], not is_bent, tuple(mean), area) for kind, is_bent, mean, area in rows)
    return Semantics(tuple(surfaces), face_surface)


def _above(mesh: Mesh, ground: Ground | None) -> Array:
    """(faces, 3): the height of each corner above the ground."""
    corners = mesh.triangles
    return corners[..., 2] - (corners[..., 2].min() if ground is None else ground.at(corners))


def _face_types(mesh: Mesh, pairs: Array, above: Array) -> Array:
    """Each face's type, from its normal. Connected patches are then judged as a whole, so a bump changes no type."""
    vectors, heights = mesh.area_vectors, mesh.triangles[..., 2]
    upward = normalised(vectors)[:, 2]
    on_base = (heights.max(axis=1) < heights.min() + 1e-3) & (upward < 0)
    on_base |= (above.max(axis=1) < 1e-3) & (upward < -_STEEPEST_ROOF)
    types = np.select([on_base, upward > _STEEPEST_ROOF, upward < -_STEEPEST_ROOF], [_GROUND, _ROOF, _CEILING], _WALL)
    patches = components(len(types), pairs[types[pairs[:, 0]] == types[pairs[:, 1]]])

    plan_areas = np.bincount(patches, np.abs(vectors[:, 2]))
    beside_wall = np.isin(patches, patches[pairs[(types[pairs] == _WALL).any(axis=1)]])
    types[~on_base & beside_wall & (plan_areas < _SMALLEST_PLANE_M2)[patches]] = _WALL

    columns = Columns.of(mesh)
    votes = np.where(_are_floor(columns, upward, above), 1, -1)
    types[(types == _ROOF) & (np.bincount(patches[columns.faces], votes, len(plan_areas)) > 0)[patches]] = _FLOOR
    return types


def _are_floor(columns: Columns, upward: Array, above: Array) -> Array:
    """The crossings that shelter no room: under the building, on the ground, or on a level slab beside a wall."""
    tops = np.full(columns.shape, -np.inf)
    tops.ravel()[columns.cells[columns.is_top]] = columns.heights[columns.is_top]
    nearby = ndimage.maximum_filter(tops, 2 * round(_BALCONY_M / columns.cell_m) + 1).ravel()[columns.cells]
    over_ground = above.max(axis=1)[columns.faces]
    is_slab = (upward[columns.faces] > _STEEPEST_FLOOR) & (np.minimum(columns.depths, over_ground) < _STOREY_M)
    return ~columns.is_top | (over_ground < _ON_GROUND_M) | (is_slab & (nearby > columns.heights + _STOREY_M))


def measures_of(mesh: Mesh, semantics: Semantics, ground: Ground | None = None) -> Measures:
    """Volume and walls count from the `ground` up, or else from the base."""
    vectors = mesh.area_vectors
    areas = np.linalg.norm(vectors, axis=1)
    shares, mean_heights = _exposed(_above(mesh, ground))
    roof, base = (float(areas[semantics.faces_of(kind)].sum()) for kind in (ROOF, GROUND))
    wall = float((areas * shares)[semantics.faces_of(WALL)].sum())
    local = mesh.moved(-mesh.vertices.min(axis=0))
    ridge = _ridge_height(local, semantics)
    return Measures(float(mean_heights @ vectors[:, 2]), roof, wall, base, ridge, _eave_height(local, semantics, ridge))


def _exposed(above: Array) -> tuple[Array, Array]:
    """For each face, its share above the ground, and its mean height with what lies below counted as zero."""
    low, middle, high = np.sort(above, axis=1).T
    # The ground cuts a triangle off at the one corner that is alone on its side.
    tip = np.maximum(high, 0) ** 2 / np.maximum((high - low) * (high - middle), 1e-30)
    foot = np.minimum(low, 0) ** 2 / np.maximum((high - low) * (middle - low), 1e-30)
    shares = np.where(middle <= 0, tip, 1 - foot)
    return shares, np.where(middle <= 0, tip * high, low + middle + high - foot * low) / 3


def _ridge_height(mesh: Mesh, semantics: Semantics) -> float:
    """The top of the main roof surfaces."""
    areas = np.array([surface.area_m2 * (surface.type == ROOF) for surface in semantics.surfaces])
    return float(mesh.triangles[(areas >= _MAIN_ROOF * areas.max())[semantics.face_surface], :, 2].max())


def _eave_height(mesh: Mesh, semantics: Semantics, ridge: float) -> float:
    """The median height at which rain leaves the roof or collects. Each cell is weighted by the volume under it."""
    normals, columns = normalised(mesh.area_vectors), Columns.of(mesh)
    crossings = columns.highest(_rained_on(mesh, semantics)[columns.faces])
    is_roof = crossings >= 0
    if not is_roof.any():
        return ridge
    faces = columns.faces[crossings]
    heights = np.where(is_roof, columns.heights[crossings], np.nan)
    slopes = (np.hypot(normals[:, 0], normals[:, 1]) / np.maximum(normals[:, 2], _STEEPEST_FLANK))[faces]
    # The edge lies somewhere beyond the last cell's middle.
    edges = np.maximum(heights - 1.5 * columns.cell_m * slopes, mesh.triangles[..., 2].min(axis=1)[faces])
    gutters = edges.ravel()[outlets(heights, slopes, columns.cell_m)[is_roof]]
    return float(np.quantile(gutters, 0.5, weights=np.maximum(heights[is_roof], 1e-9), method="inverted_cdf"))


def _rained_on(mesh: Mesh, semantics: Semantics) -> Array:
    """The roof's faces, and adjoining ones that are steeper than a roof but not vertical, as on a mansard."""
    pairs, is_roof = Edges.of(mesh.faces).twins // 3, semantics.faces_of(ROOF)
    leaning = (normalised(mesh.area_vectors)[:, 2] > _STEEPEST_FLANK) & ~semantics.faces_of(FLOOR)
    patches = components(len(leaning), pairs[leaning[pairs].all(axis=1)])
    return leaning & np.isin(patches, patches[is_roof])
