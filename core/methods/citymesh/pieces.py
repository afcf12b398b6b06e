"""Takes faces out of a textured mesh, and puts tiles together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture, TexturedMesh

UNSEEN_GREY = (170, 168, 162)
NO_PARENT = -1


def taken(model: TexturedMesh, faces: Array) -> TexturedMesh:
    """Those faces, by mask or by number, with only the vertices that they use."""
    mesh, texture = model.mesh, model.texture
    used, corners = np.unique(mesh.faces[faces], return_inverse=True)
    part = Mesh(mesh.vertices[used], corners.reshape(-1, 3), None if mesh.colours is None else mesh.colours[used])
    return TexturedMesh(part, texture and Texture(texture.pages, texture.page_of[faces], texture.uv[faces]))


def joined(models: Sequence[TexturedMesh]) -> TexturedMesh:
    """If one has a texture or colours, those that lack them are grey."""
    meshes = [model.mesh for model in models]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    whole = Mesh(
        np.vstack([mesh.vertices for mesh in meshes]),
        np.vstack([mesh.faces + start for mesh, start in zip(meshes, starts)]),
    )
    if any(model.texture for model in models):
        textures = [
            model.texture or Texture.plain([UNSEEN_GREY], np.zeros(len(model.mesh.faces), int)) for model in models
        ]
        firsts = np.cumsum([0, *(len(texture.pages) for texture in textures)])
        pages: tuple[Page, ...] = tuple(page for texture in textures for page in texture.pages)
        page_of = np.concatenate([texture.page_of + first for texture, first in zip(textures, firsts)])
        return TexturedMesh(whole, Texture(pages, page_of, np.vstack([texture.uv for texture in textures])))
    if all(mesh.colours is None for mesh in meshes):
        return TexturedMesh(whole)
    colours = [np.full(m.vertices.shape, UNSEEN_GREY, np.uint8) if m.colours is None else m.colours for m in meshes]
    return TexturedMesh(replace(whole, colours=np.vstack(colours)))


def painted_like(source: TexturedMesh, pieces: Mesh, parents: Array) -> TexturedMesh:
    """`pieces`, each of which lies in the face `parents` of `source`, with the texture or the colours there.

    A piece with NO_PARENT is grey.
    """
    if source.texture is None and source.mesh.colours is None:
        return TexturedMesh(pieces)
    seen = parents != NO_PARENT
    weights = _weights(source.mesh.triangles[parents], pieces.triangles)
    if texture := source.texture:
        page_of = np.where(seen, texture.page_of[parents], len(texture.pages))
        uv = weights @ texture.uv[parents] * seen[:, None, None]
        return TexturedMesh(pieces, Texture((*texture.pages, Page.plain(UNSEEN_GREY)), page_of, uv))
    colours = np.full(pieces.vertices.shape, UNSEEN_GREY, np.uint8)
    colours[pieces.faces[seen]] = np.rint(weights @ np.asarray(source.mesh.colours)[source.mesh.faces[parents]])[seen]
    return TexturedMesh(replace(pieces, colours=colours))


def _weights(triangles: Array, corners: Array) -> Array:
    """(m, 3, 3): the barycentric coordinates of three points in each triangle."""
    to_corners = triangles[:, None] - corners[:, :, None]
    areas = np.linalg.norm(np.cross(np.roll(to_corners, -1, axis=2), np.roll(to_corners, -2, axis=2)), axis=3)
    totals = areas.sum(axis=2, keepdims=True)
    return np.where(totals > 0, areas / np.maximum(totals, 1e-300), np.eye(3))
