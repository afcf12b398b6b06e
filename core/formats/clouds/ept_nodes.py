"""Reads Entwine Point Tiles. Each point is in one node, so the nodes together are the cloud."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.documents import read_json, well_formed
from ..base.listing import first_few

DESCRIPTION = "ept.json"
NODE_SUFFIX = ".bin"  # of the nodes that are no LAZ files
_SUFFIXES = {"laszip": ".laz", "binary": NODE_SUFFIX}
_KINDS = {"signed": "i", "unsigned": "u", "float": "f", "floating": "f"}
_WHAT = "an EPT cloud"


def node_files(description: Path) -> list[Path]:
    folder = description.parent
    with well_formed(description, _WHAT):
        kind = _about(description)["dataType"]
        if kind not in _SUFFIXES:
            raise InputError(f"{description} has nodes of the type {kind!r}. Save the cloud as LAZ, or as laszip EPT.")
    files = sorted((folder / "ept-data").glob(f"[0-9]*{_SUFFIXES[kind]}"))
    listed = set()
    for path in (folder / "ept-hierarchy").glob("[0-9]*.json"):
        with well_formed(path, _WHAT):
            listed |= {key for key, count in read_json(path)[0].items() if count}
    if missing := sorted(listed - {file.stem for file in files}):
        raise InputError(f"{folder / 'ept-data'} lacks the nodes {first_few(missing)}. Copy the whole cloud again.")
    if not files:
        raise InputError(f"{folder / 'ept-data'} holds no {_SUFFIXES[kind]} file. Copy the whole cloud again.")
    return files


def description_of(node: Path) -> Path | None:
    description = node.parent.parent / DESCRIPTION
    return description if node.parent.name == "ept-data" and description.is_file() else None


def node_crs(node: Path) -> str:
    """That of the cloud, or "" if it states none or the file is no node."""
    if (description := description_of(node)) is None:
        return ""
    with well_formed(description, _WHAT):
        system = _about(description).get("srs") or {}
        if system.get("authority") and system.get("horizontal"):
            vertical = f"+{system['vertical']}" if system.get("vertical") else ""
            return f"{system['authority']}:{system['horizontal']}{vertical}"
        return str(system.get("wkt") or "")


def read_binary_node(node: Path) -> dict[str, Array]:
    """Its dimensions by name, scaled."""
    description = node.parent.parent / DESCRIPTION
    with well_formed(description, _WHAT):
        schema = {entry["name"]: entry for entry in _about(description)["schema"]}
        row = np.dtype([(name, f"<{_KINDS[entry['type']]}{int(entry['size'])}") for name, entry in schema.items()])
        if node.stat().st_size % row.itemsize:
            raise InputError(f"{node} does not hold whole points of the schema in {description}. Copy it again.")
        rows = np.fromfile(node, row)
        return {
            name: rows[name] * float(entry.get("scale", 1)) + float(entry.get("offset", 0))
            for name, entry in schema.items()
        }


def _about(description: Path) -> Any:
    state = description.stat()
    return _read(description, (state.st_mtime_ns, state.st_size))


@lru_cache(maxsize=4)
def _read(description: Path, _state: object) -> Any:
    return read_json(description)[0]
