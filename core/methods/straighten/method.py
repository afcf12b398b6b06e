"""The steps of straightening, after Kang (2017). Every change to the mesh is checked by the guard first."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.boxes import spatial_order
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import INNER, Edges, tidied, without_voids
from ...spec.building.straightening import StraightenOptions
from .detection import TAKEN, Vertices, find_planes, grown_regions
from .editing import NO_PLANE, EditedMesh
from .regularity import regularised
from .segments import labelled
from .settings import Settings, settings_for
from .simplification import simplify, with_delaunay_base
from .snapping import snap_to_edges, snap_to_planes
from .untangling import untangled

_SLACK = (0.3, 0.6)  # tolerances that simplifying may move the surface: less where snapping already moved it far
_GRID = 4e-6  # tolerances
_ON_CURVE = 0.15  # tolerances that a curved part may be moved onto a plane
_DEEP_SLACK = 0.03
_INNER_ANCHORS = 2  # inside a planar region, only every second vertex is an anchor


@dataclass(frozen=True)
class Straightened:
    mesh: Mesh
    settings: Settings
    planes: int
    faces_by_snapped_vertices: tuple[int, ...]  # with 0, 1, 2 and 3, before simplifying


def straightened(
    mesh: Mesh,
    options: StraightenOptions,
    least_tolerance: float = 0.0,
    standing: bool = False,
    progress: Callable[[float], None] = lambda done: None,
) -> Straightened:
    """Find the planes, snap to them, and simplify.

    A `standing` mesh is a building: a solid on a flat base, which stays flat. It also loses its voids, its
    self-intersections and the nicks in its edges.
    """
    origin = np.round(mesh.vertices.mean(axis=0))
    source = tidied(mesh.moved(-origin))
    source = _in_spatial_order(without_voids(source) if standing else source)
    settings = settings_for(source, Edges.of(source.faces), options, least_tolerance)
    base = np.flatnonzero(standing & (source.vertices[:, 2] < source.vertices[:, 2].min() + 1e-6))
    source = with_delaunay_base(source, base, settings.tolerance)
    edges = Edges.of(source.faces)
    planes, labels = _planes(source, edges, base, settings, options.regularity_angle)
    progress(0.3)

    edited = EditedMesh(source, np.vstack([planes, [0, 0, -1, -source.vertices[:, 2].min()]]), settings.tolerance)
    edited.on[base, 0] = len(planes)
    snap_to_planes(edited, labels)
    _anchor(edited, source, edges)
    snap_to_edges(edited)
    snapped = np.bincount((edited.on[edited.faces, 0] != NO_PLANE).sum(axis=1), minlength=4)
    progress(0.5)
    if options.simplify:
        simplify(edited, without_nicks=standing)
    if standing:
        edited = untangled(edited)
    colours = None if source.colours is None else source.colours[cKDTree(source.vertices).query(edited.vertices)[1]]
    result = Mesh(_rounded(edited) + origin, edited.faces, colours)
    return Straightened(result, settings, len(np.unique(labels[labels != NO_PLANE])), tuple(snapped.tolist()))


def _rounded(edited: EditedMesh) -> Points:
    """Snapped vertices go on a grid that is far finer than the clearance, and far coarser than double precision.

    Between faces that are coplanar to the last bit, MeshLab's test for intersections computes with rounding
    noise alone, and finds some that are metres apart.
    """
    step = 2.0 ** np.floor(np.log2(_GRID * edited.tolerance))
    return np.where(edited.on[:, :1] != NO_PLANE, np.rint(edited.vertices / step) * step, edited.vertices)


def _in_spatial_order(mesh: Mesh) -> Mesh:
    """Vertices that no face uses are left out."""
    used = np.flatnonzero(np.bincount(mesh.faces.ravel()))
    order, rank = used[spatial_order(mesh.vertices[used])], np.zeros(len(mesh.vertices), np.int64)
    rank[order] = np.arange(len(order))
    faces = rank[mesh.faces[spatial_order(mesh.triangles.sum(axis=1))]]
    return Mesh(mesh.vertices[order], faces, None if mesh.colours is None else mesh.colours[order])


def _planes(mesh: Mesh, edges: Edges, base: Array, settings: Settings, angle_deg: float) -> tuple[Array, Array]:
    vertices = Vertices.of(mesh, edges, settings.normal_smoothing)
    free = np.ones(len(mesh.vertices), bool)
    free[base] = False
    main, curved = find_planes(vertices, np.where(free, 0, TAKEN), free, settings.main)
    for patch in main:
        free[patch.members] = False
    # Smoothing would blur the small faces.
    vertices = Vertices.of(mesh, edges, settings.normal_smoothing // 2)
    small, _ = find_planes(vertices, grown_regions(vertices, mesh.colours, free & ~curved), free, settings.small)
    main, small = regularised(main, small, mesh.vertices, angle_deg, settings.main.distance)
    planes, labels = labelled(vertices, edges.ends, main, small, settings)
    # A plane that spread up a vault would end there in a step.
    strays = np.flatnonzero(curved & (labels != NO_PLANE))
    heights = np.einsum("ij,ij->i", mesh.vertices[strays], planes[labels[strays], :3]) - planes[labels[strays], 3]
    labels[strays[np.abs(heights) > _ON_CURVE * settings.tolerance]] = NO_PLANE
    return planes, labels


def _anchor(edited: EditedMesh, source: Mesh, edges: Edges) -> None:
    """Limit how far simplifying may move the surface. Inside a plane it hardly may, or small dents would widen."""
    first_plane = edited.on[:, 0]
    rim = (first_plane == NO_PLANE) | (edited.kinds != INNER)
    rim[edges.ends[first_plane[edges.ends[:, 0]] != first_plane[edges.ends[:, 1]]]] = True
    deep = ~rim
    for _ in range(2):
        deep[edges.ends[~deep[edges.ends].all(axis=1)]] = False
    moved = np.linalg.norm(edited.vertices - source.vertices, axis=1) / edited.tolerance
    slack = np.where(deep, _DEEP_SLACK, np.clip(1 - moved, *_SLACK)) * edited.tolerance
    needed = np.flatnonzero(rim | (np.arange(len(rim)) % _INNER_ANCHORS == 0))
    edited.anchor(needed, slack[needed])
