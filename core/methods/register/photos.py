"""The photo that shows a finding best."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.finding import Finding
from ...geometry.terrain.mapped import MapWindow
from .cover import Land

_AROUND_M = 25.0  # what may hide it
_PLACES = 24
_OUTSIDE_M, _ABOVE_M = 0.3, 0.5
_STEP_M = 0.5


def best_photo(finding: Finding, views: Sequence[View], land: Land) -> str | None:
    """The sharpest of those that see most of what changed: its top, and the ground at its foot."""
    if finding.ground_z is None or not views:
        return None
    shape = max((part.shape for part in finding.parts), key=shapely.area, default=finding.outline)
    window = land.heights_around(shape, _AROUND_M)
    rims = [shape.convex_hull.buffer(_OUTSIDE_M).exterior, shape.convex_hull.exterior]
    steps = np.arange(_PLACES) / _PLACES
    foot, top = (shapely.get_coordinates(shapely.line_interpolate_point(rim, steps, normalized=True)) for rim in rims)
    top = (2 * top + top.mean(axis=0)) / 3
    heights = np.r_[_at(window.terrain, window, foot), _at(window.surface, window, top)]
    places = np.column_stack([np.vstack([foot, top]), np.nan_to_num(heights, nan=finding.ground_z) + _ABOVE_M])

    def worth(view: View) -> float:
        framed = view.sees(places)
        return float(framed.mean() * (0.05 + _in_view(places, view, window)[framed].sum()) ** 2 / view.gsd_m(places[0]))

    best = max(views, key=worth)
    return best.name if worth(best) > 0 else None


def _in_view(places: Points, view: View, window: MapWindow) -> Array:
    towards = view.centre - places
    towards /= np.linalg.norm(towards, axis=1, keepdims=True)
    along = places + np.arange(_STEP_M, 1.5 * _AROUND_M, _STEP_M)[:, None, None] * towards
    return ~(_at(window.surface, window, along[..., :2]) > along[..., 2]).any(axis=0)


def _at(heights: Array, window: MapWindow, xy: Array) -> Array:
    cells = np.clip(window.patch.to_pixels(xy).astype(int), 0, np.array(heights.shape[::-1]) - 1)
    return heights[cells[..., 1], cells[..., 0]]
