"""Whether a solid of polygons is valid by ISO 19107, with a margin on the tolerances that val3dity has by default."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..arrays import Points
from .mesh import Mesh
from .polyhedron import Polyhedron, Rings, in_own_plane, triangles_of
from .topology import INNER, Edges, normalised, vertex_kinds
from .validity import crossing_faces

GRID_M = 0.001  # what CityJSON is rounded to
APART_M = 0.0012  # val3dity joins vertices that are nearer than 1 mm
CLEARANCE_M = 1e-6
_FLAT_M = 0.008  # val3dity allows 1 cm
_FOLD = float(np.cos(np.radians(9)))  # to the polygon's normal; val3dity allows 20 degrees between two triangles
_THINNEST_M = 1e-4


def on_grid(points: Points) -> Points:
    return np.rint(points / GRID_M) * GRID_M


def flaw_of(solid: Polyhedron) -> str:
    """What is wrong with it, or nothing."""
    if len(solid.polygons) < 4:
        return "it encloses nothing"
    if KDTree(solid.vertices).query_pairs(APART_M):
        return "two of its corners coincide"
    if not all(is_sound_polygon(solid.vertices, rings) for rings in solid.polygons):
        return "one of its polygons is bent, or crosses itself"
    mesh = solid.mesh.moved(-solid.vertices[0])
    if not is_closed(mesh):
        return "it is not closed"
    if crossing_faces(mesh, CLEARANCE_M).any():
        return "it passes through itself"
    return "" if all(shell.volume > 0 for shell in solid.shells()) else "it is inside out"


def is_closed(mesh: Mesh) -> bool:
    """Whether each edge has two faces that run along it in opposite ways, and each vertex one fan of faces."""
    edges, corners = Edges.of(mesh.faces), mesh.faces.ravel()
    if (edges.face_counts != 2).any() or (corners[edges.twins[:, 0]] == corners[edges.twins[:, 1]]).any():
        return False
    return bool((vertex_kinds(mesh, edges) == INNER).all())


def is_sound_polygon(vertices: Points, rings: Rings) -> bool:
    """Whether it is flat, and its rings are simple and keep clear of each other."""
    if any(len(set(ring.tolist())) < max(len(ring), 3) for ring in rings):
        return False
    flat = in_own_plane(vertices, rings)
    heights = np.concatenate(flat)[:, 2]
    shape = shapely.Polygon(flat[0][:, :2], [hole[:, :2] for hole in flat[1:]])
    if np.abs(heights - heights.mean()).max() > _FLAT_M or not shape.is_valid:
        return False
    if shapely.minimum_clearance(shape) < _THINNEST_M:
        return False
    try:
        vectors = Mesh(vertices, triangles_of(vertices, rings)).area_vectors
    except shapely.errors.GEOSException:
        return False
    return bool(len(vectors) and (normalised(vectors) @ normalised(vectors.sum(axis=0)) > _FOLD).all())
