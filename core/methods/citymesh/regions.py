"""The ground plan that each building is cut along: its outline, and its share of the room around it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Array

_CONTEXT_M = 3.0  # beyond the cut, to find the ground in
_MITRE = 2.0
_STATION_M = 0.25
_STRAIGHT_M = 0.03
_SAME_BUILDING = 0.5  # outlines that overlap by this share of the smaller one do not compete


@dataclass(frozen=True, eq=False)
class Plot:
    outline: shapely.Geometry
    region: shapely.Geometry  # what is cut out
    neighbours: shapely.Geometry  # the outlines that come near, as one; may be empty

    @staticmethod
    def reach_m(eaves_m: float) -> float:
        """How far from an outline the mesh can matter."""
        return _MITRE * eaves_m + _CONTEXT_M

    @property
    def context(self) -> Array:
        """West, south, east and north of the part of the mesh that the work needs."""
        return np.array(self.region.bounds) + _CONTEXT_M * np.array([-1, -1, 1, 1])

    def moved(self, offset: Array) -> Plot:
        shapes = (self.outline, self.region, self.neighbours)
        return Plot(*(shapely.transform(shape, lambda xy: xy + offset[:2]) for shape in shapes))


def plot_for(outline: shapely.Geometry, others: shapely.STRtree, eaves_m: float) -> Plot:
    """The outline grows by `eaves_m`, but no further than halfway to the next. `others` may hold it too."""
    near = others.geometries[np.sort(others.query(outline, "dwithin", 2 * eaves_m + 1))]
    shared = shapely.area(shapely.intersection(near, outline))
    neighbours = shapely.union_all(near[shared < _SAME_BUILDING * np.minimum(shapely.area(near), outline.area)])
    return Plot(outline, _region(outline, neighbours, eaves_m), neighbours)


def _region(outline: shapely.Geometry, neighbours: shapely.Geometry, eaves_m: float) -> shapely.Geometry:
    if not eaves_m:
        return outline
    grown = outline.buffer(eaves_m, join_style="mitre", mitre_limit=_MITRE)
    if not neighbours.is_empty:
        grown = (grown & _nearer_side(outline, neighbours, grown)).buffer(0).simplify(_STRAIGHT_M)
    return grown.union(outline).simplify(1e-6)


def _nearer_side(own: shapely.Geometry, others: shapely.Geometry, extent: shapely.Geometry) -> shapely.Geometry:
    """Where `own` is the nearer. Both are shrunk first, so that a party wall has a gap whose middle is straight."""
    middle = shapely.get_coordinates(own.centroid)[0].round()
    stations = []
    for shape in (own, others - own):
        core = shape.buffer(-_STATION_M, join_style="mitre") & extent.envelope.buffer(10)
        stations.append(np.unique((shapely.get_coordinates(core.segmentize(_STATION_M)) - middle).round(3), axis=0))
    if not all(map(len, stations)):
        return extent
    frame = shapely.transform(extent, lambda xy: xy - middle)
    points = shapely.multipoints(np.vstack(stations))
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=frame, ordered=True))
    return shapely.transform(shapely.union_all(shapely.make_valid(cells[: len(stations[0])])), lambda xy: xy + middle)
