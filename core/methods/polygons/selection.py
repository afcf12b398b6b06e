"""Chooses the cells of the building by a minimum cut, with a price on each polygon of its surface."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import maxflow
import numba
import numpy as np

from ...geometry.arrays import Array
from .cells import BASE, OUTSIDE, Partition

_AREA_PRICE = 0.3  # a square metre of surface that is in the right place earns 1
_CERTAIN = 1e7
_TANGLE, _FLOATING = 2.0, 10.0  # in polygons: the price of a pinched vertex, and of a shell off the ground
_DEPTH = 3  # a polygon that is removed may uncover others, which are then removed too
_HOPELESS = 12  # in polygons: a trial that costs this much more is not followed up
_WORTH_TRYING = 60  # times the price of a polygon: the area of the largest that may not be worth it
_MOST_FACES_CUT = 12_000_000  # summed over the trials, so that the largest buildings end too


@dataclass(frozen=True)
class Prices:
    """What a solid has to earn for its parts, in square metres of surface that they put in the right place."""

    polygon: float
    edge: float  # a metre, so that a long, shallow step does not pay
    corner: float = 0.0  # more for a metre of vertical edge

    def times(self, factor: float) -> Prices:
        return Prices(self.polygon * factor, self.edge * factor, self.corner * factor)


@dataclass(frozen=True, eq=False)
class Selection:
    inside: Array  # for each cell
    polygons: Array  # for each face: a number that it shares with the rest of its polygon, or -1 off the surface
    tangles: Array  # the vertices where the surface touches itself
    cost: float  # without the tangles. It can be compared between partitions.
    graph: Any


def select_cells(partition: Partition, votes: Array, prices: Prices, upright: bool) -> tuple[Selection, Selection]:
    """The best choice whose surface is a manifold, and a far better one that is not, or else the same again.

    If `upright`, nothing overhangs.
    """
    search = _Search(partition, votes, prices, upright)
    # Neither way is always the better: whole planes go sooner, but may take a good part with them.
    starts = [search.simplified(search.first, _TANGLE * prices.polygon, whole) for whole in (False, True)]
    best = min((search.simplified(search.untangled(start), _CERTAIN) for start in starts), key=lambda end: end.cost)
    wished = min(starts, key=lambda start: start.cost)
    return best, wished if wished.cost < best.cost - 2 * _TANGLE * prices.polygon else best


class _Search:
    """Each move bars some faces from the surface for good, and cuts again."""

    def __init__(self, partition: Partition, votes: Array, prices: Prices, upright: bool) -> None:
        self._partition, self._price, self._earnable = partition, prices.polygon, np.maximum(votes, 0).sum()
        self._areas, self._corner_faces = partition.areas, partition.corner_faces
        self._face_prices = _AREA_PRICE * self._areas * (partition.face_planes != BASE) + 1e-6
        self._following = partition.following
        ends = np.sort([partition.corners, partition.corners[self._following]], axis=0)
        self._edges = np.unique(ends[0] << 32 | ends[1], return_inverse=True)[1]
        spans = partition.vertices[ends[0]] - partition.vertices[ends[1]]
        is_plumb = np.abs(spans[:, :2]).max(axis=1) < 1e-6
        self._edge_prices = np.linalg.norm(spans, axis=1) * (prices.edge + prices.corner * is_plumb)
        self._nodes, self._trials = np.arange(len(votes)), _MOST_FACES_CUT // len(self._areas)

        graph = maxflow.GraphFloat(len(votes), len(self._areas))
        graph.add_nodes(len(votes))
        rise = partition.planes[partition.face_planes, 2] * (partition.face_planes != BASE) * upright
        # Inside is the sink's side, and an edge is paid when it leads from the source's side to the sink's.
        onward, back = (self._face_prices + _CERTAIN * barred for barred in (rise > 1e-9, rise < -1e-9))
        graph.add_edges(partition.cells[:, 0], partition.cells[:, 1], onward, back)
        graph.add_grid_tedges(self._nodes, np.maximum(-votes, 0), np.maximum(votes, 0))
        graph.add_tedge(OUTSIDE, _CERTAIN**2, 0)
        self.first = self._cut(graph)

    def simplified(self, best: Selection, tangle_price: float, whole_planes: bool = False) -> Selection:
        """Tries to do without each polygon, the smallest first, or without all of its plane."""

        def cost(selection: Selection) -> float:
            return selection.cost + tangle_price * len(selection.tangles)

        for face in self._small_polygons(best):
            if best.polygons[face] < 0 or self._trials <= 0:
                continue
            groups = self._partition.face_planes if whole_planes else best.polygons
            trial, barred = best, groups == groups[face]
            for _ in range(_DEPTH):
                trial = self._without(trial, barred)
                if cost(trial) < cost(best) - 1e-9:
                    best = trial
                    break
                barred = self._uncovered(trial, best)
                if not barred.any() or trial.cost > best.cost + _HOPELESS * self._price:
                    break
        return best

    def untangled(self, chosen: Selection) -> Selection:
        """It ends, since each round bars one more face."""
        while len(chosen.tangles):
            around = self._corner_faces[self._partition.corners == chosen.tangles[0]]
            faces = np.arange(len(self._areas))
            trials = [self._without(chosen, faces == face) for face in around[chosen.polygons[around] >= 0]]
            chosen = min(trials, key=lambda trial: trial.cost + _TANGLE * self._price * len(trial.tangles))
        return chosen

    def _small_polygons(self, selection: Selection) -> Array:
        """A face of each."""
        on = selection.polygons >= 0
        faces, members = np.unique(selection.polygons[on], return_inverse=True)
        areas = np.bincount(members, self._areas[on], len(faces))
        order = np.argsort(areas.round(6), kind="stable")
        return faces[order[areas[order] < _WORTH_TRYING * self._price]]

    def _uncovered(self, trial: Selection, before: Selection) -> Array:
        """The faces of the polygons that are wholly new."""
        on = trial.polygons >= 0
        is_old = np.zeros(len(on), bool)
        is_old[trial.polygons[on & (before.polygons >= 0)]] = True
        return on & ~is_old[trial.polygons]

    def _without(self, selection: Selection, barred: Array) -> Selection:
        self._trials -= 1
        graph, cells = selection.graph.copy(), self._partition.cells[barred]
        graph.add_edges(cells[:, 0], cells[:, 1], *np.full((2, len(cells)), _CERTAIN))
        return self._cut(graph)

    def _cut(self, graph: Any) -> Selection:
        flow, space = graph.maxflow(), self._partition
        inside = graph.get_grid_segments(self._nodes)
        facing = inside[space.cells[:, 0]].astype(np.int64) - inside[space.cells[:, 1]]
        sheets = (space.face_planes + 1) * facing
        polygons, shells, fans, creases = _joined(
            space.starts, space.corners, self._following, self._edges, sheets, len(space.vertices)
        )
        count = (polygons == np.arange(len(polygons))).sum()
        floating = (shells == np.arange(len(shells))).sum() - len(set(shells[np.abs(sheets) == BASE + 1].tolist()))
        complexity = self._price * (count + _FLOATING * floating) + self._edge_prices[creases].sum()
        cost = flow - self._earnable + complexity if count else _CERTAIN
        return Selection(inside, polygons, np.flatnonzero(fans > 1), float(cost), graph)


@numba.njit(cache=True, nogil=True)
def _joined(
    starts: Array, corners: Array, following: Array, edges: Array, sheets: Array, vertex_count: int
) -> tuple[Array, Array, Array, Array]:
    """Each face's polygon and shell, named by one of their faces; how many fans of faces meet at each vertex; and a
    mask with one corner for each edge between two polygons.

    `sheets` is 0 for a face off the surface, and otherwise the same for those that lie in one plane and face one way.
    """
    polygons, shells, fans = np.arange(len(sheets)), np.arange(len(sheets)), np.arange(len(corners))
    met, met_face = np.full(len(corners), -1), np.empty(len(corners), np.int64)
    counts, creases = np.zeros(vertex_count, np.int64), np.zeros(len(corners), np.bool_)
    for face in range(len(sheets)):
        for corner in range(starts[face], starts[face + 1] if sheets[face] else 0):
            edge, after = edges[corner], following[corner]
            other = met[edge]
            if other == -1:
                met[edge], met_face[edge] = corner, face
            elif other == -2:  # a third face along this edge
                counts[corners[corner]] += 2
            else:
                met[edge], along = -2, corners[other] == corners[corner]
                _unite(fans, corner, other if along else following[other])
                _unite(fans, after, following[other] if along else other)
                _unite(shells, face, met_face[edge])
                creases[corner] = sheets[face] != sheets[met_face[edge]]
                if not creases[corner]:
                    _unite(polygons, face, met_face[edge])
    for face in range(len(sheets)):
        for corner in range(starts[face], starts[face + 1] if sheets[face] else 0):
            counts[corners[corner]] += fans[corner] == corner
        polygons[face], shells[face] = (_root(polygons, face), _root(shells, face)) if sheets[face] else (-1, -1)
    return polygons, shells, counts, creases


@numba.njit(inline="always")
def _root(parents: Array, item: int) -> int:
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item


@numba.njit(nogil=True)
def _unite(parents: Array, one: int, other: int) -> None:
    one, other = _root(parents, one), _root(parents, other)
    parents[max(one, other)] = min(one, other)
