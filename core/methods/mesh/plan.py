"""Moves the footprint to where the photos put the building: first as a whole, then edge by edge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array
from ...geometry.terrain.ground import Ground
from .grid import Raster
from .samples import Samples

_LARGEST_SHIFT_M = 3.0
_SHIFT_CELL_M = 0.2
_SHIFT_PRICE = 0.05  # per metre, as a share of the outline that walls have to confirm
_MIN_GAIN = 0.1
_REACH_M = 0.85  # how far from its edge a wall is looked for
_SQUARE_ON = float(np.cos(np.radians(25)))
_MIN_WALL_M2 = 0.4
_BLANK_WEIGHT = 0.1
_TOUCHING_M = 0.25
_AGREEING_M, _STRIP_M, _FASCIA_M = 0.15, 0.5, 0.7


@dataclass(frozen=True, eq=False)
class Plan:
    walls: shapely.Geometry
    others: shapely.Geometry  # the neighbours' footprints, which end at the walls


def fit_plan(
    samples: Samples, outline: shapely.Geometry, neighbours: Sequence[shapely.Geometry], ground: Ground
) -> Plan:
    outline = shapely.orient_polygons(shapely.remove_repeated_points(outline.simplify(0.02), 1e-3))
    heights = samples.points[:, 2] - ground.at(samples.points)
    shift = _best_shift(samples, heights, outline)
    moved = shapely.transform(outline, lambda xy: xy + shift)
    fitted = _offset_edges(moved, _wall_offsets(samples, heights, moved))

    # A neighbour that shares a wall is off by as much, and goes on up to that wall.
    joined = [
        shapely.transform(neighbour, lambda xy: xy + shift)
        for neighbour in neighbours
        if neighbour.distance(outline) < _TOUCHING_M
    ]
    others = shapely.union_all(
        [*neighbours, *joined, *(neighbour.buffer(_TOUCHING_M) & moved.buffer(_TOUCHING_M) for neighbour in joined)]
    )
    return Plan(fitted, others.difference(fitted))


def edges_of(outline: shapely.Geometry) -> tuple[Array, Array]:
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
    return np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])


def outward(starts: Array, ends: Array) -> Array:
    """The unit normals of edges that have the building on their left."""
    along = ends - starts
    return along[..., ::-1] * [1, -1] / np.linalg.norm(along, axis=-1, keepdims=True)


def _best_shift(samples: Samples, heights: Array, outline: shapely.Geometry) -> Array:
    """The one that puts most of the outline on walls that face its way, and least of its area on bare ground."""
    cell_m = max(_SHIFT_CELL_M, samples.spacing_m)
    corner = np.array(outline.bounds[:2]) - _LARGEST_SHIFT_M - 1
    shape = np.ceil((outline.bounds[2:] - corner + _LARGEST_SHIFT_M + 1) / cell_m).astype(int)

    def cells_of(xy: Array) -> Array:
        return np.clip(((xy[:, :2] - corner) / cell_m).astype(int), 0, shape - 1) @ [shape[1], 1]

    def area_of(chosen: Array) -> Array:
        return np.bincount(cells[chosen], minlength=shape.prod()).reshape(shape) * samples.spacing_m**2

    cells, built = cells_of(samples.points), (heights > 1) & ~samples.leafy
    reach = int(_LARGEST_SHIFT_M / cell_m)
    steps = np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach
    moves, lengths = steps @ [shape[1], 1], np.linalg.norm(steps, axis=1) * cell_m

    covered = ndimage.binary_closing(area_of(heights > 1) > 0)
    bare = ndimage.binary_closing(area_of(np.abs(heights) < 0.5) > 0) & ~covered
    centres = corner + (np.indices(tuple(shape)).reshape(2, -1).T + 0.5) * cell_m
    inside = np.flatnonzero(shapely.contains_xy(outline, centres))
    inside = inside[:: 1 + len(inside) // 1000]
    scores = -_SHIFT_PRICE * lengths - bare.ravel()[inside[:, None] + moves].sum(axis=0) / max(len(inside), 1)

    starts, ends = edges_of(outline.segmentize(2 * cell_m))
    shares = np.linalg.norm(ends - starts, axis=1) / outline.length
    sectors = np.rint(np.arctan2(*outward(starts, ends).T[::-1]) / (np.pi / 8))
    for sector in np.unique(sectors):
        facing = samples.normals[:, :2] @ [np.cos(sector * np.pi / 8), np.sin(sector * np.pi / 8)] > _SQUARE_ON
        wall_height_m = ndimage.uniform_filter(area_of(built & facing), 3) * 3 / cell_m
        here = cells_of((starts + ends)[sectors == sector] / 2)
        scores += shares[sectors == sector] @ np.minimum(wall_height_m / 1.5, 1).ravel()[here[:, None] + moves]
    best = scores.argmax()
    return steps[best] * cell_m * (scores[best] > scores[lengths < _REACH_M / 2].max() + _MIN_GAIN)


def _wall_offsets(samples: Samples, heights: Array, outline: shapely.Geometry) -> Array:
    """For each edge, how far outwards its wall stands."""
    starts, ends = edges_of(outline)
    on_walls = (heights > 0.4) & (np.abs(samples.normals[:, 2]) < 0.5)
    on_walls &= samples.smooth & ~samples.leafy & ~samples.skirts
    # The edge of the eaves stands upright too, and must not pass for a wall that a hedge hides.
    raster = Raster.around(outline.buffer(_REACH_M), samples.spacing_m)
    cells = raster.cells(samples.points)
    at_top = samples.points[:, 2] > raster.highest(samples.points[~samples.green], 2)[cells] - _FASCIA_M
    on_walls &= ~(at_top & (raster.distances(outline)[cells] > _AGREEING_M))
    walls = samples.points[on_walls, :2], samples.normals[on_walls, :2]
    areas = np.where(samples.blank[on_walls], _BLANK_WEIGHT, 1) * samples.spacing_m**2
    measured, support = np.array(
        [_measure_edge(*walls, areas, samples.spacing_m, *edge) for edge in zip(starts, ends)]
    ).T
    expected = _expected(outward(starts, ends), measured, support)
    # It takes more than a strip or a patch to move an edge against the others.
    strips = _STRIP_M * np.linalg.norm(ends - starts, axis=1)
    needed = _MIN_WALL_M2 + np.where(np.abs(measured - expected) > _AGREEING_M, strips, 0)
    return np.where(support > needed, measured, expected)


def _measure_edge(
    xy: Array, normals: Array, areas: Array, spacing_m: float, start: Array, end: Array
) -> tuple[float, float]:
    """The wall's offset outwards, and the area that supports it."""
    normal, length = outward(start, end), float(np.linalg.norm(end - start))
    across, along = (xy - start) @ normal, (xy - start) @ (end - start) / length
    # A taller neighbour's wall faces inwards, and marks the boundary just as well.
    on_wall = (along > 0) & (along < length) & (np.abs(across) < _REACH_M) & (np.abs(normals @ normal) > _SQUARE_ON)
    step = spacing_m / 8
    area, bins = np.histogram(across[on_wall], np.arange(-_REACH_M, _REACH_M + step, step), weights=areas[on_wall])
    peak = int(ndimage.gaussian_filter1d(area, 3, mode="constant").argmax())
    support = area[max(peak - 6, 0) : peak + 7].sum()
    # What is smeared out is no wall, but a skirt that near-vertical photos hang from the eaves.
    return bins[peak] + step / 2, support if support >= 0.4 * area.sum() else 0.0


def _expected(normals: Array, offsets: Array, support: Array) -> Array:
    """Offsets for unseen walls: a footprint is mostly off by one shift, which the seen walls measure."""
    weights = np.where(support > _MIN_WALL_M2, np.minimum(support, 5), 0)
    design = np.column_stack([normals, np.ones(len(normals))])
    damping = np.diag([0.1, 0.1, 2.0])  # a shift is likelier than a footprint that is too wide all round
    misfit = np.zeros(len(normals))
    for _ in range(4):
        robust = weights / (1 + (misfit / 0.1) ** 2)
        model = np.linalg.solve(design.T * robust @ design + damping, design.T @ (robust * offsets))
        misfit = design @ model - offsets
    return design @ model


def _offset_edges(outline: shapely.Geometry, offsets: Array) -> shapely.Geometry:
    """Each corner goes where its two moved edges meet, or halfway if they are nearly in line."""
    polygons, first = [], 0
    for part in shapely.get_parts(outline):
        rings = []
        for ring in map(shapely.get_coordinates, shapely.get_rings(part)):
            ring_offsets, normals = offsets[first : first + len(ring) - 1], outward(ring[:-1], ring[1:])
            first += len(ring_offsets)
            sides = np.stack([np.roll(normals, 1, axis=0), normals], axis=1)
            moves = (
                np.linalg.pinv(sides, rcond=0.25) @ np.column_stack([np.roll(ring_offsets, 1), ring_offsets])[..., None]
            )
            rings.append(ring[:-1] + moves[..., 0])
        polygons.append(shapely.Polygon(rings[0], rings[1:]))
    moved = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
    return moved if moved.area > 0.3 * outline.area else outline
