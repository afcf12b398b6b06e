"""Wavefront OBJ with its MTL, z up.

Read here because trimesh counts negative indices from the end of the file, and knows one material library.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.textured import Page, TexturedMesh
from ..base.atomic import replacing
from ..base.text import read_lines
from .obj_content import read_content, statements
from .polygons import PLAIN_GREY, Colour, Polygons, byte_colours
from .texture_files import Companions, plain_stem, write_pages

_SIGNATURE = "# Written by SAM Recon"
_COLOUR = re.compile(r"\s+".join([r"\d*\.?\d+"] * 3))
_MAP_OPTIONS = re.compile(r"(-\w+(\s+([-+.\d]+|on|off|[rgbmlz])(?=\s))+\s+)*")


def read_obj(path: Path, companions: Companions) -> Polygons:
    content = read_content(path)
    rows, places = (
        np.frombuffer(buffer).reshape(-1, width) for buffer, width in ((content.rows, 6), (content.places, 2))
    )
    counts, corners, corner_places, material_of = (
        np.frombuffer(buffer, np.int64)
        for buffer in (content.counts, content.corners, content.corner_places, content.material_of)
    )
    colours = byte_colours(rows[:, 3:]) if len(rows) and not np.isnan(rows[:, 5]).any() else None
    known = _materials(content.libraries, companions) if companions.wanted else {}
    if not content.names.keys() - {""} and len(known) == 1:
        known[""] = next(iter(known.values()))
    uv = places.take(corner_places, axis=0, mode="clip") if len(places) > 1 else None
    return Polygons(rows[:, :3], counts, corners, colours, uv, [known.get(name) for name in content.names], material_of)


def write_obj(path: Path, models: Iterable[tuple[str, TexturedMesh]], comment: str = "") -> None:
    """Each model is an object of that name. Materials and pictures go beside the file."""
    library, pictures = _library_beside(path), list[str]()
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {line}\n" for line in comment.splitlines())
        file.write(f"mtllib {library.name}\n")
        vertex_count = place_count = 0
        for name, model in models:
            mesh, texture = model.mesh, model.texture
            file.write("o " + re.sub(r"[\s\\#]", "_", name) + "\n")
            if texture or mesh.colours is None:
                write_rows(file, "v %r %r %r", mesh.vertices)
            else:
                write_rows(file, "v %r %r %r %.4f %.4f %.4f", np.hstack([mesh.vertices, mesh.colours / 255]))
            faces = mesh.faces + vertex_count + 1
            vertex_count += len(mesh.vertices)
            if texture is None:
                file.write("usemtl plain\n")
                write_rows(file, "f %d %d %d", faces)
                continue
            places, place_of = np.unique(texture.uv.reshape(-1, 2), axis=0, return_inverse=True)
            write_rows(file, "vt %.7f %.7f", places * (1, -1) + (0, 1))
            pairs = np.dstack([faces, place_of.reshape(-1, 3) + place_count + 1]).reshape(-1, 6)
            place_count += len(places)
            for page, picture in enumerate(write_pages(path, texture, len(pictures))):
                file.write(f"usemtl texture_{len(pictures)}\n")
                write_rows(file, "f %d/%d %d/%d %d/%d", pairs[texture.page_of == page])
                pictures.append(picture)
        _write_library(library, pictures)


def write_rows(file: TextIO, pattern: str, rows: Array) -> None:
    file.writelines(pattern % tuple(row) + "\n" for row in rows.tolist())


def _library_beside(path: Path) -> Path:
    """A material file of that name that another program wrote may serve other meshes, so it is left alone."""
    library = path.with_name(f"{plain_stem(path)}.mtl")
    if library.is_file() and not library.read_bytes().startswith(_SIGNATURE.encode()):
        return library.with_suffix(".sam-recon.mtl")
    return library


def _write_library(path: Path, pictures: list[str]) -> None:
    grey = " ".join(f"{channel / 255:.4f}" for channel in PLAIN_GREY)
    entries = [f"newmtl plain\nKd {grey}\nKs 0 0 0\nillum 1\n"]
    entries += [f"newmtl texture_{i}\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd {name}\n" for i, name in enumerate(pictures)]
    with replacing(path) as scratch:
        scratch.write_text("\n".join([_SIGNATURE, *entries]), encoding="ascii")


def _materials(libraries: list[str], companions: Companions) -> dict[str, Page | Colour]:
    materials: dict[str, Page | Colour] = {}
    for given in libraries:
        # One name with spaces in it, or several names.
        files = [companions.find(given)] if companions.find(given) else [*map(companions.find, given.split())]
        if not all(files):
            companions.warn(f"its material file {given} is missing, so it has no texture. Put it beside the mesh.")
        for file in filter(None, files):
            name = ""
            for _, key, rest in statements(read_lines(file)):
                if key == "newmtl":
                    name = rest
                elif key == "kd" and _COLOUR.fullmatch(rest):
                    materials.setdefault(name, tuple(byte_colours(np.array(rest.split(), float)).tolist()))
                elif key == "map_kd" and (page := companions.page(_MAP_OPTIONS.sub("", rest, 1), file.parent)):
                    materials[name] = page
    return materials
