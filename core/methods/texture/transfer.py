"""Carries a mesh's texture over to another mesh of the same shape."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from ...geometry.meshes.textured import Page, TexturedMesh
from .atlas import unwrap
from .charts import unit_normals

_PAGE_PX = 4096
_MIN_TEXELS, _MAX_TEXELS = 256**2, 8 * _PAGE_PX**2
_TEXELS_A_FACE = 8  # where the source has colours but no picture
_POINTS_AT_ONCE = 1 << 19


def carry_over(source: TexturedMesh, target: Mesh, bake_colours: bool = False) -> TexturedMesh:
    """Each texel of a new atlas takes the colour of the nearest point of `source`, at the source's resolution.

    Vertex colours stay vertex colours, unless `bake_colours` asks for a texture, which keeps their detail.
    """
    if (source.texture is None and source.mesh.colours is None) or not len(target.faces):
        return TexturedMesh(replace(target, colours=None))
    centre = source.mesh.vertices.mean(axis=0)
    source, local = source.moved(-centre), target.moved(-centre)
    colours_near = _colour_finder(source)
    if source.texture is None and not bake_colours:
        return TexturedMesh(replace(target, colours=colours_near(local.vertices)))
    atlas = unwrap(local, _texel_size(source), _PAGE_PX)
    pages = []
    for page in range(atlas.page_count):
        texels = atlas.texels(page)
        batches = np.array_split(texels.points, len(texels.points) // _POINTS_AT_ONCE + 1)
        pages.append(Page.of(atlas.picture(page, texels, np.concatenate([*map(colours_near, batches)]))))
    return TexturedMesh(replace(target, colours=None), atlas.texture(pages))


def _colour_finder(source: TexturedMesh) -> Callable[[Points], Array]:
    mesh = source.mesh
    surface, triangles = Surface(mesh), mesh.triangles
    # (faces, 2, 3): the weights of the second and third corner, from the offset to the first.
    weights_from_offset = np.linalg.pinv((triangles[:, 1:] - triangles[:, :1]).transpose(0, 2, 1))

    def colours_near(points: Points) -> Array:
        nearest = surface.nearest(points)
        faces = nearest.faces
        others = np.einsum("ijk,ik->ij", weights_from_offset[faces], nearest.points - triangles[faces, 0])
        weights = np.column_stack([1 - others.sum(axis=1), others])
        if source.texture:
            return source.texture.colours_at(faces, weights)
        corners = np.asarray(mesh.colours)[mesh.faces[faces]]
        return np.rint(np.einsum("ij,ijk->ik", weights, corners).clip(0, 255)).astype(np.uint8)

    return colours_near


def _texel_size(source: TexturedMesh) -> float:
    """As fine as the finer third of the source's surface. A small picture that repeats cannot make it boundless."""
    areas, texture = unit_normals(source.mesh)[1], source.texture
    count = _TEXELS_A_FACE * len(areas)
    if texture:
        sizes = np.array([page.image.shape[1::-1] for page in texture.pages])[texture.page_of]
        spans = (texture.uv[:, 1:] - texture.uv[:, :1]) * sizes[:, None]
        pictured = (areas > 0) & (sizes.max(axis=1) > 1)
        if pictured.any():
            densities = np.abs(np.linalg.det(spans[pictured])) / 2 / areas[pictured]
            count = areas.sum() * np.quantile(densities, 2 / 3, weights=areas[pictured], method="inverted_cdf")
    return float(np.sqrt(areas.sum() / np.clip(count, _MIN_TEXELS, _MAX_TEXELS)))
