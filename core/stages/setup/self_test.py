"""self-test: whether this environment's libraries load and work."""

from __future__ import annotations

import importlib
from pathlib import Path
from tempfile import TemporaryDirectory

from ...spec.catalogue import STAGES
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.setup.installation import SelfTestOptions
from ...spec.version import VERSION
from .. import stage_function

# Each check imports its own libraries, so that one that does not load is reported like any other fault.


def self_test(options: SelfTestOptions, listener: Listener) -> dict[str, str | int]:
    checks = {
        "Loading the stages": _stages,
        "Compiling with numba": _compiler,
        "Coordinates and GeoPackages": _layers,
        "Cutting and wrapping voxels": _voxels,
        **({"PyTorch and SAM": _sam} if options.sam else {}),
    }
    for done, (name, check) in enumerate(checks.items()):
        listener(Progress(done / len(checks), name))
        try:
            fault = "" if check() else "the result is wrong"
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
        if fault:
            raise InputError(f"{name} failed ({fault}). Install the engine again.")
        listener(Message(f"{name}: ok"))
    listener(Progress(1.0))
    return {"version": VERSION}


def _stages() -> bool:
    return all(callable(stage_function(name)) for name in STAGES)


def _compiler() -> bool:
    import numba

    return bool(numba.njit(lambda x: x * x)(1.5) == 2.25)


def _layers() -> bool:
    import shapely

    from ...formats.vector.layers import open_layer, write_layer

    # The tower in Amersfoort that the Dutch grid is measured from.
    tower = shapely.Point(5.387206, 52.155174)
    with TemporaryDirectory() as folder:
        path = Path(folder, "tower.gpkg")
        write_layer(path, "tower", "EPSG:4326", "Point", [tower], {})
        layer = open_layer(str(path))
        (on_grid,) = layer.geometries(layer.columns([])[0], "EPSG:28992", lambda _: None)
    return bool(on_grid.distance(shapely.Point(155_000, 463_000)) < 5)


def _voxels() -> bool:
    import numpy as np

    from ...methods.mesh.cut import solid_voxels

    importlib.import_module("skimage.measure")
    gain = np.pad(np.full((2, 2, 2), 5.0), 1, constant_values=-9)
    return bool(solid_voxels(gain, np.ones_like(gain), np.zeros(gain.shape, bool)).sum() == 8)


def _sam() -> bool:
    from ...methods.segment.remote import check_sam

    return check_sam()
