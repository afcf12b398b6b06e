"""Draws meshes in their textures, or in a colour per face. Quick enough for every building's report."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import View
from ...geometry.cameras.framing import direction, framing_view
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.textured import Page, Texture, TexturedMesh
from .shading import BACKGROUND, CLAY

_DISTANCE_RADII = 6
# Ambient light and the strength of the key light. Photos hold the day's shading already.
_ON_PHOTOS, _ON_PAINT = (0.9, 0.12), (0.58, 0.5)


def textured_picture(
    models: Sequence[TexturedMesh],
    azimuth_deg: float,
    elevation_deg: float,
    size: tuple[int, int],
    supersampling: float = 2,
    background: tuple[int, int, int] = BACKGROUND,
) -> Image:
    """RGB, `size` wide and high, seen from an azimuth clockwise from north. A model without a texture is clay."""
    scene, texture = _joined(models)
    fine = (round(size[0] * supersampling), round(size[1] * supersampling))
    view = framing_view(scene.vertices, azimuth_deg, elevation_deg, fine, _DISTANCE_RADII)
    face_map = rasterize(scene, view)[1]
    covered = np.flatnonzero(face_map >= 0)
    faces = face_map.ravel()[covered]
    colours = texture.colours_at(faces, _weights(scene, view, faces, *np.divmod(covered, fine[0])))

    normals = scene.area_vectors
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    ambient, key = np.array([_ON_PAINT if page.image.size == 3 else _ON_PHOTOS for page in texture.pages]).T
    lit = np.maximum(normals @ direction(azimuth_deg + 45, 45), 0)
    light = (ambient[texture.page_of] + key[texture.page_of] * lit).astype(np.float32)
    image = np.tile(np.array(background, np.uint8), (face_map.size, 1))
    image[covered] = np.minimum(colours * light[faces, None], 255)
    return cv2.resize(image.reshape(*face_map.shape, 3), size, interpolation=cv2.INTER_AREA)


def _weights(mesh: Mesh, view: View, faces: Array, rows: Array, columns: Array) -> Array:
    """The barycentric coordinates of pixels in the faces that they show, true to the perspective."""
    corners = (view.to_cam(mesh.vertices) @ view.camera.matrix.T)[mesh.faces]
    edges = np.cross(np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1))
    by_x, by_y, start = (edges[:, :, term].take(faces, axis=0) for term in range(3))
    weights = start + by_x * (columns[:, None] + 0.5) + by_y * (rows[:, None] + 0.5)
    return weights / (weights @ np.ones((3, 1)))


def _joined(models: Sequence[TexturedMesh]) -> tuple[Mesh, Texture]:
    vertices, faces, pages, page_of, uv = [], [], list[Page](), [], []
    start = 0
    for model in models:
        mesh = model.mesh
        texture = model.texture or Texture.plain([CLAY], np.zeros(len(mesh.faces), int))
        vertices.append(mesh.vertices)
        faces.append(mesh.faces + start)
        page_of.append(texture.page_of + len(pages))
        uv.append(texture.uv)
        pages += texture.pages
        start += len(mesh.vertices)
    return Mesh(np.vstack(vertices), np.vstack(faces)), Texture(tuple(pages), np.concatenate(page_of), np.vstack(uv))
