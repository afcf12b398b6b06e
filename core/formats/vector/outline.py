"""The outline from above of whatever geometry a feature has."""

from __future__ import annotations

import numpy as np
import shapely

_OPEN_SHARE = 1e-3  # of its length: a line that was drawn back to its start, without snapping
_SLIVER_SHARE = 1e-4  # of the outline's size: the gaps between faces whose corners were rounded


def valid_outline(shape: shapely.Geometry | None) -> tuple[shapely.Geometry | None, str]:
    """A valid polygon or multipolygon, or why there is none.

    It is what the surfaces cover. Failing that, it is what the lines, or walls without floor or roof, enclose.
    """
    if shape is None:
        return None, "Its feature has no geometry that can be read. Draw its outline."
    if shape.is_empty:
        return None, "Its feature has no geometry. Draw its outline."
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None, "Its outline has no place in the survey's CRS. Check the CRS of its layer."
    parts = simple_parts(shape)
    polygons = [part for part in parts if isinstance(part, shapely.Polygon)]
    lines = [part for part in parts if isinstance(part, shapely.LineString)]
    if not polygons and not lines:
        return None, f"Its geometry is a {shape.geom_type}, not a polygon. Give the building's outline."
    try:
        with np.errstate(all="ignore"):
            outline = _covered(polygons) or _enclosed([*lines, *shapely.get_rings(polygons or None)])
    except shapely.errors.GEOSException:
        return None, "Its outline cannot be repaired. Draw it again."
    if outline:
        return outline, ""
    if polygons:
        return None, "Its outline encloses no area. Draw it again."
    return None, f"Its geometry is a {shape.geom_type} that encloses nothing. Close it, or give the building's outline."


def simple_parts(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """Its points, lines and polygons, however deep they lie in collections."""
    if not hasattr(shape, "geoms"):
        return [] if shape.is_empty else [shape]
    return [simple for part in shape.geoms for simple in simple_parts(part)]


def _covered(polygons: list[shapely.Polygon]) -> shapely.Geometry | None:
    if len(polygons) == 1 and polygons[0].is_valid:
        return polygons[0]
    outline = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
    # Walls lean a little once they are reprojected.
    if not any(part.area > (_SLIVER_SHARE * part.length) ** 2 for part in shapely.get_parts(outline)):
        return None
    is_mesh = len(polygons) > 1 and not shapely.MultiPolygon(polygons).is_valid
    return _without_slits(outline) if is_mesh and _count_rings(outline) > 1 else outline


def _without_slits(outline: shapely.Geometry) -> shapely.Geometry:
    width = _SLIVER_SHARE * np.sqrt(outline.area)
    closed = outline.buffer(width, join_style="mitre").buffer(-width, join_style="mitre")
    return closed if 0 < _count_rings(closed) < _count_rings(outline) else outline


def _count_rings(outline: shapely.Geometry) -> int:
    return len(shapely.get_rings(shapely.get_parts(outline)))


def _enclosed(lines: list[shapely.LineString]) -> shapely.Geometry | None:
    """A ring inside another is a courtyard."""
    return shapely.build_area(shapely.union_all([_closed(line) for line in lines])) or None


def _closed(line: shapely.LineString) -> shapely.LineString:
    points = shapely.get_coordinates(line)
    if len(points) > 3 and np.linalg.norm(points[-1] - points[0]) < _OPEN_SHARE * line.length:
        points[-1] = points[0]
    return shapely.LineString(points)
