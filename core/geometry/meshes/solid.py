"""Watertight solids, and their conversion to and from meshes."""

from __future__ import annotations

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold, Mesh64

from .mesh import Mesh


def prism(outline: shapely.Geometry, bottom: float, top: float) -> Manifold:
    """A polygon or multipolygon, courtyards included, extruded between two heights."""
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(outline))]
    return CrossSection.even_odd(rings).extrude(top - bottom).translate((0, 0, bottom))


def solid_of(mesh: Mesh) -> Manifold:
    """Raises ManifoldError unless the mesh is closed and consistently oriented."""
    return Manifold(Mesh64(np.array(mesh.vertices, np.float64, order="C"), np.array(mesh.faces, np.uint64)))


def surface_of(solid: Manifold) -> Mesh:
    surface = solid.to_mesh64()
    return Mesh(np.array(surface.vert_properties[:, :3]), np.array(surface.tri_verts, np.int64))
