"""A building's finished files, read as one model."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..formats.meshes.gltf import read_own_texture
from ..formats.meshes.ply import read_mesh
from ..formats.meshes.surfaces import read_surfaces
from ..formats.meshes.textured_ply import read_own_ply
from ..geometry.arrays import Points
from ..geometry.meshes.model import BuildingModel
from ..geometry.meshes.sampling import face_samples
from ..geometry.meshes.textured import TexturedMesh
from ..spec.errors import InputError
from .building import MESH, Building
from .result_layers import BUILDINGS

_BAG_BUILDING = re.compile(r"[0-9]{4}10[0-9]{10}")
_BOOKKEEPING = ("folder", "revision", "seconds")
_SAMPLE_SPACING_M = 0.2


def has_model(building: Building) -> bool:
    return building.has("straighten") or building.has("proxy")


def surface_points(building: Building) -> Points:
    """Points all over the mesh as it was before straightening, in map coordinates."""
    if building.report.source != MESH:
        return read_mesh(building.poisson_path).vertices
    mesh = read_mesh(building.cut_path)
    points, ground_z = (
        np.vstack([mesh.vertices, face_samples(mesh, _SAMPLE_SPACING_M)[0]]),
        building.report.figures["mesh"]["ground_z"],
    )
    # An open cut can end above its ground, or run down a ramp. The lowest point is to be on the ground.
    return np.vstack([points[points[:, 2] > ground_z], [*points[points[:, 2].argmin(), :2], ground_z]])


def read_model(building: Building, textured: bool = True) -> BuildingModel:
    proxy = replace(read_mesh(building.proxy_path), colours=None) if building.has("proxy") else None
    if not building.has("straighten"):
        return BuildingModel(building.id, _attributes(building), proxy)
    semantics = read_surfaces(building.surfaces_path)
    if textured and building.report.source == MESH:
        shape = read_own_ply(building.mesh_path)
        mesh, texture = shape.mesh, shape.texture
    else:
        mesh = replace(read_mesh(building.mesh_path), colours=None)
        texture = read_own_texture(building.textured_path) if textured and building.has("texture") else None
    if len(semantics.face_surface) != len(mesh.faces) or (texture and len(texture.uv) != len(mesh.faces)):
        raise InputError(
            f"{building.mesh_path} was changed after it was made, so its surfaces and texture no longer fit. "
            f"Move it elsewhere and run {'straighten' if building.report.source == MESH else 'reconstruct'} again."
        )
    return BuildingModel(building.id, _attributes(building), proxy, TexturedMesh(mesh, texture), semantics)


def with_own_attributes(ours: Mapping[str, Any], building: Building) -> dict[str, Any]:
    """Adds the footprint's. One whose name is ours too, such as the BAG's `status`, gets `source_` before it."""
    joined = dict(ours)
    for name, value in building.report.attributes.items():
        while (name in joined or name in BUILDINGS.columns) and joined.get(name) != value:
            name = f"source_{name}"
        joined[name] = value
    return joined


def _attributes(building: Building) -> dict[str, Any]:
    """Those of the `buildings` layer that have a value, and the BAG's name for a BAG id.

    An empty review is a value: it tells a model that passed from one that was never judged.
    """
    values = BUILDINGS.features(building)[0][1]
    known = {
        name: value
        for name, value in values.items()
        if name not in _BOOKKEEPING and value not in (None, "") and (isinstance(value, str) or math.isfinite(value))
    }
    if values["review"] is not None:
        known["review"] = values["review"]
    return ({"identificatie": f"NL.IMBAG.Pand.{building.id}"} if _BAG_BUILDING.fullmatch(building.id) else {}) | known
