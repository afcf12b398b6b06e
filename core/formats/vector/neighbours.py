"""The footprints that stand around a building."""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Array
from .outline import valid_outline

REACH_M = 8.0
_SAME_SHARE = 0.5  # of the smaller one: a duplicate, a part of the building, or a garage beneath the whole block
_DECIMALS = 3


class Neighbourhood:
    """Goes by shape alone, since a copy of part of a layer may number its features differently."""

    def __init__(self, shapes: Array) -> None:
        """`shapes` are as a layer has them: those that give no outline are ignored."""
        outlines = shapes.copy()
        sound = np.isin(shapely.get_type_id(shapes), (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON))
        for row in np.flatnonzero(~(sound & shapely.is_valid(shapes))):
            outlines[row] = valid_outline(shapes[row])[0]
        self._tree = shapely.STRtree(outlines)

    def around(self, outline: shapely.Geometry) -> list[str]:
        """The other footprints within reach, cut off beyond it. As WKT, in a form and order that no layer changes."""
        near = self._tree.geometries[self._tree.query(outline, "dwithin", REACH_M)]
        shared = shapely.area(shapely.intersection(near, outline))
        others = near[shared <= _SAME_SHARE * np.minimum(shapely.area(near), outline.area)]
        if not len(others):
            return []
        reach = outline.buffer(REACH_M, join_style="mitre", mitre_limit=1.5)
        clipped = shapely.intersection(others, reach, grid_size=10.0**-_DECIMALS)
        for row in np.flatnonzero(shapely.get_type_id(clipped) == shapely.GeometryType.GEOMETRYCOLLECTION):
            clipped[row] = valid_outline(clipped[row])[0]
        kept = shapely.normalize(clipped[shapely.area(clipped) > 0])
        return sorted(set(shapely.to_wkt(kept, rounding_precision=_DECIMALS)))
