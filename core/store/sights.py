"""A building's lines of sight on disk, with the outline of what was matched."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from zipfile import BadZipFile

import numpy as np
import shapely

from ..formats.base.atomic import replacing
from ..geometry.cameras.camera import Camera, View
from ..geometry.cameras.sight import Sight
from ..spec.errors import InputError
from .building import Building

_STEPS = 65_000


def write_sights(building: Building, sights: Sequence[Sight], matched: shapely.Geometry) -> None:
    """Depths are kept in 16 bits between each photo's nearest and furthest. All is in the local frame."""
    arrays: dict[str, Any] = {"matched": np.frombuffer(matched.wkb, np.uint8)}
    cameras = []
    for index, sight in enumerate(sight for sight in sights if sight.depths.any()):
        view, known = sight.view, sight.depths > 0
        near = float(sight.depths[known].min())
        step = max(float(sight.depths.max()) - near, 1e-6) / _STEPS
        arrays[f"depths_{index}"] = np.where(known, np.rint((sight.depths - near) / step) + 1, 0).astype(np.uint16)
        cameras.append([near, step, *view.camera.params, *view.centre, *view.rotation.ravel()])
    with replacing(building.sights_path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, cameras=np.array(cameras), **arrays)


def read_sights(building: Building) -> tuple[list[Sight], shapely.Geometry] | None:
    """None if the cloud was made without them: by version 0.1."""
    path = building.sights_path
    if not path.exists():
        return None
    try:
        with np.load(path) as stored:
            sights = []
            for index, row in enumerate(stored["cameras"]):
                steps = stored[f"depths_{index}"]
                camera = Camera("PINHOLE", steps.shape[1], steps.shape[0], tuple(row[2:6].tolist()))
                depths = np.where(steps > 0, row[0] + row[1] * (steps - 1.0), 0).astype(np.float32)
                sights.append(Sight(View(str(index), camera, row[9:].reshape(3, 3), row[6:9]), depths))
            return sights, shapely.from_wkb(stored["matched"].tobytes())
    except (BadZipFile, EOFError, KeyError, ValueError):
        raise InputError(f"{path} is damaged. Delete {building.dense_path} and run reconstruct again.") from None
