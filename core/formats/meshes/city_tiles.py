"""Which files of a delivery make the city mesh: each place once, at its finest."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ...spec.project_files import MANIFEST
from .foreign_mesh import READABLE_SUFFIXES, EmptyMeshError, read_any_mesh
from .placement import Placement, placement_of, read_offset
from .tileset import contents_of, is_tileset

__all__ = ["Placement", "placement_of", "read_offset", "tile_files"]

_LEVEL = re.compile(r"(.*)_L(\d{1,3})(?:_(\w+?)(?:t\d+)?)?")  # ContextCapture and DJI Terra name a tile's levels so
_LEVEL_FOLDER = re.compile(r"L(\d{1,3})")
_LOD = re.compile(r"[-_ ]?(?<![a-z])lod[-_ ]?\d+", re.IGNORECASE)
_ODM_MODEL = "odm_textured_model_geo"
_MARGIN = 0.02  # of a node's size


class _Node(NamedTuple):
    file: Path
    level: int
    key: str


def tile_files(path: Path, warn: Callable[[str], None]) -> list[Path]:
    """A tile that is there in several formats or levels of detail counts once. Projects in the folder are passed by."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if not path.is_dir() and not is_tileset(path):
        return [path]
    files = _files_under(path) if path.is_dir() else [path]
    found = [file for file in files if file.suffix.lower() in READABLE_SUFFIXES]
    tiles = _odm_models(found)
    if not tiles:
        contents = contents_of(filter(is_tileset, files))
        tiles = [file for file, content in contents.items() if content.is_finest]
        tiles += _finest(_largest_of_each_lod(_one_format([file for file in found if file.resolve() not in contents])))
    if not tiles:
        raise InputError(
            f"{path} holds no mesh. Its tiles must be one of: {', '.join(READABLE_SUFFIXES)}. "
            "Export OSGB, 3MX or I3S as OBJ."
        )
    if missing := next((tile for tile in tiles if not os.access(tile, os.F_OK)), None):
        raise InputError(f"{path} lacks its tile {missing}. Copy the whole delivery again.")
    if len(tiles) < len(found):
        warn(f"Of {len(found)} meshes in {path}, {len(tiles)} are used. The rest repeat them, or are coarser levels.")
    return sorted(tiles)


def _files_under(folder: Path) -> list[Path]:
    files = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and not Path(parent, name, MANIFEST).exists()]
        files += [Path(parent, name) for name in names if name[0] != "."]
    return files


def _odm_models(files: list[Path]) -> list[Path]:
    """OpenDroneMap's folder also holds the same place in 2.5D, untextured, as a cloud and as 3D Tiles."""
    models = _one_format([file for file in files if file.stem == _ODM_MODEL])
    return [file for file in models if file.parent.name != "odm_texturing_25d"] or models


def _one_format(files: list[Path]) -> list[Path]:
    by_name: dict[Path, Path] = {}
    for file in sorted(files, key=lambda file: READABLE_SUFFIXES.index(file.suffix.lower())):
        by_name.setdefault(file.with_suffix(""), file)
    return list(by_name.values())


def _largest_of_each_lod(files: list[Path]) -> list[Path]:
    """Of paths that differ only in `LOD<number>`. Programs disagree on whether 0 is the finest or the coarsest."""
    ordered = sorted(files, key=lambda file: (file.stat().st_size if _LOD.search(str(file)) else 0, file))
    return list({_LOD.sub("", str(file)): file for file in ordered}.values())


def _finest(files: list[Path]) -> list[Path]:
    """The leaves of each tile's tree. Flat land ends at a lower level than a tower beside it."""
    trees = defaultdict(list)
    for file in files:
        if named := _LEVEL.fullmatch(file.stem):
            trees[file.parent, named[1]].append(_Node(file, int(named[2]), named[3] or ""))
        elif folder := _LEVEL_FOLDER.fullmatch(file.parent.name):
            trees[file.parent.parent, "/"].append(_Node(file, int(folder[1]), f"/{file.stem}"))
        else:
            trees[file.parent, file.stem].append(_Node(file, 0, ""))
    return [node.file for nodes in trees.values() for node in _leaves(nodes)]


def _leaves(nodes: list[_Node]) -> list[_Node]:
    deepest = max(node.level for node in nodes)
    nodes = [node for node in nodes if node.key or node.level == deepest]  # one without a key is the whole tile
    if all(node.level == deepest for node in nodes):
        return nodes
    # ContextCapture's key is the way down the tree, with a digit for each level.
    if all(node.key.isdigit() for node in nodes) and len({len(node.key) - node.level for node in nodes}) == 1:
        inner = {node.key[:length] for node in nodes for length in range(len(node.key))}
        return [node for node in nodes if node.key not in inner]
    # Others count their nodes, so only the meshes themselves show which lies in which.
    boxes, levels = np.array([_box(node.file) for node in nodes]), np.array([node.level for node in nodes])
    middles, margins = boxes.mean(axis=1), _MARGIN * np.ptp(boxes, axis=1).max(axis=1)
    return [
        node
        for node, (low, high), margin in zip(nodes, boxes, margins[:, None] * (0, 0, 1))
        if not ((levels > node.level) & ((middles > low - margin) & (middles < high + margin)).all(axis=1)).any()
    ]


def _box(file: Path) -> Array:
    try:
        vertices = read_any_mesh(file).vertices
    except EmptyMeshError:
        return np.full((2, 3), np.nan)
    return np.array([vertices.min(axis=0), vertices.max(axis=0)])
