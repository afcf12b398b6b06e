"""A model as a line drawing, through which a photo can still be seen."""

from __future__ import annotations

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import View
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.topology import normalised

_CREASE_DEG = 30.0
_STEP_PX = 4.0  # a jump in depth, in sizes of a pixel, that no slope of the surface explains
_LINE_BGRA = (20, 110, 255, 255)
_TINT_BGR, _TINT_OPACITY = np.array([190, 225, 255]), 60
_LIGHT_IN_CAM = np.array([-0.48, -0.64, -0.6])


def model_drawing(mesh: Mesh, view: View) -> Image:
    """BGRA: the outline, creases and steps that a pinhole view sees, on a faint shading."""
    depth, faces = rasterize(mesh, view)
    whole = np.zeros((*faces.shape, 4), np.uint8)
    left, top, width, height = cv2.boundingRect((faces >= 0).view(np.uint8))
    window = np.s_[max(top - 1, 0) : top + height + 1, max(left - 1, 0) : left + width + 1]
    depth, shown, drawing = depth[window], faces[window] >= 0, whole[window]
    in_cam = np.vstack([normalised(mesh.area_vectors) @ view.rotation.T, np.zeros(3)])
    normals = in_cam.astype(np.float32)[faces[window]]
    drawing[shown, :3] = np.outer(0.55 + 0.45 * normals[shown] @ _LIGHT_IN_CAM, _TINT_BGR)
    drawing[shown, 3] = _TINT_OPACITY
    drawing[_creases(normals, shown) | _steps(depth, shown, view.camera.focal_px)] = _LINE_BGRA
    return whole


def _creases(normals: Array, shown: Array) -> Array:
    """Where there is no face the normal is zero, so the outline is one too."""
    lines, limit = np.zeros(shown.shape, bool), np.cos(np.radians(_CREASE_DEG))
    lines[1:] |= ((normals[1:] * normals[:-1]).sum(axis=2) < limit) & (shown[1:] | shown[:-1])
    lines[:, 1:] |= ((normals[:, 1:] * normals[:, :-1]).sum(axis=2) < limit) & (shown[:, 1:] | shown[:, :-1])
    return lines


def _steps(depth: Array, shown: Array, focal_px: float) -> Array:
    """The near side of a jump between two surfaces that face the same way."""
    depth = np.where(shown, depth, 0)
    inner = cv2.erode(shown.astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
    return inner & (cv2.Laplacian(depth, cv2.CV_64F) > _STEP_PX * depth / focal_px)
