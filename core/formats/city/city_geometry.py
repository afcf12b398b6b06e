"""A building's shapes as CityJSON needs them: polygons on the grid of millimetres that are valid there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.facets import Facet, facets
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.rounding import rounded
from ...geometry.meshes.soundness import flaw_of, is_sound_polygon
from ...geometry.meshes.surfaces import SemanticSurface
from ...geometry.meshes.textured import Texture
from ...geometry.meshes.topology import normalised

UV_DIGITS = 5


@dataclass(frozen=True, eq=False)
class CityGeometry:
    """The arrays and lists have an entry for each polygon."""

    lod: str
    shape: Polyhedron
    is_solid: bool
    surfaces: Sequence[SemanticSurface | str]  # a text is a type alone
    surface_of: Array
    uv: Sequence[Sequence[Array]] = ()  # for each ring, from the top left
    page_of: Sequence[int] = ()

    def shells(self) -> list[CityGeometry]:
        numbers = self.shape.shell_numbers()
        return [self._taken(np.flatnonzero(numbers == shell).tolist()) for shell in range(numbers.max() + 1)]

    def _taken(self, chosen: list[int]) -> CityGeometry:
        used, surface_of = np.unique(self.surface_of[chosen], return_inverse=True)
        return replace(
            self,
            shape=self.shape.taken(chosen),
            surfaces=[self.surfaces[index] for index in used],
            surface_of=surface_of,
            uv=[self.uv[index] for index in chosen if self.uv],
            page_of=[self.page_of[index] for index in chosen if self.uv],
        )


def of_mesh(
    lod: str, mesh: Mesh, surfaces: Sequence[SemanticSurface | str], surface_of: Array, texture: Texture | None
) -> CityGeometry:
    """Triangles in one plane are joined, as long as the result is valid. The mesh is near the origin."""
    result = rounded(mesh)
    vertices, faces, kept = result.mesh.vertices, result.mesh.faces, result.kept
    uv = texture.uv[kept].reshape(-1, 2).round(UV_DIGITS) if texture else np.zeros((faces.size, 2))
    labels = np.unique(uv @ [1, 1j], return_inverse=True)[1].reshape(-1, 3) * len(surfaces) + surface_of[kept, None]

    def shape_of(polygons: list[Facet]) -> Polyhedron:
        return Polyhedron(vertices, tuple(tuple(faces.ravel()[ring] for ring in facet.rings) for facet in polygons))

    def is_sound(rings: list[Array]) -> bool:
        return is_sound_polygon(vertices, tuple(faces.ravel()[ring] for ring in rings))

    polygons = facets(faces, normalised(mesh.area_vectors[kept]), vertices, labels, is_sound)
    # A validator cuts a polygon into other triangles than the mesh had, and those may touch a face close by.
    if result.is_solid and flaw_of(_without_unused(shape_of(polygons))):
        polygons = [Facet(face, [3 * face + np.arange(3)]) for face in range(len(faces))]
    firsts = np.flatnonzero(kept)[[facet.face for facet in polygons]]
    geometry = CityGeometry(lod, _without_unused(shape_of(polygons)), result.is_solid, surfaces, surface_of[firsts])
    if texture is None:
        return geometry
    rings_uv = [[uv[ring] for ring in facet.rings] for facet in polygons]
    return replace(geometry, uv=rings_uv, page_of=texture.page_of[firsts].tolist())


def of_polyhedron(lod: str, solid: Polyhedron, texture: Texture | None) -> CityGeometry:
    """The texture is that of the solid's mesh. A polygon that it does not hold in one piece falls into triangles."""
    surfaces = solid.surfaces
    if texture is None:
        return CityGeometry(lod, solid, True, surfaces, np.arange(len(surfaces)))
    faces, owners, pieces = solid.mesh.faces, solid.owners, []
    for index, rings in enumerate(solid.polygons):
        own = np.flatnonzero(owners == index)
        corners, uv = faces[own].ravel(), texture.uv[own].reshape(-1, 2)
        uv_at = np.zeros((len(solid.vertices), 2))
        uv_at[corners] = uv
        if np.abs(uv_at[corners] - uv).max() < 10**-UV_DIGITS and np.ptp(texture.page_of[own]) == 0:
            pieces.append((index, rings, [uv_at[ring] for ring in rings], int(texture.page_of[own[0]])))
        else:
            pieces += [(index, (faces[face],), [texture.uv[face]], int(texture.page_of[face])) for face in own]
    surface_of, polygons, rings_uv, page_of = zip(*pieces)
    return CityGeometry(
        lod, Polyhedron(solid.vertices, polygons), True, surfaces, np.array(surface_of), rings_uv, page_of
    )


def _without_unused(shape: Polyhedron) -> Polyhedron:
    return shape.taken(range(len(shape.polygons)))
