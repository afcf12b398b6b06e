"""PLY meshes with their colours, and with textures as MeshLab, Metashape and OpenMVS name them."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture, TexturedMesh
from ...spec.errors import InputError
from .foreign_ply import face_corners, positions, stored_colours
from .ply import crs_comments, mesh_tables
from .ply_tables import Columns, Table, read_comments, read_tables, write_tables
from .polygons import Polygons, byte_colours, spread_to_vertices
from .texture_files import Companions, write_pages

_TEXTURE_FILE = re.compile(r"TextureFile\s+(.*)", re.IGNORECASE)
_VERTEX_UV = (("texture_u", "texture_v"), ("s", "t"), ("u", "v"))


def read_ply(path: Path, companions: Companions) -> Polygons:
    tables = read_tables(path)
    vertex, face = (tables.get(name, Table()) for name in ("vertex", "face"))
    vertices, (counts, corners) = positions(vertex), face_corners(face)
    if not len(corners):
        return Polygons(vertices, counts, corners)
    colours = _colours(vertex)
    if colours is None and (face_colours := _colours(face)) is not None:
        colours = spread_to_vertices(face_colours, counts, corners, len(vertices))

    uv = None
    if "texcoord" in face.lists:
        lengths, values = face.lists["texcoord"]
        whole = lengths == 2 * counts
        uv = np.zeros((len(corners), 2))
        uv[np.repeat(whole, counts)] = values[np.repeat(whole, lengths)].reshape(-1, 2)
    elif pairs := [pair for names in _VERTEX_UV if (pair := vertex.stacked(*names)) is not None]:
        uv = pairs[0].take(corners, axis=0, mode="clip")
    names = [found[1] for comment in read_comments(path) if (found := _TEXTURE_FILE.match(comment))]
    if uv is None or not names:
        return Polygons(vertices, counts, corners, colours)
    pages = [*map(companions.page, names), None]
    numbers = face.scalars.get("texnumber", np.zeros(len(counts))).astype(int)
    numbers[(numbers < 0) | (numbers > len(names))] = len(names)
    return Polygons(vertices, counts, corners, colours, uv * (1, -1) + (0, 1), pages, numbers)


def read_own_ply(path: Path) -> TexturedMesh:
    """What `write_ply` wrote, with its vertices and faces in their order."""

    def refuse(cause: str) -> None:
        raise InputError(cause)

    try:
        stored = read_ply(path, Companions(path, refuse))
        mesh = Mesh(stored.vertices, stored.corners.reshape(-1, 3), stored.colours)
    except (OSError, ValueError, LookupError) as error:
        raise InputError(f"{path} cannot be read ({error}). Delete it, and run the stage that writes it.") from None
    if stored.uv is None or stored.material_of is None:
        return TexturedMesh(mesh)
    pages = tuple(page for page in stored.materials if isinstance(page, Page))
    return TexturedMesh(mesh, Texture(pages, stored.material_of, stored.uv.reshape(-1, 3, 2)))


def write_ply(path: Path, model: TexturedMesh, crs: str, origin: Array | None = None) -> None:
    mesh, texture = model.mesh, model.texture
    if texture is None:
        write_tables(path, crs_comments(crs, origin) or ["crs "], mesh_tables(mesh))
        return
    tables, uv = mesh_tables(mesh, coloured=False), (texture.uv * (1, -1) + (0, 1)).reshape(-1, 6)
    tables["face"] += [Columns("texcoord", "f4", uv, is_list=True), Columns("texnumber", "i4", texture.page_of)]
    pictures = [f"TextureFile {name}" for name in write_pages(path, texture)]
    write_tables(path, [*crs_comments(crs, origin), *pictures], tables)


def _colours(table: Table) -> Array | None:
    values = stored_colours(table)
    return values if values is None or values.dtype == np.uint8 else byte_colours(values)
