"""Omega, phi and kappa, the photogrammetrist's angles.

`R = Rx(omega) Ry(phi) Rz(kappa)` turns a camera that has x right, y up and z backwards into the world.
"""

from __future__ import annotations

import warnings

import numpy as np
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array

_Y_DOWN_Z_FORWARD = np.diag([1.0, -1.0, -1.0])


def rotation_from_opk(omega_deg: float, phi_deg: float, kappa_deg: float) -> Array:
    """cam_from_world, for a camera that has x right, y down and z forward."""
    world_from_photo = Rotation.from_euler("XYZ", [omega_deg, phi_deg, kappa_deg], degrees=True)
    return _Y_DOWN_Z_FORWARD @ world_from_photo.as_matrix().T


def opk_from_rotation(cam_from_world: Array) -> tuple[float, float, float]:
    """Degrees: phi within 90 of zero, the others within 180."""
    world_from_photo = Rotation.from_matrix(cam_from_world.T @ _Y_DOWN_Z_FORWARD)
    with warnings.catch_warnings():
        # At phi = 90 omega and kappa share an axis, and any split between them is the same rotation.
        warnings.filterwarnings("ignore", "Gimbal lock")
        omega, phi, kappa = world_from_photo.as_euler("XYZ", degrees=True)
    return float(omega), float(phi), float(kappa)
