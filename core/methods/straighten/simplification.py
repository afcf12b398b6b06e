"""Removes the vertices that the straightened shape does not need.

A vertex inside a planar region or along a straight border merges into a neighbour at no cost, and flips then
leave the constrained Delaunay triangulation of the region's outline and holes. A border belongs to both of its
regions all along, so no crack can open. Elsewhere the same merges decimate, within the anchors' slack.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import Edges, following, normalised
from ...geometry.meshes.validity import crossing_faces
from .editing import BARELY, NO_PLANE, EditedMesh, in_a_plane, is_among
from .merges import proposed_merges
from .snapping import snap_stragglers, snap_to_edges

_STRICTNESS = (0.15, 0.5, 1.0)  # the cheap merges come first
_MAX_ROUNDS = 60
_MAX_FLIP_ROUNDS = 500
_NICK = 2.0  # times the anchors' slack
_CRUMB = 4.0  # tolerances: the side of the smallest region that is kept flat


def simplify(edited: EditedMesh, without_nicks: bool) -> None:
    for strictness in _STRICTNESS:
        edited.strictness = strictness
        _decimate(edited, until=0.04)
        edited.strictness = 1.0
        _merge_slivers(edited)
        snap_to_edges(edited)
        snap_stragglers(edited)
    _release_crumbs(edited)
    for _ in range(2):
        _triangulate_regions(edited)
        _decimate(edited, until=0.001)
        snap_stragglers(edited)
    if without_nicks:
        _remove_nicks(edited)
    _triangulate_regions(edited)


def _merge_slivers(edited: EditedMesh) -> None:
    """Faces that graze each other from the start would never pass the guard. They merge with less clearance."""
    for _ in range(_MAX_ROUNDS):
        grazing = np.zeros(len(edited.vertices), bool)
        grazing[edited.faces[crossing_faces(edited.mesh, edited.clearance)]] = True
        ends = Edges.of(edited.faces[grazing[edited.faces].any(axis=1)]).ends
        ends = ends[grazing[ends].any(axis=1)]
        if edited.merge(*proposed_merges(edited, ends, edited.tolerance / 4), BARELY) <= len(ends) // 200:
            return


def _decimate(edited: EditedMesh, until: float) -> None:
    """Merge in rounds, until a round removes no more than the share `until` of the vertices."""
    edited.changed[:] = True
    for round_number in range(_MAX_ROUNDS):
        ends = Edges.of(edited.faces).ends
        ends = ends[edited.changed[ends].any(axis=1)]
        edited.changed[:] = False
        merged = edited.merge(*proposed_merges(edited, ends, edited.strictness * edited.tolerance))
        if round_number % 2:
            edited.flip(_wanted_flips(edited))
        if merged <= until * len(edited.vertices):
            return


def _remove_nicks(edited: EditedMesh) -> None:
    """Merge small dents into the straight edge beside them, with more slack than the rest of the surface gets."""
    edited.strictness, edited.changed[:] = _NICK, True
    for _ in range(_MAX_ROUNDS):
        ends = Edges.of(edited.faces).ends
        ends = ends[(edited.on[ends, 1] != NO_PLANE).any(axis=1)]
        merged = edited.merge(*proposed_merges(edited, ends, _NICK * edited.tolerance))
        if not merged + edited.flip(_wanted_flips(edited)) + snap_stragglers(edited):
            break
    edited.strictness = 1.0


def _release_crumbs(edited: EditedMesh) -> None:
    """Free each vertex from a plane in which its faces have almost no area, so that it can be merged away."""
    on, areas = edited.on[edited.faces], np.linalg.norm(edited.mesh.area_vectors, axis=1)
    shared = is_among(on, np.roll(on, 1, axis=1)) & is_among(on, np.roll(on, 2, axis=1))
    held = np.zeros(edited.on.shape)
    np.add.at(held, edited.faces, shared * areas[:, None, None])
    held[edited.on == len(edited.planes) - 1] = np.inf  # the base
    edited.on[held < (_CRUMB * edited.tolerance) ** 2 / 2] = NO_PLANE
    edited.on = -np.sort(-edited.on, axis=1)


def with_delaunay_base(mesh: Mesh, base: Array, tolerance: float) -> Mesh:
    """Triangulate the base anew. Cutting it leaves slivers along its rim, which would keep the walls from moving."""
    rows = np.flatnonzero(np.isin(mesh.faces, base).all(axis=1))
    if not len(rows):
        return mesh
    alone = Mesh(mesh.vertices[base], np.searchsorted(base, mesh.faces[rows]))
    edited = EditedMesh(alone, np.empty((0, 4)), tolerance)
    edited.clearance *= BARELY**2  # the slivers may have no width at all
    _triangulate_regions(edited)
    faces = mesh.faces.copy()
    faces[rows] = base[edited.faces]
    return replace(mesh, faces=faces)


def _triangulate_regions(edited: EditedMesh) -> None:
    edited.changed[:] = True
    for _ in range(_MAX_FLIP_ROUNDS):
        flips = _wanted_flips(edited)
        edited.changed[:] = False
        if not edited.flip(flips):
            return


def _wanted_flips(edited: EditedMesh) -> Array:
    """The changed edges whose other diagonal puts more faces in a plane, or is Delaunay's within one."""
    near = Mesh(edited.vertices, edited.faces[edited.changed[edited.faces].any(axis=1)])
    corners, twins = near.faces.ravel(), Edges.of(near.faces).twins
    ends, tips = corners[twins], corners[following(following(twins))]
    planar = in_a_plane(edited.on[near.faces])[twins // 3].sum(axis=1)
    normals = normalised(near.area_vectors)
    flat = np.flatnonzero(np.einsum("ij,ij->i", normals[twins[:, 0] // 3], normals[twins[:, 1] // 3]) > 1 - 1e-13)
    sides = (normalised(edited.vertices[end, None] - edited.vertices[tips[flat]]) for end in ends[flat].T)
    obtuse = np.zeros(len(twins), bool)
    obtuse[flat] = np.multiply(*sides).sum(axis=(1, 2)) < -1e-6  # the opposite angles make over half a turn
    rows = np.flatnonzero(obtuse | (planar < 2))
    flipped = sum(in_a_plane(edited.on[np.column_stack([end, tips[rows]])]) for end in ends[rows].T)
    return ends[rows[flipped + obtuse[rows] > planar[rows]]]
