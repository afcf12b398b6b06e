"""lod2.json: a building's polygons at each level of detail, in map coordinates."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from ...geometry.meshes.polyhedron import LEVELS, PolygonModel, Polyhedron
from ...spec.errors import InputError
from ...spec.project_files import decode_json
from ..base.atomic import replacing

_VERSION = 1


def write_polygon_model(path: Path, model: PolygonModel) -> None:
    levels = {
        lod: {
            "vertices": solid.vertices.round(3).tolist(),
            "polygons": [[ring.tolist() for ring in rings] for rings in solid.polygons],
            "kinds": solid.kinds,
        }
        for lod, solid in model.levels.items()
    }
    content = {"version": _VERSION, "levels": levels, "shared": model.shared, "seen": model.seen}
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content, separators=(",", ":")), encoding="utf-8")


def read_polygon_model(path: Path) -> PolygonModel:
    try:
        content = decode_json(path.read_bytes())
        if content["version"] != _VERSION:
            raise ValueError(f"it has version {content['version']}, not {_VERSION}")
        levels = {
            lod: Polyhedron(
                np.array(solid["vertices"], float).reshape(-1, 3),
                tuple(tuple(np.array(ring, np.int64) for ring in rings) for rings in solid["polygons"]),
                tuple(solid["kinds"]),
            )
            for lod, solid in content["levels"].items()
        }
        if not levels or not set(levels) <= set(LEVELS) or not all(map(_is_whole, levels.values())):
            raise ValueError("its polygons are damaged")
        return PolygonModel(levels, tuple(content["shared"]), tuple(content["seen"]))
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} cannot be read ({error}). Delete it and run polygonize again.") from None


def _is_whole(solid: Polyhedron) -> bool:
    corners = np.concatenate([ring for rings in solid.polygons for ring in rings])
    return len(solid.kinds) == len(solid.polygons) and 0 <= corners.min() <= corners.max() < len(solid.vertices)
