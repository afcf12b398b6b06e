"""Writes a mesh, with its texture, in the format that the file's name asks for."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.textured import TexturedMesh
from ..base.atomic import delivery
from .collada import write_collada
from .earlier_pictures import earlier_pictures
from .gltf import Node, write_gltf
from .obj import write_obj
from .off import write_off
from .ply import crs_comments
from .textured_ply import write_ply

MESH_SUFFIXES = (".ply", ".obj", ".off", ".dae", ".glb", ".gltf")


def write_any_mesh(path: Path, model: TexturedMesh, crs: str = "", origin: Array | None = None) -> None:
    """The mesh keeps its coordinates. `origin` is the place on the map that they count from, if they are local.

    OFF gets the texture as vertex colours. It and COLLADA have no room for the CRS or the origin.
    """
    suffix = path.suffix.lower()
    if suffix not in MESH_SUFFIXES:
        raise ValueError(f"{suffix} is not one of {MESH_SUFFIXES}")
    with delivery(earlier_pictures(path)):
        if suffix == ".ply":
            write_ply(path, model, crs, origin)
        elif suffix == ".obj":
            write_obj(path, [(path.stem, model)], "\n".join(crs_comments(crs, origin)))
        elif suffix == ".off":
            write_off(path, replace(model.mesh, colours=model.vertex_colours()))
        elif suffix == ".dae":
            write_collada(path, model)
        else:
            middle = np.round(model.mesh.vertices.mean(axis=0))
            extras = {"crs": crs} | ({} if origin is None else {"origin": origin.tolist()})
            write_gltf(path, [Node(path.stem, model.moved(-middle), middle)], extras if crs else {})
