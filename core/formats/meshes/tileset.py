"""Reads the tree of 3D Tiles: which files are its finest, and where each stands."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.documents import read_json, well_formed
from ..base.text import first_text

CONTENT_SUFFIXES = (".glb", ".gltf", ".b3dm")
_MAX_NESTING = 64


@dataclass(frozen=True, eq=False)
class Content:
    file: Path
    matrix: Array  # 4 x 4, from the file's frame with z up to the tileset's
    is_finest: bool
    asset: dict[str, Any]
    tileset: Path


def is_tileset(path: Path) -> bool:
    return path.suffix.lower() == ".json" and path.is_file() and '"boundingVolume"' in first_text(path)


def contents_of(tilesets: Iterable[Path]) -> dict[Path, Content]:
    """By absolute path. A tileset that is part of another one counts only as that part."""
    contents: dict[Path, Content] = {}
    parts: set[Path] = set()
    found = {}
    for tileset in sorted((_absolute(path) for path in tilesets), key=lambda path: len(path.parts)):
        if tileset not in parts:
            found[tileset] = list(_tree(tileset, np.eye(4), "REPLACE", (), parts))
    for tileset in found.keys() - parts:
        contents |= {content.file: content for content in found[tileset]}
    return contents


def _tree(path: Path, matrix: Array, refine: str, above: tuple[Path, ...], parts: set[Path]) -> Iterator[Content]:
    if path in above or len(above) > _MAX_NESTING:
        raise InputError(f"{path} is a part of itself, or is nested too deeply. Export the tiles again.")
    with well_formed(path, "a tileset"):
        document = read_json(path)[0]
        asset, waiting = dict(document.get("asset", {})), [(document["root"], matrix, refine)]
        while waiting:
            tile, matrix, refine = waiting.pop()
            if "implicitTiling" in tile or "3DTILES_implicit_tiling" in tile.get("extensions", ()):
                raise InputError(f"{path} has implicit tiling, which is not read. Export the mesh as OBJ.")
            matrix = matrix @ np.array(tile.get("transform", np.eye(4)), float).reshape(4, 4).T
            refine, children = tile.get("refine", refine).upper(), tile.get("children", ())
            waiting += [(child, matrix, refine) for child in children]
            for content in tile.get("contents") or ([tile["content"]] if tile.get("content") else []):
                file = _named(path, content.get("uri") or content["url"])
                if file.suffix.lower() == ".json":
                    parts.add(file)
                    yield from _tree(file, matrix, refine, (*above, path), parts)
                else:
                    yield Content(file, matrix, refine == "ADD" or not children, asset, path)


def _named(tileset: Path, uri: str) -> Path:
    name = unquote(uri.partition("?")[0]).replace("\\", "/")
    if name.startswith("/") or ":" in name or "\0" in name:
        raise InputError(f"{tileset} names the tile {uri[:80]!r}, which is no relative path. Give a local copy.")
    return _absolute(tileset.parent / name)


def _absolute(path: Path) -> Path:
    return Path(os.path.realpath(path))
