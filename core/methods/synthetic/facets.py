"""Fuses parts into one solid, and divides its surface into flat pieces of one material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold, OpType

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.solid import prism
from .materials import Material
from .wings import EAVES, Part

_CLEAR_M = 1e-6


@dataclass(frozen=True, eq=False)
class Facet:
    """Triangles (n, 3, 3) in one plane. `floor_z` is where the storeys start, on a wall with windows."""

    triangles: Array
    normal: Array
    material: Material
    floor_z: float | None = None

    @property
    def axes(self) -> Array:
        """As rows: level along the plane, up it, and out of it."""
        along = np.cross([0, 0, 1], self.normal) if abs(self.normal[2]) < 0.99 else np.array([1.0, 0, 0])
        along = along - self.normal * (along @ self.normal)
        along /= np.linalg.norm(along)
        return np.array([along, np.cross(self.normal, along), self.normal])


def fused(parts: Sequence[Part], ground_normal: Array, floor_z: float) -> tuple[Mesh, list[Facet]]:
    """The closed surface of what stands above the ground through the origin, and its visible facets."""
    solids = [part.solid.as_original() for part in parts]
    mesh, source = _surface(_standing(parts, solids, ground_normal))
    areas = np.linalg.norm(mesh.area_vectors, axis=1)
    normals = mesh.area_vectors / np.maximum(areas, 1e-12)[:, None]
    offsets = (normals * mesh.triangles[:, 0]).sum(axis=1)
    planes = np.column_stack([normals, offsets])

    facets = []
    for part, solid in zip(parts, solids):
        left = (source == solid.original_id()) & (areas > 1e-8)
        while left.any():
            plane = planes[np.argmax(areas * left)]
            same = left & (np.abs(planes - plane).max(axis=1) < 1e-4)
            upright = abs(plane[2]) < 1e-3
            storeys_from = floor_z if upright and part.has_windows else None
            facets.append(Facet(mesh.triangles[same], plane[:3], part.side if upright else part.top, storeys_from))
            left &= ~same
    return mesh, facets


def details_of(parts: Sequence[Part], ground_normal: Array, outline: shapely.Geometry) -> dict[str, Mesh]:
    """The pieces of the fused surface that each detail gives. Eaves are what a roof has beyond the `outline`."""
    solids = [part.solid.as_original() for part in parts]
    whole = _standing(parts, solids, ground_normal)
    _, _, bottom, _, _, top = whole.bounding_box()
    outside = whole - prism(outline.buffer(_CLEAR_M, join_style="mitre"), bottom - 1, top + 1)
    details = {}
    for name in sorted({part.detail for part in parts} - {""}):
        mesh, source = _surface(outside if name == EAVES else whole)
        in_detail = np.isin(source, [solid.original_id() for part, solid in zip(parts, solids) if part.detail == name])
        used, faces = np.unique(mesh.faces[in_detail], return_inverse=True)
        details[name] = Mesh(mesh.vertices[used], faces.reshape(-1, 3))
    return details


def _standing(parts: Sequence[Part], solids: Sequence[Manifold], ground_normal: Array) -> Manifold:
    whole = Manifold.batch_boolean([solid for part, solid in zip(parts, solids) if not part.is_void], OpType.Add)
    for void in (solid for part, solid in zip(parts, solids) if part.is_void):
        whole -= void
    return whole.trim_by_plane(tuple(ground_normal), 0)


def _surface(solid: Manifold) -> tuple[Mesh, Array]:
    """With the id of the original that each face comes from."""
    surface = solid.to_mesh64()
    mesh = Mesh(np.array(surface.vert_properties[:, :3]), np.array(surface.tri_verts, np.int64))
    return mesh, np.repeat(surface.run_original_id, np.diff(surface.run_index).astype(int) // 3)
