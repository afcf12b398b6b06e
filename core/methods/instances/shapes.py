"""Outlines, from rasters and from points, made fit to be footprints."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from rasterio import Affine, features

from ...geometry.arrays import Array
from ...geometry.polygons import polygons_of, without_holes

CELL_M = 0.2
_MAX_CELLS = 60_000
_RECTANGULAR = 0.87  # the IoU with its best rectangle from which an outline becomes that rectangle
_TURNS_DEG = np.arange(-10, 11)
_SMOOTHING_M = 0.7
_CORNER_M = 0.4


def grid_around(bounds: Sequence[float], margin_m: float) -> tuple[Array, Array, float]:
    """The centres (rows, columns, 2) of cells around `bounds`, the first cell's corner, and their size."""
    low, high = np.array(bounds[:2]) - margin_m, np.array(bounds[2:]) + margin_m
    cell_m = max(CELL_M, float(np.sqrt(np.prod(high - low) / _MAX_CELLS)))
    return np.dstack(np.meshgrid(*(np.arange(a + cell_m / 2, b, cell_m) for a, b in zip(low, high)))), low, cell_m


def traced(mask: Array, corner: Array, step: Array | float) -> shapely.Geometry:
    """Along the edges of a raster's true cells. Its first cell starts at `corner`."""
    across, down = np.broadcast_to(step, 2)
    placed = Affine(across, 0, corner[0], 0, down, corner[1])
    parts = features.shapes(mask.astype(np.uint8), mask, transform=placed)
    return shapely.MultiPolygon([shapely.geometry.shape(part) for part, _ in parts])


def footprints_in(outline: shapely.Geometry, least_area_m2: float) -> list[shapely.Polygon]:
    """Its parts that are large enough, without spurs, slits and small holes."""
    for distance in (-_SMOOTHING_M, 2 * _SMOOTHING_M, -_SMOOTHING_M):
        outline = outline.simplify(_CORNER_M / 2).buffer(distance, join_style="mitre", mitre_limit=2)
    return [_plain(part, least_area_m2) for part in polygons_of(outline) if part.area >= least_area_m2]


def as_footprint(outline: shapely.Geometry, least_area_m2: float) -> shapely.Polygon:
    """The largest of `footprints_in`, or an empty polygon."""
    return max(footprints_in(outline, least_area_m2), key=lambda part: part.area, default=shapely.Polygon())


def _plain(polygon: shapely.Polygon, least_area_m2: float) -> shapely.Polygon:
    polygon = without_holes(polygon, least_area_m2)
    first, second = shapely.get_coordinates(shapely.oriented_envelope(polygon))[:2]
    rim = shapely.get_coordinates(
        shapely.line_interpolate_point(polygon.exterior, np.linspace(0, 1, 400), normalized=True)
    )
    # A porch or a branch can rotate the smallest enclosing rectangle, so nearby angles are tried too.
    rectangles = [_rectangle(rim, np.arctan2(*(second - first)[::-1]) + turn) for turn in np.radians(_TURNS_DEG)]
    ious = shapely.area(shapely.intersection(rectangles, polygon)) / shapely.area(shapely.union(rectangles, polygon))
    is_rectangle = ious.max() >= _RECTANGULAR and not polygon.interiors
    return rectangles[ious.argmax()] if is_rectangle else polygon.simplify(_CORNER_M)


def _rectangle(rim: Array, angle: float) -> shapely.Polygon:
    """A rectangle at `angle` around the points `rim`, with each side moved in to the median of its nearest points."""
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    sides = np.tile((rim - rim[0]) @ axes.T, 2)
    extremes = np.concatenate([sides[:, :2].min(axis=0), sides[:, 2:].max(axis=0)])
    nearest = np.abs(sides - extremes).argmin(axis=1)
    box = [np.median(sides[nearest == side, side]) if side in nearest else extremes[side] for side in range(4)]
    return shapely.transform(shapely.box(*box), lambda xy: xy @ axes + rim[0])
