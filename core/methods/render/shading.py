"""Lights a mesh so that its shape can be read: flat faces, a raking light, shadows and dark creases."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.framing import direction
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.shadow import ShadowMap

BACKGROUND = (246, 247, 249)
CLAY = (226, 214, 196)
_KEY_TURN_DEG = 52  # from the camera, so that two walls at a corner differ
_KEY_ELEVATION_DEG = 42


def shaded(mesh: Mesh, colours: Array, view: View, azimuth_deg: float) -> tuple[Image, Image]:
    """The mesh in its vertices' `colours` (clay where they are NaN), and all in clay.

    The lights turn with the view's azimuth.
    """
    depth, face_index = rasterize(mesh, view)
    covered = face_index >= 0
    rows, columns = np.nonzero(covered)
    rays = np.column_stack([columns + 0.5, rows + 0.5, np.ones(len(rows))])
    rays = rays @ np.linalg.inv(view.camera.matrix).T @ view.rotation
    points = view.centre + depth[covered, None] * rays
    faces = mesh.faces[face_index[covered]]
    normals, weights = _normals_and_weights(mesh.vertices, faces, points)
    normals[np.einsum("ij,ij->i", normals, rays) > 0] *= -1
    light = _light(mesh, points, normals, azimuth_deg) * _openness(depth, covered, view.camera.focal_px)

    in_colour, in_clay = np.full((2, *depth.shape, 3), BACKGROUND, np.uint8)
    in_clay[covered] = np.clip(light[:, None] * CLAY, 0, 255)
    # Colours taken from photos hold the day's shading already, so they get less of ours.
    painted = (0.5 + 0.6 * light[:, None]) * np.einsum("ij,ijk->ik", weights, colours[faces])
    in_colour[covered] = np.where(np.isnan(painted), in_clay[covered], np.clip(painted, 0, 255))
    return in_colour, in_clay


def _normals_and_weights(vertices: Points, faces: Array, points: Points) -> tuple[Array, Array]:
    """For a point on each face: the unit normal, and its barycentric coordinates."""
    a, b, c = (vertices[corner] - points for corner in faces.T)
    opposite = [np.cross(b, c), np.cross(c, a), np.cross(a, b)]
    normals = opposite[0] + opposite[1] + opposite[2]
    area = np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    normals /= area
    return normals, np.column_stack([np.einsum("ij,ij->i", part, normals) for part in opposite]) / area


def _light(mesh: Mesh, points: Points, normals: Array, azimuth_deg: float) -> Array:
    key_azimuth_deg = azimuth_deg + _KEY_TURN_DEG
    lit = ShadowMap(mesh, key_azimuth_deg, _KEY_ELEVATION_DEG, 2400).lit(points, normals)
    key = np.maximum(normals @ direction(key_azimuth_deg, _KEY_ELEVATION_DEG), 0) * np.where(lit, 1, 0.35)
    fill = np.maximum(normals @ direction(azimuth_deg - 60, 15), 0)
    return 0.42 + 0.1 * normals[:, 2] + 0.58 * key + 0.17 * fill


def _openness(depth: Array, covered: Array, focal_px: float) -> Array:
    """Ambient occlusion: a factor for each covered pixel, below 1 where it lies deeper than its surroundings."""
    nearest = depth.min(initial=1e30)
    depth_px = np.where(covered, (depth - nearest) * focal_px / nearest, 0).astype(np.float32)
    reach_px = max(depth.shape) / 300
    total, weight = (cv2.GaussianBlur(a, (0, 0), reach_px) for a in (depth_px, covered.astype(np.float32)))
    sunk = (depth_px[covered] - total[covered] / weight[covered]) / reach_px
    return 1 - 0.3 * np.tanh(np.maximum(sunk, 0) / 2)
