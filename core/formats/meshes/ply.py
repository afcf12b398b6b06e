"""Meshes and clouds as binary PLY with double coordinates: float32 has 3 cm steps at Dutch northings."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cloud import Cloud
from ...geometry.meshes.mesh import Mesh
from ...spec.errors import InputError
from .foreign_ply import positions, stored_colours, triangles
from .ply_tables import Columns, Table, read_tables, write_tables

_RGB = "red green blue"


def crs_comments(crs: str, origin: Array | None = None) -> list[str]:
    place = [] if origin is None else [f"origin {' '.join(map(str, origin.tolist()))}"]
    return [f"crs {' '.join(crs.split())}", *place] if crs else []


def mesh_tables(mesh: Mesh, coloured: bool = True) -> dict[str, list[Columns]]:
    """For `write_tables`, once more columns have been added."""
    colours = [Columns(_RGB, "u1", mesh.colours)] if coloured and mesh.colours is not None else []
    return {
        "vertex": [Columns("x y z", "f8", mesh.vertices), *colours],
        "face": [Columns("vertex_indices", "i4", mesh.faces.reshape(-1, 3), is_list=True)],
    }


def write_mesh(path: Path, mesh: Mesh, crs: str) -> None:
    """The CRS goes into a comment."""
    write_tables(path, crs_comments(crs) or ["crs "], mesh_tables(mesh))


def write_labelled_mesh(path: Path, mesh: Mesh, labels: Array, legend: Mapping[str, tuple[int, ...]], crs: str) -> None:
    """Each face has a `label` and its colour, as in the SUM data set. `legend` names the colours, from label 0."""
    tables, colours = mesh_tables(mesh, coloured=False), np.array(list(legend.values()), np.uint8)
    tables["face"] += [Columns("label", "i4", labels), Columns(_RGB, "u1", colours[labels.astype(int)])]
    write_tables(path, [*crs_comments(crs), *(f"label {number} {name}" for number, name in enumerate(legend))], tables)


def write_point_cloud(path: Path, cloud: Cloud) -> None:
    groups = (("x y z", "f8", cloud.points), ("nx ny nz", "f4", cloud.normals), (_RGB, "u1", cloud.colours))
    write_tables(path, [], {"vertex": [Columns(*group) for group in groups]})


def read_point_cloud(path: Path) -> Cloud:
    """A cloud with normals and colours, as this module and COLMAP write them."""
    vertex = read_tables(path).get("vertex", Table())
    normals, colours = (
        np.empty((0, 3), kind) if values is None else values.astype(kind, copy=False)
        for values, kind in ((vertex.stacked("nx", "ny", "nz"), np.float32), (stored_colours(vertex), np.uint8))
    )
    return Cloud(positions(vertex), normals, colours)


def read_mesh(path: Path) -> Mesh:
    """The vertices and faces in the file's order, with nothing merged."""
    try:
        tables = read_tables(path)
        vertex, face = (tables.get(name, Table()) for name in ("vertex", "face"))
        colours = stored_colours(vertex)
        return Mesh(positions(vertex), triangles(face), None if colours is None else colours.astype(np.uint8))
    except (FileNotFoundError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). Run the stage that writes it again.") from None
