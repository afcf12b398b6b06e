"""Squares of texels. Photos are chosen and levelled per cell, because one face may be a whole wall."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from .atlas import CELL_PX, Atlas, Texels

_NEIGHBOUR_CELLS = 1.25


@dataclass(frozen=True, eq=False)
class Cells:
    """Each stands for the texel nearest its middle."""

    size_m: float
    points: Points
    normals: Array
    charts: Array
    pairs: Array  # (n, 2) neighbours on the surface, in one chart or not
    spread: sparse.csr_array  # (texels, cells): bilinear weights, which stay within a chart

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def smooth_pairs(self) -> Array:
        """The neighbours that no crease parts."""
        first, second = self.pairs.T
        return self.pairs[np.einsum("ij,ij->i", self.normals[first], self.normals[second]) > 0.7]

    @cached_property
    def links(self) -> sparse.csr_array:
        """The smooth pairs, as a symmetric matrix of ones."""
        both = np.r_[self.smooth_pairs, self.smooth_pairs[:, ::-1]].T
        return sparse.csr_array((np.ones(both.shape[1], np.float32), tuple(both)), shape=(len(self), len(self)))

    def local_mean(self, values: Array, rounds: int, counted: Array | None = None) -> Array:
        """Each cell's values averaged with those up to `rounds` cells away, or with the `counted` ones of them."""
        totals = values.astype(np.float32)
        counts = np.ones_like(totals) if counted is None else counted.astype(np.float32)
        for _ in range(rounds):
            totals, counts = totals + self.links @ totals, counts + self.links @ counts
        return totals / np.maximum(counts, 1)

    def relaxed(self, pairs: Array, steps: Array, targets: Array, pulls: Array) -> Array:
        """The (cells, 3) values that rise by `steps` along `pairs`, while `pulls` draw them to `targets`."""
        signs = np.tile([-1.0, 1.0], len(pairs))
        rise = sparse.csr_array((signs, pairs.ravel(), np.arange(0, pairs.size + 1, 2)), shape=(len(pairs), len(self)))
        system = (rise.T @ rise + sparse.diags_array(pulls)).tocsr()
        scaling = sparse.diags_array(1 / system.diagonal())
        sides = rise.T @ (steps - rise @ targets)
        return targets + np.column_stack([cg(system, side, rtol=1e-3, maxiter=200, M=scaling)[0] for side in sides.T])


def cells_of(atlas: Atlas, texels: Texels, face_normals: Array) -> Cells:
    """For an atlas of one page."""
    width, height = (side // CELL_PX for side in atlas.size(0))
    places = texels.rows // CELL_PX * width + texels.columns // CELL_PX
    off_middle = sum((2 * (axis % CELL_PX) - CELL_PX + 1) ** 2 for axis in (texels.rows, texels.columns))
    best = np.full(width * height, np.iinfo(np.int64).max)
    np.minimum.at(best, places, off_middle * len(places) + np.arange(len(places)))
    used = best < np.iinfo(np.int64).max
    middles = best[used] % len(places)
    faces, points = texels.faces[middles], texels.points[middles]
    size_m, charts = CELL_PX * atlas.texel_m, atlas.chart_of[faces]
    pairs = KDTree(points).query_pairs(_NEIGHBOUR_CELLS * size_m, output_type="ndarray")
    grid = np.where(used, np.cumsum(used) - 1, -1).reshape(height, width)
    return Cells(size_m, points, face_normals[faces], charts, pairs, _spread(grid, charts, texels))


def _spread(grid: Array, charts: Array, texels: Texels) -> sparse.csr_array:
    """`grid` holds each cell's number, or -1. A texel leans on its own cell and on the three that it is nearest to."""
    rows, columns = np.nonzero(grid >= 0)
    padded, numbers = np.pad(grid, 1, constant_values=-1), np.arange(len(rows))
    # (cells, quarter, 4): itself, the one beside, the one above or below, and the one across.
    around = np.empty((len(numbers), 4, 4), np.int32)
    for quarter, (down, right) in enumerate([(-1, -1), (-1, 1), (1, -1), (1, 1)]):
        for place, (by_row, by_column) in enumerate([(0, 0), (0, right), (down, 0), (down, right)]):
            other = padded[rows + 1 + by_row, columns + 1 + by_column]
            around[:, quarter, place] = np.where((other >= 0) & (charts[other] == charts), other, numbers)
    y, x = ((np.indices((CELL_PX, CELL_PX)).reshape(2, -1) + 0.5) / CELL_PX - 0.5).astype(np.float32)
    quarters, x, y = 2 * (y > 0) + (x > 0), np.abs(x), np.abs(y)
    weights = np.column_stack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])

    within = texels.rows % CELL_PX * CELL_PX + texels.columns % CELL_PX
    cells = grid[texels.rows // CELL_PX, texels.columns // CELL_PX]
    indices = around.reshape(-1, 4).take(4 * cells + quarters[within], axis=0).ravel()
    starts = np.arange(0, len(indices) + 1, 4, dtype=np.int32)
    return sparse.csr_array((weights.take(within, axis=0).ravel(), indices, starts), shape=(len(cells), len(numbers)))
