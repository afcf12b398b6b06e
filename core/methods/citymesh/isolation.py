"""Tells a building's faces from those of its neighbours, and from what else stands in its plot."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.sampling import face_samples
from ...geometry.meshes.topology import Edges, components, normalised
from .grid import Grid
from .ground import FoundGround
from .regions import Plot
from .splitting import ON_CUT_M

_CELL_M = 0.3
_PARTY_M = 0.7  # a party wall and its verge lie this near to where the outlines meet
_PROBE_M = 1.1
_HIGHER_M = 1.0
_CLUTTER_M, _BUMP_M = 1.8, 0.5  # what is no higher, outside the outline and inside it, is not the building
_BULGE_M = 0.5  # a meshed wall may stand this far outside its outline
_FRINGE_M, _FRINGE_DEG = 1.0, 55.0
_MIN_PART_M2 = 1.0
_MAX_VOXELS = 3e7


def owned(mesh: Mesh, plot: Plot) -> Array:
    """The faces in the region. Where two buildings meet, all that rises above the lower roof is the higher one's."""
    centres = mesh.triangles.mean(axis=1)
    inside = shapely.contains_xy(plot.region.buffer(2 * ON_CUT_M), centres[:, :2])
    cores = [shape.buffer(-_PROBE_M) for shape in (plot.outline, plot.neighbours)]
    if any(core.is_empty for core in cores):
        return inside
    party = plot.region.boundary.buffer(_PARTY_M) & plot.neighbours.buffer(_PROBE_M) & plot.outline.buffer(_PROBE_M)
    disputed = np.flatnonzero(shapely.contains_xy(party, centres[:, :2]))
    if not len(disputed):
        return inside
    grid, points = Grid.over(mesh.vertices, _CELL_M), face_samples(mesh, _CELL_M / 2)[0]
    tops = grid.highest(points, points[:, 2]).ravel()
    ways = (shapely.shortest_line(shapely.points(centres[disputed, :2]), core) for core in cores)
    own, other = (np.nan_to_num(tops[grid.cells(shapely.get_coordinates(way)[1::2])], neginf=np.nan) for way in ways)
    heights = mesh.vertices[mesh.faces[disputed], 2].max(axis=1)
    decided = (np.abs(own - other) > _HIGHER_M) & (heights > np.minimum(own, other) + _HIGHER_M / 2)
    inside[disputed[decided]] = (own > other)[decided]
    return inside


def standing(mesh: Mesh, outline: shapely.Geometry, ground: FoundGround) -> Array:
    """Without cars, hedges, loose bits, and what is left of the ground at the foot of the walls."""
    points, owners = face_samples(mesh, _CELL_M / 2)
    kept = np.ones(len(mesh.faces), bool)
    if ground.terrain:
        grid, heights = Grid.over(points, _CELL_M), points[:, 2] - ground.terrain.at(points)
        tops = ndimage.maximum_filter(grid.highest(points, heights), 3).ravel()[grid.cells(points)]
        apart = ~shapely.contains_xy(outline.buffer(_BULGE_M), points[:, :2])
        clutter = tops < np.where(apart, min(_CLUTTER_M, heights.max() / 2), _BUMP_M)
        kept = np.bincount(owners, ~clutter & (heights > 0)) > 0
        kept &= ~_fringe(mesh, kept, np.bincount(owners, heights) / np.bincount(owners))
    if not kept.any():
        return kept
    areas = (np.linalg.norm(mesh.area_vectors, axis=1) / np.bincount(owners))[owners]
    points, areas, owners = (values[kept[owners]] for values in (points, areas, owners))
    parts = _touching(points)
    core = outline.buffer(-_PARTY_M)
    within = np.bincount(parts, areas * shapely.contains_xy(outline if core.is_empty else core, points[:, :2]))
    wanted = within >= min(_MIN_PART_M2, 0.1 * outline.area)
    return np.bincount(owners, wanted[parts], len(kept)) > 0


def _fringe(mesh: Mesh, kept: Array, heights: Array) -> Array:
    """The low faces that lie more than they stand, and reach the open border. A sill does not reach it."""
    low = kept & (heights < _FRINGE_M) & (normalised(mesh.area_vectors)[:, 2] > np.cos(np.radians(_FRINGE_DEG)))
    pairs = Edges.of(mesh.faces).twins // 3
    on_border = np.bincount(pairs[kept[pairs].all(axis=1)].ravel(), minlength=len(kept)) < 3
    patches = components(len(kept), pairs[low[pairs].all(axis=1)])
    return low & np.isin(patches, patches[on_border])


def _touching(points: Array) -> Array:
    """A label for each point. By voxels, since the faces of two tiles touch without sharing a vertex."""
    voxel_m = max(_CELL_M, float(np.cbrt(np.ptp(points, axis=0).prod() / _MAX_VOXELS)))
    places = tuple(((points - points.min(axis=0)) / voxel_m).astype(int).T)
    filled = np.zeros([axis.max() + 1 for axis in places], bool)
    filled[places] = True
    return ndimage.label(filled, np.ones((3, 3, 3)))[0][places]
