"""A lattice of safe positions, joined by safe legs. Viewpoints are taken from it, and detours run over it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...geometry.arrays import Array, Points
from ...spec.errors import InputError
from .segments import Relief

_MAX_NODES = 600_000
_SOURCES_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Roadmap:
    """Every node can be reached from `home`, the lowest one over the take-off."""

    safe: Relief
    nodes: Points
    staggered: Array  # true for every other node, as on a chessboard
    legs: csr_array
    home: int

    def distances(self, stops: Array, longest_detour_m: float) -> Array:
        """The flying distance between every two stops. One that needs a longer detour than the limit is estimated."""
        points = self.nodes[stops]
        lengths = np.linalg.norm(points[:, None] - points, axis=2)
        for start in range(0, len(stops), _SOURCES_AT_ONCE):
            around = dijkstra(self.legs, indices=stops[start : start + _SOURCES_AT_ONCE], limit=longest_detour_m)
            for row, detours in enumerate(around[:, stops], start):
                blocked = ~self.safe.is_under(points[row], points)
                lengths[row, blocked] = np.minimum(detours, lengths[row] + longest_detour_m)[blocked]
        return np.maximum(lengths, lengths.T)

    def way(self, start: int, end: int) -> list[int]:
        """The nodes after `start`, up to `end`, with as few turns as the obstacles allow."""
        if self.safe.is_under(self.nodes[start], self.nodes[end])[0]:
            return [end]
        towards_end = dijkstra(self.legs, indices=end, return_predecessors=True)[1]
        path = [start]
        while path[-1] != end:
            path.append(int(towards_end[path[-1]]))
        turns = []
        while len(path) > 1:
            in_reach = np.flatnonzero(self.safe.is_under(self.nodes[path[0]], self.nodes[path[1:]]))
            path = path[1 + in_reach.max(initial=0) :]
            turns.append(path[0])
        return turns


def build_roadmap(safe: Relief, take_off: Array, levels: Array, spacing_m: float, border_m: float) -> Roadmap:
    """One column of nodes stands on the take-off. Nodes stay `border_m` inside the grid, so no obstacle is missed."""
    low, high = np.reshape(safe.grid.bounds, (2, 2)) + np.array([[border_m], [-border_m]]) - take_off[:2]
    first, last = np.minimum(np.ceil(low / spacing_m), 0), np.maximum(np.floor(high / spacing_m), 0)
    shape = (*(last - first + 1).astype(int), len(levels))
    if np.prod(shape) > _MAX_NODES:
        raise InputError(
            "The area is too large for photos from so near. Choose fewer buildings with --ids, "
            "use --per-building, or give a larger --distance."
        )
    index = np.indices(shape).reshape(3, -1).T
    nodes = np.column_stack([take_off[:2] + (index[:, :2] + first) * spacing_m, levels[index[:, 2]]])
    free = nodes[:, 2] >= safe.grid.at(nodes)
    over_take_off = np.flatnonzero(free & (index[:, :2] == -first).all(axis=1))
    if not len(over_take_off):
        raise InputError(
            f"Over the take-off the drone is clear of all obstacles from {safe.grid.at(take_off) - take_off[2]:.0f} m "
            "up, which is above the ceiling. Raise --ceiling, or lower --clearance or --unknown-height."
        )
    legs = _safe_legs(safe, nodes, np.where(free, np.arange(len(nodes)), -1).reshape(shape))
    parts = connected_components(legs, directed=False)[1]
    kept = np.flatnonzero(parts == parts[over_take_off[0]])
    home = int(np.searchsorted(kept, over_take_off[0]))
    return Roadmap(safe, nodes[kept], index[kept].sum(axis=1) % 2 == 0, legs[kept][:, kept], home)


def _safe_legs(safe: Relief, nodes: Points, numbers: Array) -> csr_array:
    """Between each node and its 26 neighbours. `numbers` is the lattice, with -1 for a node that is not free."""
    padded, found = np.pad(numbers, 1, constant_values=-1), []
    for step in (step for step in product(range(3), repeat=3) if step > (1, 1, 1)):
        others = padded[tuple(slice(offset, offset + size) for offset, size in zip(step, numbers.shape))]
        pairs = np.stack([numbers, others])[:, (numbers >= 0) & (others >= 0)]
        found.append(pairs[:, safe.is_under(*nodes[pairs])].astype(np.int32))
    starts, ends = np.concatenate(found, axis=1)
    legs = csr_array((np.linalg.norm(nodes[starts] - nodes[ends], axis=1), (starts, ends)), shape=(len(nodes),) * 2)
    return legs + legs.T
