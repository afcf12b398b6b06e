"""Separates buildings that a surface model joins across a narrow gap."""

from __future__ import annotations

import math

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...geometry.arrays import Array

_HALF_WIDTHS_M = (0.5, 0.75, 1.0, 1.5, 2.0, 2.5)
_NECK = 0.7  # of the width of the narrower side
_SAG_M = 1.0  # under the lower of the roofs beside it
_BESIDE_M = 2.0
_STEP_M = 10.0


def parted(mask: Array, heights: Array, cell_m: float) -> list[Array]:
    """A connected mask, cut at each neck that sags below both its sides, or whose sides differ by several storeys.

    `heights` are above the ground. A garage between two houses does not sag, so it joins them.
    """
    depth = ndimage.distance_transform_edt(mask) * cell_m
    for half_width in _HALF_WIDTHS_M:
        cores, count = ndimage.label(depth > half_width)
        is_side = np.bincount(cores[depth * _NECK > half_width], minlength=count + 1) > 0
        if is_side.sum() < 2:
            continue
        cores = np.where(is_side[cores], np.cumsum(is_side)[cores], 0)
        nearest = ndimage.distance_transform_edt(cores == 0, return_distances=False, return_indices=True)
        sides = cores[tuple(nearest)]
        groups = _groups(np.where(mask, sides, 0), heights, cell_m)
        if groups.max() > 0:
            parts = (mask & (groups[sides - 1] == group) for group in range(groups.max() + 1))
            return [piece for part in parts for piece in parted(part, heights, cell_m)]
    return [mask]


def _groups(sides: Array, heights: Array, cell_m: float) -> Array:
    """For each side, the building that it belongs to. `sides` counts from 1."""
    count, reach = int(sides.max()), math.ceil(_BESIDE_M / cell_m)
    levels = ndimage.median(heights, sides, np.arange(count + 1))
    links = []
    for side, bounds in enumerate(ndimage.find_objects(sides), 1):
        around = tuple(slice(max(bound.start - reach, 0), bound.stop + reach) for bound in bounds)
        near, z = sides[around], heights[around]
        rim = ndimage.binary_dilation(near == side)
        for other in np.unique(near[rim & (near > side)]):
            contact = rim & (near == other)
            beside = ndimage.binary_dilation(contact, iterations=reach)
            lower = min(np.percentile(z[beside & (near == label)], 75) for label in (side, other))
            if np.median(z[contact]) > lower - _SAG_M and abs(levels[side] - levels[other]) < _STEP_M:
                links.append((side - 1, other - 1))
    rows, columns = np.array(links, int).reshape(-1, 2).T
    return connected_components(coo_array((np.ones(len(links)), (rows, columns)), (count, count)))[1]
