"""What the engine asks of pymeshlab. It runs in pymeshlab's process."""

from __future__ import annotations

import threading

import numpy as np

from ..geometry.arrays import Array, Points
from ..spec.errors import BuildingError

_CURE = "On Linux it needs OpenGL's libraries, which Debian and Ubuntu call libgl1 and libopengl0."

try:
    import pymeshlab
except ImportError as error:
    raise BuildingError(f"Poisson reconstruction needs pymeshlab, which does not load ({error}). {_CURE}") from None

_ONE_AT_A_TIME = threading.Lock()


def screened_poisson(
    points: Points, normals: Array, depth: int, scale: float, min_samples: float, point_weight: float
) -> tuple[Points, Array]:
    """The surface's vertices and triangles."""
    if not hasattr(pymeshlab.MeshSet, "generate_surface_reconstruction_screened_poisson"):
        raise BuildingError(f"pymeshlab could not load its Poisson filter. {_CURE}")
    with _ONE_AT_A_TIME:
        meshes = pymeshlab.MeshSet()
        meshes.add_mesh(pymeshlab.Mesh(vertex_matrix=points, v_normals_matrix=normals.astype(np.float64)))
        meshes.generate_surface_reconstruction_screened_poisson(
            depth=depth,
            fulldepth=min(5, depth),
            scale=scale,
            samplespernode=min_samples,
            pointweight=point_weight,
            threads=1,  # its threads race, and results would differ from run to run
        )
        surface = meshes.current_mesh()
        return surface.vertex_matrix(), surface.face_matrix()
