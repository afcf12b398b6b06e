"""The places that a user can take off from."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...spec.errors import InputError
from .layers import open_layer


def read_take_offs(source: str, crs: str, warn: Callable[[str], None]) -> Array:
    """(n, 2) in `crs`, from X,Y or from a layer of points."""
    with suppress(ValueError):
        numbers = np.array([float(part) for part in source.split(",")])
        if len(numbers) == 2 and np.isfinite(numbers).all():
            return numbers[None]
        if not Path(source).exists():
            raise InputError(f"--take-off is {source!r}. Write it as X,Y in the project's CRS, or give a point layer.")
    layer = open_layer(source, ("take_off",))
    fids, _ = layer.columns([])
    parts = shapely.get_parts(layer.geometries(fids, crs, warn)) if len(fids) else []
    places = shapely.get_coordinates([part for part in parts if isinstance(part, shapely.Point)])
    if not len(places) or not np.isfinite(places).all():
        raise InputError(f"The take-off layer {source} has no point with a place in the project's CRS. Draw one.")
    return places
