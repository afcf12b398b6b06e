"""An area of interest, from a polygon layer or an extent."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np
import shapely
from pyproj.exceptions import CRSError

from ...spec.errors import InputError
from ..base.crs import reprojected
from .layers import open_layer
from .outline import valid_outline

_EXTENT = re.compile(r"\s*([^\[]*?)\s*(?:\[(.*)\])?\s*", re.DOTALL)
_STEPS_PER_SIDE = 32  # a straight side bends in another CRS
_SLIVER_M = 0.01  # a neighbour that shares an edge with the area stays outside, also after reprojection


def read_area(layer: str | None, extent: str | None, crs: str, warn: Callable[[str], None]) -> shapely.Geometry | None:
    """What the layer's polygons and the extent have in common, in `crs`. None if neither is given."""
    parts = [*([_polygons(layer, crs, warn)] if layer else []), *([_rectangle(extent, crs, warn)] if extent else [])]
    if not parts:
        return None
    area = shapely.intersection_all(parts)
    if area.area == 0:
        raise InputError(f"The area of interest {layer} lies outside the extent {extent}. Give one of them.")
    return area


def overlapping(outlines: Sequence[shapely.Geometry | None], area: shapely.Geometry, what: str) -> list[int]:
    """The rows of the outlines that reach into `area`. If none does, the error calls an outline `what`."""
    core = area.buffer(-_SLIVER_M, join_style="mitre")
    shapely.prepare(core)
    rows = np.flatnonzero(shapely.intersects(core, np.array(outlines, object))).tolist()
    if not rows:
        x, y = shapely.get_coordinates(area.centroid)[0]
        raise InputError(
            f"No {what} overlaps the area of interest, which lies around {x:.0f}, {y:.0f} in the survey's CRS. "
            "Check its place and its CRS. An extent is written XMIN,XMAX,YMIN,YMAX."
        )
    return rows


def _polygons(layer: str, crs: str, warn: Callable[[str], None]) -> shapely.Geometry:
    source = open_layer(layer)
    fids, _ = source.columns([])
    area = shapely.union_all([valid_outline(shape)[0] for shape in source.geometries(fids, crs, warn)])
    if area.is_empty:
        raise InputError(f"The area of interest {layer} has no polygon with a place in the survey's CRS.")
    return area


def _rectangle(extent: str, crs: str, warn: Callable[[str], None]) -> shapely.Geometry:
    form = "Write it as XMIN,XMAX,YMIN,YMAX in the survey's CRS, or add its own, as in 4.3,4.4,52,52.1 [EPSG:4326]."
    match = _EXTENT.fullmatch(extent)
    try:
        x0, x1, y0, y1 = map(float, match[1].split(",") if match else ())
    except ValueError:
        raise InputError(f"The extent {extent!r} is not four numbers. {form}") from None
    if not (x0 < x1 and y0 < y1 and np.isfinite([x0, x1, y0, y1]).all()):
        raise InputError(f"The extent {extent!r} encloses nothing. {form}")
    box = shapely.box(x0, y0, x1, y1)
    if not (match and match[2]):
        return box
    try:
        moved = reprojected(np.array([box.segmentize(box.length / 4 / _STEPS_PER_SIDE)]), match[2], crs, warn)[0]
    except CRSError:
        raise InputError(f"The CRS of the extent {extent!r} is unknown. {form}") from None
    outline, _ = valid_outline(moved)
    if outline is None:
        raise InputError(f"The extent {extent!r} has no place in the survey's CRS. {form}")
    return outline
