"""Divides space by the patches' planes, each only as far as its points reach, and by others where one is missing."""

from __future__ import annotations

import heapq

import numpy as np

from ...geometry.arrays import Array, Points
from .cells import CellComplex, Partition
from .evidence import Evidence
from .regularity import wall_directions

_POINTS_A_M2, _MOST_POINTS = 12, 400  # of a patch, to tell where it is
_SAME_PLANE_M = 0.1
_KNOWN_PLANE = 1.25  # what a known plane's gain is raised by, since it may go on an existing polygon
_MOST_REPAIRS, _MOST_PROBES = 400, 2500


def partition_space(evidence: Evidence, least_gain_m2: float, upright: bool) -> tuple[Partition, Array]:
    """The cells, and each one's summed votes. If `upright`, every added plane is a wall."""
    space = CellComplex(evidence.low, evidence.high)
    probes_in = _split_by_patches(space, evidence)
    directions = wall_directions(evidence.patches)
    _split_mixed_cells(
        space, evidence, probes_in, directions if upright else np.vstack([directions, [0, 0, 1]]), least_gain_m2
    )
    votes = np.zeros(len(probes_in) + 1)
    for cell, rows in probes_in.items():
        votes[cell] = evidence.votes[rows].sum()
    return space.finished(), votes


def _split_by_patches(space: CellComplex, evidence: Evidence) -> dict[int, Array]:
    """Each cell is cut by the patch that has the most area in it. Gives the probes of each cell."""
    points, planes, areas = _marks(space, evidence)
    probes_in, waiting = {1: np.arange(len(evidence.probes))}, [(1, np.arange(len(points)))]
    while waiting:
        cell, marks = waiting.pop()
        if not len(marks):
            continue
        plane = int(np.bincount(planes[marks], areas[marks]).argmax())
        marks = marks[planes[marks] != plane]
        if (front := _split(space, cell, plane, evidence.probes, probes_in)) is None:
            waiting.append((cell, marks))
        else:
            heights = points[marks] @ space.planes[plane][:3] - space.planes[plane][3]
            waiting += [(cell, marks[heights < evidence.reach_m]), (front, marks[heights > -evidence.reach_m])]
    return probes_in


def _marks(space: CellComplex, evidence: Evidence) -> tuple[Points, Array, Array]:
    """Some points of each patch, with their plane and the area that they stand for."""
    marks, generator = [np.empty((0, 5))], np.random.default_rng(0)
    for patch in evidence.patches:
        count = min(int(_POINTS_A_M2 * patch.area_m2) + 12, _MOST_POINTS, len(patch.points))
        points = generator.choice(patch.points, count, replace=False)
        about = [space.add_plane(patch.normal, patch.offset), patch.area_m2 / count]
        marks.append(np.column_stack([points, np.tile(about, (count, 1))]))
    table = np.vstack(marks)
    return table[:, :3].copy(), table[:, 3].astype(np.int64), table[:, 4].copy()


def _split(space: CellComplex, cell: int, plane: int, probes: Points, probes_in: dict[int, Array]) -> int | None:
    if (front := space.split(cell, plane)) is not None:
        rows = probes_in[cell]
        ahead = probes[rows] @ space.planes[plane][:3] > space.planes[plane][3]
        probes_in[cell], probes_in[front] = rows[~ahead], rows[ahead]
    return front


def _split_mixed_cells(
    space: CellComplex, evidence: Evidence, probes_in: dict[int, Array], directions: Array, least_gain_m2: float
) -> None:
    """As a decision tree does, the worst first. It closes what has no patch, such as the narrow edge of a roof."""

    def ranked(cell: int) -> tuple[float, int]:
        votes = evidence.votes[probes_in[cell]]
        return float(abs(votes.sum()) - np.abs(votes).sum()) / 2, cell

    queue = sorted(map(ranked, probes_in))
    for _ in range(_MOST_REPAIRS):
        if not queue or -queue[0][0] < least_gain_m2:
            return
        cell = heapq.heappop(queue)[1]
        step = len(probes_in[cell]) // _MOST_PROBES + 1
        rows = probes_in[cell][::step]
        plane = _purest_plane(space, evidence.probes[rows], evidence.votes[rows] * step, directions, least_gain_m2 / 4)
        if plane is not None and (front := _split(space, cell, plane, evidence.probes, probes_in)) is not None:
            heapq.heappush(queue, ranked(cell))
            heapq.heappush(queue, ranked(front))


def _purest_plane(space: CellComplex, probes: Points, votes: Array, directions: Array, least: float) -> int | None:
    """The known plane, or new one across one of the `directions`, that best parts the probes inside from the others."""
    weights, known = np.abs(votes), np.array(space.planes)

    def gains(summed: Array, weight: Array) -> Array:
        """The fall in Gini's impurity, for these sums on one side."""
        rest = (votes.sum() - summed) ** 2 / np.maximum(weights.sum() - weight, 1e-6)
        return (summed**2 / np.maximum(weight, 1e-6) + rest - votes.sum() ** 2 / weights.sum()) / 2

    behind = (probes @ known[:, :3].T < known[:, 3]).astype(float)
    of_known = gains(votes @ behind, weights @ behind)
    along = probes @ directions.T
    order = np.argsort(along, axis=0, kind="stable")
    of_new = gains(np.cumsum(votes[order], axis=0)[:-1], np.cumsum(weights[order], axis=0)[:-1])
    if of_new.max(initial=0) > max(_KNOWN_PLANE * of_known.max(), least):
        rank, way = np.unravel_index(of_new.argmax(), of_new.shape)
        offset = float(along[order[rank : rank + 2, way], way].mean())
        cosines = known[:, :3] @ directions[way]
        same = (np.abs(cosines) > 1 - 1e-9) & (np.abs(known[:, 3] * cosines - offset) < _SAME_PLANE_M)
        if not same.any():
            return space.add_plane(directions[way], offset)
    return int(of_known.argmax()) if of_known.max() > least else None
