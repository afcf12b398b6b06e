"""A mesh from any program, in double precision with z up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from trimesh.exchange.stl import load_stl

from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import TexturedMesh
from ...spec.errors import InputError
from .collada import read_collada
from .gltf_reader import read_gltf
from .obj import read_obj
from .off import read_off
from .polygons import Polygons, assembled
from .texture_files import Companions
from .textured_ply import read_ply

_READERS: dict[str, Callable[[Path, Companions], list[Polygons]]] = {
    ".obj": lambda path, companions: [read_obj(path, companions)],
    ".ply": lambda path, companions: [read_ply(path, companions)],
    ".dae": read_collada,
    ".glb": read_gltf,
    ".gltf": read_gltf,
    ".b3dm": read_gltf,
    ".off": lambda path, _: [read_off(path)],
    ".stl": lambda path, _: _read_stl(path),
}
READABLE_SUFFIXES = tuple(_READERS)  # those that can hold a texture first


class EmptyMeshError(InputError):
    """The file is sound, but has no faces."""


def read_any_mesh(path: Path) -> Mesh:
    """Triangles without colours. Vertices that a format repeats along seams are joined, and unused ones dropped."""
    return replace(_read(path, None).mesh, colours=None)


def read_textured_mesh(path: Path, warn: Callable[[str], None]) -> TexturedMesh:
    """As `read_any_mesh`, with the texture. The vertices take its colours, or else keep the file's."""
    model = _read(path, warn)
    return replace(model, mesh=replace(model.mesh, colours=model.vertex_colours()))


def read_mesh_as_stored(path: Path, warn: Callable[[str], None]) -> TexturedMesh:
    """As `read_any_mesh`, with the texture or the colours that the file has."""
    return _read(path, warn)


def rounding_step(mesh: Mesh) -> float:
    """The coarsest step of single-precision coordinates; 0 if the mesh was not rounded to them."""
    single = mesh.vertices.astype(np.float32)
    # Whole and half metres fit single precision without having been rounded.
    is_rounded = (single == mesh.vertices).all() and (mesh.vertices % 0.125).any()
    return float(np.spacing(np.abs(single).max())) if is_rounded else 0.0


def _read(path: Path, warn: Callable[[str], None] | None) -> TexturedMesh:
    if not path.is_file():
        raise InputError(f"{path} is not a file. Check the path.")
    reader = _READERS.get(path.suffix.lower())
    if reader is None:
        raise InputError(f"{path} is not a mesh that can be read. Save it as one of: {', '.join(_READERS)}.")
    try:
        model = assembled(reader(path, Companions(path, warn)))
    except (MemoryError, InputError):
        raise
    except Exception as error:  # parsers raise whatever a damaged file runs them into
        raise InputError(f"{path} cannot be read as a mesh ({error}). Export it again.") from None
    if not len(model.mesh.faces):
        raise EmptyMeshError(f"{path} has no faces. Give a mesh, not a point cloud.")
    if not model.mesh.area_vectors.any():
        raise InputError(f"The faces of {path} have no area. If it is compressed, export it without compression.")
    return model


def _read_stl(path: Path) -> list[Polygons]:
    with path.open("rb") as file:
        loaded = load_stl(file)
    solids = loaded.get("geometry", {"": loaded}).values()
    return [
        Polygons(np.array(solid["vertices"], float), np.full(len(solid["faces"]), 3), np.ravel(solid["faces"]))
        for solid in solids
    ]
