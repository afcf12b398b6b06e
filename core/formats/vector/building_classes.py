"""The classes of buildings that a run may be limited to: detached, larger than, taller than."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.survey import Footprint
from ...spec.errors import InputError
from ..base.listing import first_few

_TOUCHING_M = 0.25  # neighbours that were drawn one by one do not quite meet


def attached_ids(ids: Sequence[str], shapes: Array) -> set[str]:
    """Those whose shape touches that of another id."""
    placed = shapes.copy()
    placed[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
    pairs = shapely.STRtree(placed).query(placed, "dwithin", _TOUCHING_M)
    return {ids[one] for one, other in pairs.T.tolist() if ids[one] != ids[other]}


def of_size(
    footprints: Sequence[Footprint], larger_than: float | None, taller_than: float | None, warn: Callable[[str], None]
) -> list[Footprint]:
    """Those with more square metres and more metres of height than any limit that is given."""
    kept = list(footprints)
    if larger_than is not None:
        areas = [0.0 if footprint.outline is None else footprint.outline.area for footprint in kept]
        kept = _exceeding(kept, areas, larger_than, "larger than {:g} m²: the largest is {:.1f} m²")
    if taller_than is not None:
        heights = [
            np.nan if footprint.roof_z is None or footprint.ground_z is None else footprint.roof_z - footprint.ground_z
            for footprint in kept
        ]
        unknown = [footprint.id for footprint, height in zip(kept, heights) if np.isnan(height)]
        if len(unknown) == len(kept):
            raise InputError(
                "--taller-than needs each building's heights. Use 3DBAG, or give --roof-field with --ground-field "
                "or --terrain."
            )
        if unknown:
            warn(f"{len(unknown)} building(s) without heights do not count as tall: {first_few(unknown)}.")
        kept = _exceeding(kept, heights, taller_than, "taller than {:g} m: the tallest is {:.1f} m")
    return kept


def _exceeding(footprints: list[Footprint], values: list[float], least: float, finding: str) -> list[Footprint]:
    kept = [footprint for footprint, value in zip(footprints, values) if value > least]
    if not kept:
        raise InputError(f"No chosen building is {finding.format(least, np.nanmax(values))}. Lower the limit.")
    return kept
