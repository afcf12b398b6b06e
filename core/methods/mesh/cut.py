"""Labels voxels solid or empty by a minimum cut."""

from __future__ import annotations

import maxflow
import numpy as np

from ...geometry.arrays import Array

CERTAIN = 1e4


def solid_voxels(gain: Array, price: Array, ignored: Array) -> Array:
    """The set of voxels whose summed `gain`, less the price of its surface, is highest.

    A face between two voxels costs the mean of their `price`, which is 1 at most, and nothing if one is `ignored`.
    A gain of over 6 either way settles a voxel whatever its neighbours are, so only the others enter the graph.
    """
    solid, open_ = (gain > 0) & ~ignored, (np.abs(gain) <= 6) & ~ignored
    for axis in range(3):
        np.moveaxis(open_, axis, 0)[[0, -1]] = False
    voxels = np.flatnonzero(open_)
    if not len(voxels):
        return solid
    nodes = np.full(gain.size, -1, np.int32)
    nodes[voxels] = np.arange(len(voxels))
    graph = maxflow.GraphFloat(len(voxels), 3 * len(voxels))
    ids, pull = graph.add_nodes(len(voxels)), gain.take(voxels).astype(np.float64)
    for stride in np.array(solid.strides):
        for step in (stride, -stride):
            others = voxels + step
            prices = (price.take(voxels) + price.take(others)) / 2 * ~ignored.take(others)
            linked = nodes[others] >= 0
            pull += np.where(linked, 0, np.where(solid.take(others), prices, -prices))
            if step > 0:
                graph.add_edges(ids[linked], nodes[others[linked]], prices[linked], prices[linked])
    graph.add_grid_tedges(ids, np.maximum(-pull, 0), np.maximum(pull, 0))
    graph.maxflow()
    solid.put(voxels, graph.get_grid_segments(ids))
    return solid
