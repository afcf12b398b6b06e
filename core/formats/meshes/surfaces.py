"""surfaces.json: the semantic surfaces of a mesh, and the one that each face belongs to."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from ...geometry.meshes.surfaces import Semantics, SemanticSurface
from ...spec.errors import InputError
from ...spec.project_files import decode_json
from ..base.atomic import replacing

_VERSION = 1


def write_surfaces(path: Path, semantics: Semantics) -> None:
    content = {
        "version": _VERSION,
        "surfaces": [vars(surface) for surface in semantics.surfaces],
        "face_surface": semantics.face_surface.tolist(),
    }
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content), encoding="utf-8")


def read_surfaces(path: Path) -> Semantics:
    try:
        content = decode_json(path.read_bytes())
        if content["version"] != _VERSION:
            raise ValueError(f"it has version {content['version']}, not {_VERSION}")
        surfaces = tuple(SemanticSurface(**entry | {"normal": tuple(entry["normal"])}) for entry in content["surfaces"])
        return Semantics(surfaces, np.array(content["face_surface"], np.int64))
    except (FileNotFoundError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read ({error}). Delete it and run straighten again.") from None
