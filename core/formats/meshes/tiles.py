"""3D Tiles 1.1: a GLB for each building, and one of proxies for each group of them that is seen from afar."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.model import BuildingModel
from ...geometry.meshes.textured import TexturedMesh
from ...spec.version import VERSION
from ..base.atomic import replacing
from ..base.globe import Globe
from .gltf import Node, write_gltf

_GROUP_SIZE = 32
# Viewers refine a tile when its error fills some 16 pixels: textures come in at a pixel a metre, proxies at 30 m.
_PROXY_ERROR_M, _ABSENCE_ERROR_M = 16.0, 500.0
_PROPERTIES = {"id": {"type": "STRING", "required": True}, "review": {"type": "STRING"}}
_SCHEMA = {"id": "sam_recon", "classes": {"building": {"properties": _PROPERTIES}}}
Json = dict[str, Any]


@dataclass(frozen=True, eq=False)
class _Leaf:
    tile: Json
    coarse: Node
    bounds: Array  # lowest and highest corner


def write_tileset(path: Path, models: Iterable[BuildingModel], origin: Array, globe: Globe) -> None:
    """Everything stands in the east-north-up frame at `origin`. The GLBs go into `tiles` beside `path`."""
    frame, numbers = globe.frame_at(origin), count()

    def node(model: BuildingModel, shape: TexturedMesh) -> Node:
        vertices = (globe.geocentric(shape.mesh.vertices) - frame[:3, 3]) @ frame[:3, :3]
        place = np.round(vertices.mean(axis=0))
        return Node(model.id, replace(shape, mesh=Mesh(vertices - place, shape.mesh.faces)), place, model.attributes)

    def content(nodes: list[Node]) -> Json:
        uri = f"tiles/tile-{next(numbers)}.glb"
        write_gltf(path.parent / uri, nodes, {})
        return {"uri": uri}

    def leaf(model: BuildingModel) -> _Leaf:
        fine, coarse = node(model, model.finest), node(model, TexturedMesh(model.proxy or model.finest.mesh))
        bounds = _bounds([level.model.mesh.vertices + level.place for level in (fine, coarse)])
        known = {**model.attributes, "id": model.id}
        metadata = {"class": "building", "properties": {name: known[name] for name in _PROPERTIES if name in known}}
        return _Leaf(_tile(bounds, 0) | {"content": content([fine]), "metadata": metadata}, coarse, bounds)

    def branch(leaves: list[_Leaf]) -> Json:
        bounds = _bounds([leaf.bounds for leaf in leaves])
        if len(leaves) <= _GROUP_SIZE:
            proxies = content([leaf.coarse for leaf in leaves])
            return _tile(bounds, _PROXY_ERROR_M) | {"content": proxies, "children": [leaf.tile for leaf in leaves]}
        axis = int((bounds[1] - bounds[0])[:2].argmax())
        leaves = sorted(leaves, key=lambda member: member.coarse.place[axis])
        children = [branch(leaves[: len(leaves) // 2]), branch(leaves[len(leaves) // 2 :])]
        error = max(_ABSENCE_ERROR_M, *(1.5 * child["geometricError"] for child in children))
        return _tile(bounds, error) | {"children": children}

    root = branch([*map(leaf, models)])
    extras = {
        "generator": f"SAM Recon {VERSION}",
        "crs": globe.crs,
        "origin": origin.tolist(),
        "origin_ecef": frame[:3, 3].tolist(),
        "height_offset_m": round(globe.height_offset_m(origin), 3),
        "height_source": globe.height_source,
    }
    tileset = {
        "asset": {"version": "1.1", "extras": extras},
        "schema": _SCHEMA,
        "geometricError": max(_ABSENCE_ERROR_M, 2 * root["geometricError"]),
        "root": {"transform": frame.T.ravel().tolist(), "refine": "REPLACE", **root},
    }
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(tileset, allow_nan=False), encoding="ascii")


def _bounds(points: list[Array]) -> Array:
    stacked = np.vstack(points)
    return np.array([np.floor(stacked.min(axis=0) * 4), np.ceil(stacked.max(axis=0) * 4)]) / 4


def _tile(bounds: Array, error_m: float) -> Json:
    box = np.r_[bounds.mean(axis=0), np.diag((bounds[1] - bounds[0]) / 2).ravel()]
    return {"boundingVolume": {"box": box.tolist()}, "geometricError": error_m}
