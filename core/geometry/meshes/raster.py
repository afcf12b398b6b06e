"""A z-buffer: which face of a mesh each pixel of a view shows."""

from __future__ import annotations

import numba
import numpy as np

from ..arrays import Array
from ..cameras.camera import View
from .mesh import Mesh


def rasterize(mesh: Mesh, view: View) -> tuple[Array, Array]:
    """The depth along the axis and the index of the nearest face, at each pixel centre of a pinhole view.

    Both are (height, width); they hold infinity and -1 where there is no face. Faces have two sides.
    """
    camera = view.camera
    depth = np.full((camera.height, camera.width), np.inf)
    face_index = np.full(depth.shape, -1, np.int32)
    homogeneous = np.ascontiguousarray(view.to_cam(mesh.vertices) @ camera.matrix.T)
    _draw(homogeneous, np.ascontiguousarray(mesh.faces, np.int64), depth, face_index)
    return depth, face_index


def rasterize_plan(mesh: Mesh, shape: tuple[int, int]) -> Array:
    """The index of the highest face at each pixel centre, or -1. The mesh's x and y are in pixels."""
    depth, face_index = np.full(shape, np.inf), np.full(shape, -1, np.int32)
    # The inverse of a depth is linear across a view, as a height is across a plan. So this is exact.
    depths = 1 / (mesh.vertices[:, 2:] - mesh.vertices[:, 2].min() + 1)
    homogeneous = np.hstack([mesh.vertices[:, :2] * depths, depths])
    _draw(homogeneous, np.ascontiguousarray(mesh.faces, np.int64), depth, face_index)
    return face_index


@numba.njit(cache=True, nogil=True)
def _draw(vertices: Array, faces: Array, depth: Array, face_index: Array) -> None:
    """`vertices` are (n, 3) homogeneous pixels: x * depth, y * depth, depth.

    The edges are tested before any division, so a face that reaches behind the camera needs no clipping,
    and two faces agree exactly on the edge that they share.
    """
    height, width = depth.shape
    for face in range(len(faces)):
        ax, ay, az = vertices[faces[face, 0], 0], vertices[faces[face, 0], 1], vertices[faces[face, 0], 2]
        bx, by, bz = vertices[faces[face, 1], 0], vertices[faces[face, 1], 1], vertices[faces[face, 1], 2]
        cx, cy, cz = vertices[faces[face, 2], 0], vertices[faces[face, 2], 1], vertices[faces[face, 2], 2]
        ux, uy, u1 = by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx
        vx, vy, v1 = cy * az - cz * ay, cz * ax - cx * az, cx * ay - cy * ax
        wx, wy, w1 = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        volume = ax * ux + ay * uy + az * u1
        if not (abs(volume) > 0 and max(az, bz, cz) > 0):
            continue
        left, top, right, bottom = 0.0, 0.0, float(width), float(height)
        if min(az, bz, cz) > 0:
            left = min(max(min(ax / az, bx / bz, cx / cz), 0.0), right)
            right = max(min(max(ax / az, bx / bz, cx / cz), right), 0.0)
            top = min(max(min(ay / az, by / bz, cy / cz), 0.0), bottom)
            bottom = max(min(max(ay / az, by / bz, cy / cz), bottom), 0.0)
        for row in range(int(top + 0.499), int(bottom + 0.501)):
            y = row + 0.5
            for column in range(int(left + 0.499), int(right + 0.501)):
                x = column + 0.5
                u, v, w = ux * x + (uy * y + u1), vx * x + (vy * y + v1), wx * x + (wy * y + w1)
                if u * volume >= 0 and v * volume >= 0 and w * volume >= 0 and u + v + w != 0:
                    z = volume / (u + v + w)
                    if z < depth[row, column]:
                        depth[row, column] = z
                        face_index[row, column] = face
