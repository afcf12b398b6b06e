"""Frames meshes and lays out their pictures."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.framing import framing_view
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import TexturedMesh
from .shading import BACKGROUND, shaded
from .textured import textured_picture

_SUPERSAMPLING = 2
_DISTANCE_RADII = 6
_ELEVATION_DEG = 35
_SHEET_AZIMUTHS_DEG = (205, 25)
_SHEET_PANEL = (900, 620)


def picture(
    meshes: Sequence[Mesh],
    azimuth_deg: float,
    elevation_deg: float = _ELEVATION_DEG,
    size: tuple[int, int] = (900, 700),
    coloured: bool = True,
) -> Image:
    """The meshes in RGB, `size` wide and high, seen from an azimuth clockwise from north."""
    in_colour, in_clay = _pictures(meshes, azimuth_deg, elevation_deg, size)
    return in_colour if coloured else in_clay


def contact_sheet(meshes: Sequence[Mesh], textured: Sequence[TexturedMesh] = ()) -> Image:
    """Two opposite sides next to each other: in colour above, in clay below. `textured` ones take the upper row."""
    sides = [_pictures(meshes, azimuth, _ELEVATION_DEG, _SHEET_PANEL) for azimuth in _SHEET_AZIMUTHS_DEG]
    for side, azimuth in zip(sides, _SHEET_AZIMUTHS_DEG if textured else ()):
        side[0] = textured_picture(textured, azimuth, _ELEVATION_DEG, _SHEET_PANEL)
    return np.hstack([np.vstack(side) for side in sides])


def _pictures(meshes: Sequence[Mesh], azimuth_deg: float, elevation_deg: float, size: tuple[int, int]) -> list[Image]:
    """Two pictures: in the meshes' colours, and in one plain clay colour."""
    meshes = [mesh for mesh in meshes if len(mesh.faces)]
    if not meshes:
        return [np.full((size[1], size[0], 3), BACKGROUND, np.uint8)] * 2
    scene, colours = _joined(meshes)
    fine = (size[0] * _SUPERSAMPLING, size[1] * _SUPERSAMPLING)
    view = framing_view(scene.vertices, azimuth_deg, elevation_deg, fine, _DISTANCE_RADII)
    return [
        cv2.resize(image, size, interpolation=cv2.INTER_AREA) for image in shaded(scene, colours, view, azimuth_deg)
    ]


def _joined(meshes: Sequence[Mesh]) -> tuple[Mesh, Array]:
    """One mesh, and its vertices' colours: NaN where they have none."""
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    vertices = np.concatenate([mesh.vertices for mesh in meshes])
    faces = np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts)])
    colours = [np.full(mesh.vertices.shape, np.nan) if mesh.colours is None else mesh.colours for mesh in meshes]
    return Mesh(vertices, faces), np.concatenate(colours, dtype=np.float32)
