"""From the traced edge of a mask to a polygon with straight walls and few corners."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity

from ...geometry.arrays import Array
from ...geometry.polygons import iou, polygons_of
from ...geometry.terrain.patch import Patch
from ...spec.area.outlining import OutlineOptions
from .edges import Edges
from .sources import Orthophoto
from .walls import Wall, fitted_angle, main_directions, off_square, walls_of

_MAX_SAMPLES = 2500
_LARGEST_PATCH_PX = 2500
_FINEST_PIXEL_M = 0.05
_CLEARER = 1.15  # how much more contrast the image must show for a wall to stay out of square
_CORNER_REACH = 5.0  # in tolerances, from where two walls part in the mask to where their lines meet
_MIN_IOU = 0.75
_SHED_M2 = 12.0
_SHED_IOU = 0.75


def cornered(
    traced: shapely.Geometry, photo: Orthophoto | None, blur_m: float, options: OutlineOptions
) -> shapely.Geometry:
    """The traced shape with straight walls. `blur_m` is the size of the finest detail in its mask.

    With a photo, the walls are moved onto its edges.
    """
    return shapely.union_all([_cornered(part, photo, blur_m, options) for part in polygons_of(traced)])


def _cornered(
    traced: shapely.Polygon, photo: Orthophoto | None, blur_m: float, options: OutlineOptions
) -> shapely.Geometry:
    tolerance_m = min(max(options.corner_tolerance, photo.pixel_m if photo else 0, blur_m), math.sqrt(traced.area) / 10)
    origin = np.array(traced.bounds[:2])
    rings = [_samples(ring, origin, tolerance_m) for ring in (traced.exterior, *traced.interiors)]
    max_turn = math.radians(options.right_angle_tolerance)
    mains = main_directions(walls_of(rings[0], tolerance_m)) if max_turn else []
    outer, *inner = (walls_of(ring, tolerance_m, mains, max_turn) for ring in rings)
    if photo:
        edges = _edges_around(traced, photo, tolerance_m)
        outer, *inner = (_on_edges(walls, edges, tolerance_m, max_turn) for walls in (outer, *inner))
    filled = []
    for walls in (outer, *inner):
        corners = _corners(_merged(walls, tolerance_m), tolerance_m)
        polygon = shapely.Polygon(corners + origin if len(corners) >= 3 else None)
        filled.append(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    parts = polygons_of(filled[0].difference(shapely.union_all(filled[1:])))
    # Walls that cross leave small loops.
    outline = shapely.MultiPolygon([part for part in parts if part.area > min(1.0, traced.area / 10)])
    if max_turn and traced.area < _SHED_M2:
        # On walls this short, a twig or a shadow outweighs what the mask says of their direction.
        rectangle = shapely.oriented_envelope(traced)
        rectangle = affinity.scale(rectangle, *[math.sqrt(traced.area / rectangle.area)] * 2, origin=traced.centroid)
        if any(wall.main is None for wall in outer) and iou(rectangle, traced) >= _SHED_IOU:
            return rectangle
    return outline.simplify(tolerance_m / 20) if iou(outline, traced) >= _MIN_IOU else traced.simplify(tolerance_m)


def _edges_around(traced: shapely.Polygon, photo: Orthophoto, tolerance_m: float) -> Edges:
    west, south, east, north = traced.bounds
    pixel_m = max(photo.pixel_m, _FINEST_PIXEL_M, max(east - west, north - south) / _LARGEST_PATCH_PX)
    patch = Patch.around(traced, 3 * tolerance_m + 3 * pixel_m, pixel_m)
    return Edges(patch, *photo.picture(patch), np.array([west, south]))


def _samples(ring: shapely.LinearRing, origin: Array, tolerance_m: float) -> Array:
    """Evenly spaced points around the ring. They start and end farthest from its centroid, which is at a corner."""
    points = shapely.get_coordinates(ring) - origin
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    start = along[np.linalg.norm(points - (shapely.get_coordinates(ring.centroid) - origin), axis=1).argmax()]
    count = int(np.clip(2 * along[-1] / tolerance_m, 16, _MAX_SAMPLES))
    places = (start + np.linspace(0, along[-1], count)) % along[-1]
    return np.column_stack([np.interp(places, along, axis) for axis in points.T])


def _on_edges(walls: list[Wall], edges: Edges, reach_m: float, max_turn: float) -> list[Wall]:
    """Move each wall onto an edge in the photo.

    Walls of one main direction turn together. One that nearly has that direction takes it, unless its own edge is
    clearly stronger.
    """
    placed, mains = list(walls), {}
    for main in sorted({wall.main for wall in walls if wall.main is not None}):
        rows = [row for row, wall in enumerate(walls) if wall.main == main]
        for row, wall in zip(rows, edges.turned([walls[row] for row in rows], reach_m)[0]):
            placed[row], mains[main] = wall, wall.angle
    for row, wall in enumerate(walls):
        if wall.main is not None:
            continue
        (placed[row],), contrast = edges.turned([wall], reach_m)
        for main, angle in mains.items():
            turn = float(off_square(wall.angle, angle))
            if abs(turn) <= max_turn and abs(turn) * wall.length_m / 2 <= 2 * reach_m:
                square, square_contrast = edges.shifted(replace(wall, angle=wall.angle - turn, main=main), reach_m)
                if contrast <= _CLEARER * square_contrast:
                    placed[row] = square
                    break
    return placed


def _merged(walls: list[Wall], tolerance_m: float) -> list[Wall]:
    """Neighbours on one line become one wall."""
    walls = list(walls)
    for row in range(len(walls) - 1, -1, -1):
        before, wall = walls[row - 1], walls[row]
        gaps = (
            (wall.foot(wall.samples[-1]) - before.middle) @ before.across,
            (before.foot(before.samples[0]) - wall.middle) @ wall.across,
        )
        parallel = abs(before.along @ wall.across) < 0.2
        onward = (before.samples[-1] - before.samples[0]) @ (wall.samples[-1] - wall.samples[0]) > 0
        if len(walls) > 3 and parallel and onward and np.abs(gaps).max() < tolerance_m:
            samples = np.vstack([before.samples, wall.samples])
            longer = max(before, wall, key=lambda edge: (edge.main is not None, edge.length_m))
            middle = np.average([before.middle, wall.middle], 0, [len(before.samples), len(wall.samples)])
            angle = fitted_angle(samples) if longer.main is None else longer.angle
            walls[row - 1] = Wall(samples, middle, angle, longer.main)
            del walls[row]
    return walls


def _corners(walls: list[Wall], tolerance_m: float) -> Array:
    """Where each wall meets the next. Two that would meet far from the mask are joined by a step."""
    corners = []
    for before, wall in zip([walls[-1], *walls], walls):
        parting, sine = wall.samples[0], before.along @ wall.across
        if abs(sine) > 1e-6:
            meeting = before.middle + before.along * ((wall.middle - before.middle) @ wall.across / sine)
            if np.linalg.norm(meeting - parting) < _CORNER_REACH * tolerance_m:
                corners.append(meeting)
                continue
        corners += [before.foot(parting), wall.foot(parting)]
    return np.array(corners)
