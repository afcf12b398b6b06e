"""The first step: in each cell, the ground is the flat layer under the lowest change in the faces' directions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from ...geometry.arrays import Array
from ...spec.city.city_mesh import GroundOptions
from .facets import Facets
from .grid import Grid

BIN_DEG = 6
_BINS = 180 // BIN_DEG
_CELL_EDGES, _CELL_M = 12, (3.0, 10.0)  # a cell then holds some hundreds of faces
_LAYER_EDGES, _LAYER_M = 2, (0.5, 2.0)
_MIN_LAYER = 0.02  # of a cell's area; a histogram of less is noise
_FLAT_MEAN_DEG = 50.0  # the ground layer also holds the foot of the wall


@dataclass(frozen=True)
class Slicing:
    cell_m: float
    layer_m: float


def slicing_for(facets: Facets, options: GroundOptions) -> Slicing:
    """A layer is thick enough for two faces of a wall, and for the ground's own rise across a cell."""
    cell_m = options.cell_size or float(np.clip(_CELL_EDGES * facets.edge_m, *_CELL_M))
    slopes = facets.slopes[facets.owners]
    gentle = slopes < options.steepest_ground
    usual = 0.0
    if facets.areas[gentle].any():
        # The lower quartile, since many of the gentle faces are roofs.
        usual = np.quantile(slopes[gentle], 0.25, weights=facets.areas[gentle], method="inverted_cdf")
    rise_m = cell_m * np.tan(np.radians(usual))
    return Slicing(cell_m, options.slice_height or float(np.clip(max(_LAYER_EDGES * facets.edge_m, rise_m), *_LAYER_M)))


def screened(facets: Facets, slicing: Slicing, options: GroundOptions) -> Array:
    """A mask of the samples in a ground layer or under one."""
    cells, layer_of = _layers(facets, slicing)
    angles, count = facets.angles[facets.owners], len(cells)
    bins = np.minimum(angles // BIN_DEG, _BINS - 1).astype(np.int64)
    histograms = np.bincount(layer_of * _BINS + bins, facets.areas, count * _BINS).reshape(count, _BINS)
    areas = histograms.sum(axis=1)
    means, deviations = (
        np.bincount(layer_of, facets.areas * values, count) / np.maximum(areas, 1e-300)
        for values in (angles, facets.roughness[facets.owners])
    )

    filled = np.flatnonzero(areas > _MIN_LAYER * slicing.cell_m**2)
    stacked = cells[filled[:-1]] == cells[filled[1:]]
    lower, upper = filled[:-1][stacked], filled[1:][stacked]
    changed = is_change(histograms[lower] / areas[lower, None], histograms[upper] / areas[upper, None], options)
    flat = (means[lower] < np.minimum(means[upper], _FLAT_MEAN_DEG)) & (deviations[lower] < facets.roughest_deg)
    candidates = lower[changed & flat]
    voting, first = np.unique(cells[candidates], return_index=True)
    ground_layer = np.full(cells.max() + 1, -1)
    ground_layer[voting] = candidates[first]
    return layer_of <= ground_layer[cells[layer_of]]


def is_change(lower: Array, upper: Array, options: GroundOptions) -> Array:
    """For rows of histograms that each sum to 1."""
    in_shape = jensen_shannon(lower, upper) > options.js_threshold
    in_place = earth_movers_deg(lower, upper) > options.emd_threshold
    return {"js-emd": in_shape & in_place, "js": in_shape, "emd": in_place}[options.change_measure]


def jensen_shannon(one: Array, other: Array) -> Array:
    """The divergence in nats: from 0 to ln 2."""
    middle = (one + other) / 2
    return (rel_entr(one, middle) + rel_entr(other, middle)).sum(axis=-1) / 2


def earth_movers_deg(one: Array, other: Array) -> Array:
    """Along one axis, the cheapest transport is the area between the cumulative sums."""
    return BIN_DEG * np.abs(np.cumsum(one - other, axis=-1)).sum(axis=-1)


def _layers(facets: Facets, slicing: Slicing) -> tuple[Array, Array]:
    """The cell of each layer that holds anything, by cell and then upwards; and the layer of each sample."""
    grid, heights = Grid.over(facets.points, slicing.cell_m), facets.points[:, 2]
    cells = grid.cells(facets.points)
    levels = ((heights - grid.lowest(facets.points, heights).ravel()[cells]) / slicing.layer_m).astype(np.int64)
    keys, layer_of = np.unique(cells << 32 | levels, return_inverse=True)
    return keys >> 32, layer_of
