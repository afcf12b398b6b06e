"""Mends what exporters do to a mesh: seams that are split, and faces that are wound either way."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize_plan
from ...geometry.meshes.textured import TexturedMesh
from ...geometry.meshes.topology import Edges, components, normalised, wound_against

_SEAM_M = 0.002
_FOLD_DEG = 120.0
_PIXEL_M, _MAX_SIDE_PX = 0.1, 2000
_WALL_DEG = 30.0  # from the vertical
_PROBES_M = (2.0, 0.5)  # from a wall; the far one is for those under eaves
_CLEAR_MAJORITY, _MIN_SEEN_SHARE, _MIN_SEEN_M2 = 4.0, 0.2, 1.0
_MIXED_SHARE = 0.05


def mended(model: TexturedMesh) -> TexturedMesh:
    """The same faces in the same order, joined along seams and facing the air."""
    mesh, texture = _sewn(model.mesh), model.texture
    inwards = _faces_inwards(mesh)
    mesh = replace(mesh, faces=np.where(inwards[:, None], mesh.faces[:, ::-1], mesh.faces))
    uv = texture and np.where(inwards[:, None, None], texture.uv[:, ::-1], texture.uv)
    return TexturedMesh(mesh, texture and replace(texture, uv=np.asarray(uv)))


def proper_faces(mesh: Mesh) -> Array:
    """The numbers of those that repeat neither a vertex nor an earlier face."""
    ordered = np.sort(mesh.faces, axis=1)
    order = np.lexsort(ordered.T)
    ordered = ordered[order]
    return np.sort(order[np.diff(ordered, axis=0, prepend=-1).any(axis=1) & np.diff(ordered, axis=1).all(axis=1)])


def _sewn(mesh: Mesh) -> Mesh:
    edges = Edges.of(mesh.faces)
    border = np.unique(edges.ends[edges.face_counts == 1])
    pairs = border[cKDTree(mesh.vertices[border]).query_pairs(_SEAM_M, output_type="ndarray")]
    if not len(pairs):
        return mesh
    groups = components(len(mesh.vertices), pairs)
    return replace(mesh, faces=np.unique(groups, return_index=True)[1][groups][mesh.faces])


def _faces_inwards(mesh: Mesh) -> Array:
    """Each sheet is wound as one. It follows the file as a whole, unless the air clearly lies on its other side.

    A sheet's own shape cannot tell: a scrap of facade or the underside of a balcony encloses nothing.
    """
    vectors = mesh.area_vectors
    twins = _unfolded(Edges.of(mesh.faces).twins, mesh.faces, vectors)
    against, sheets = wound_against(mesh.faces, twins), components(len(mesh.faces), twins // 3)
    votes = np.where(against, -1, 1) * _area_towards_air(mesh, vectors)
    is_inverted = votes.sum() < 0
    agreeing, opposing = (np.bincount(sheets, np.maximum(sign * votes, 0)) for sign in (1, -1))
    if is_inverted:
        agreeing, opposing = opposing, agreeing
    enough = np.maximum(_MIN_SEEN_SHARE * np.bincount(sheets, np.linalg.norm(vectors, axis=1)), _MIN_SEEN_M2)
    departs = (opposing > _CLEAR_MAJORITY * agreeing) & (opposing > enough)
    if opposing[departs].sum() > _MIXED_SHARE * np.abs(votes).sum():  # the file keeps to no winding
        departs = opposing > agreeing
    return against != (departs != is_inverted)[sheets]


def _unfolded(twins: Array, faces: Array, vectors: Array) -> Array:
    """Without the edges whose two faces lie on the same side. There overlapping tiles happen to share an edge, and
    winding the two alike would turn one of them over."""
    normals, starts = normalised(vectors), faces.ravel()[twins]
    alike = np.einsum("ij,ij->i", normals[twins[:, 0] // 3], normals[twins[:, 1] // 3])
    return twins[np.where(starts[:, 0] == starts[:, 1], -alike, alike) > np.cos(np.radians(_FOLD_DEG))]


def _area_towards_air(mesh: Mesh, vectors: Array) -> Array:
    """Of each face, the m² known to have open air in front; negative if it is behind.

    That is what shows from straight above, and a wall with open sky on just one side. A slanting view would also
    look into the buildings that the mesh's border cuts open.
    """
    low, size = mesh.vertices[:, :2].min(axis=0), np.ptp(mesh.vertices[:, :2], axis=0)
    pixel_m = max(_PIXEL_M, size.max() / _MAX_SIDE_PX)
    columns, rows = (size / pixel_m).astype(int) + 1
    in_pixels = np.column_stack([(mesh.vertices[:, :2] - low) / pixel_m, mesh.vertices[:, 2]])
    highest = rasterize_plan(Mesh(in_pixels, mesh.faces), (rows, columns))
    votes = np.bincount(highest[highest >= 0], minlength=len(vectors)) * pixel_m**2 * np.sign(vectors[:, 2])

    def is_open(points: Array) -> Array:
        """Beyond the mesh and over its holes nothing is known."""
        column, row = np.floor((points[:, :2] - low) / pixel_m).astype(int).T
        inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
        under = np.where(inside, highest[row * inside, column * inside], -1)
        over_plane = np.einsum("ij,ij->i", points - mesh.vertices[mesh.faces[under, 0]], vectors[under])
        return (under >= 0) & (over_plane * vectors[under, 2] > 0)

    areas = np.linalg.norm(vectors, axis=1)
    walls = np.flatnonzero(np.abs(vectors[:, 2]) < areas * np.sin(np.radians(_WALL_DEG)))
    centres = mesh.vertices[mesh.faces[walls]].mean(axis=1)
    outwards, votes[walls] = normalised(vectors[walls] * (1, 1, 0)), 0
    for step in (max(distance, 2 * pixel_m) * outwards for distance in _PROBES_M):
        side = is_open(centres + step).astype(int) - is_open(centres - step)
        votes[walls] = np.where(side, side * areas[walls], votes[walls])
    return votes
