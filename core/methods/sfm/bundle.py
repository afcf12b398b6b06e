"""Bundle adjustment of pinhole crops, under priors that are as firm as the delivered poses prove to be.

COLMAP's priors hold positions only, and through a long lens the building could then slide away while all cameras
turn after it. Here the prior of a crop is on its position, on its roll, and on the pixel where it shows the building.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.sparse import SparseModel

_MAX_STEPS = 15
_SETTLED_PX = 0.02
_MIN_TIES = 10  # fewer may be chance, so their crop keeps its pose
_TIE_PX = 0.5  # what a tie point is trusted to; more than its residual, since neighbours err alike
_BEST_PRIOR_PX = 0.25
_MIN_SCALE_PX = 0.4  # of the robust loss
_DAMPING = 1e-6


@dataclass(frozen=True, eq=False)
class _Sights:
    """Points as their views show them. A pose changes by a small turn in the camera's frame, and a move."""

    pixels: Array  # (n, 2)
    by_pose: Array  # (n, 2, 6)
    by_point: Array  # (n, 2, 3)

    @classmethod
    def of(cls, views: Sequence[View], owners: Array, points: Points) -> _Sights:
        rotations = np.array([view.rotation for view in views])[owners]
        matrices = np.array([view.camera.matrix for view in views])[owners]
        in_cam = np.einsum("nij,nj->ni", rotations, points - np.array([view.centre for view in views])[owners])
        depths = np.maximum(in_cam[:, 2:], 1e-3)
        plane, focals = in_cam[:, :2] / depths, matrices[:, [0, 1], [0, 1]]
        by_cam = np.concatenate([np.broadcast_to(np.eye(2), (len(plane), 2, 2)), -plane[..., None]], axis=2)
        by_cam *= (focals / depths)[..., None]
        by_point = by_cam @ rotations
        by_pose = np.concatenate([np.cross(in_cam[:, None], by_cam), -by_point], axis=2)
        return cls(plane * focals + matrices[:, :2, 2], by_pose, by_point)


def bundle_adjusted(model: SparseModel, delivered: Sequence[View], centre: Array) -> SparseModel:
    """Gauss-Newton steps, in which the points are eliminated. `centre` is the middle of the building."""
    starts = np.cumsum([0, *map(len, model.seen)])
    owners = np.repeat(np.arange(len(delivered)), np.diff(starts))
    seen, observed = np.concatenate(model.seen), np.concatenate(model.pixels)
    is_tied = np.diff(starts) >= _MIN_TIES
    if not is_tied.any():
        return model
    views, points = model.views, model.points
    for _ in range(_MAX_STEPS):
        sights = _Sights.of(views, owners, points[seen])
        misses = observed - sights.pixels
        roots = np.sqrt(_tie_weights(np.linalg.norm(misses, axis=1), starts))[:, None]
        by_pose = sights.by_pose * is_tied[owners, None, None]
        weighted = (by_pose * roots[..., None], sights.by_point * roots[..., None], misses * roots)
        turns_and_moves, shifts = _step(*weighted, seen, starts, *_priors(views, delivered, centre, is_tied))
        views, points = list(map(_changed, views, turns_and_moves)), points + shifts
        if np.abs(np.einsum("nij,nj->ni", sights.by_pose, turns_and_moves[owners])).max() < _SETTLED_PX:
            break
    return replace(model, views=views, points=points)


def _tie_weights(misses_px: Array, starts: Array) -> Array:
    """Cauchy's, on each crop's own scale: all the points of a crop that is far off miss, and are no outliers."""
    scales = [2 * np.median(misses) if len(misses) else 0 for misses in np.split(misses_px, starts[1:-1])]
    return 1 / (1 + (misses_px / np.repeat(np.maximum(scales, _MIN_SCALE_PX), np.diff(starts))) ** 2) / _TIE_PX**2


def _priors(views: Sequence[View], delivered: Sequence[View], centre: Array, is_tied: Array) -> tuple[Array, Array]:
    """The weighted design (views, 6, 6) and misses (views, 6) that draw each view back to its delivered pose.

    Their spread is the correction that the crops have needed so far. So a rough orientation holds no more than the
    mean position, and one crop that is far off does not drag the others along.
    """
    each, middle = np.arange(len(views)), np.tile(centre, (len(views), 1))
    now, before = _Sights.of(views, each, middle), _Sights.of(delivered, each, middle)
    design, misses = np.zeros((len(views), 6, 6)), np.zeros((len(views), 6))
    design[:, :2], misses[:, :2] = now.by_pose, before.pixels - now.pixels
    for i, (view, old) in enumerate(zip(views, delivered)):
        radius_px, gsd_m = np.hypot(old.camera.width, old.camera.height) / 2, old.gsd_m(centre)
        roll = Rotation.from_matrix(old.rotation @ view.rotation.T).as_rotvec()[2]
        scales = np.array([radius_px, *[1 / gsd_m] * 3])
        design[i, 2:, 2:], misses[i, 2:] = np.diag(scales), scales * [roll, *(old.centre - view.centre)]
    squares = (misses[:, :2] ** 2).sum(axis=1)
    usual = max(float(np.median(squares[is_tied])), _BEST_PRIOR_PX**2)
    spreads = np.sqrt(np.maximum(usual, squares / 4))
    return design / spreads[:, None, None], misses / spreads[:, None]


def _step(
    by_pose: Array, by_point: Array, misses: Array, seen: Array, starts: Array, design: Array, prior_misses: Array
) -> tuple[Array, Array]:
    """The least-squares change of each pose (views, 6) and point (points, 3). All arguments are weighted."""
    views, points = len(design), int(seen.max()) + 1
    by_point_t = by_point.transpose(0, 2, 1)
    of_point = sparse.csr_array((np.ones(len(seen)), (seen, np.arange(len(seen)))))
    point_normals = (of_point @ (by_point_t @ by_point).reshape(-1, 9)).reshape(-1, 3, 3)
    point_normals += _DAMPING * np.trace(point_normals, axis1=1, axis2=2)[:, None, None] * np.eye(3)
    inverses = np.linalg.inv(point_normals)
    point_sums = of_point @ np.einsum("nij,ni->nj", by_point, misses)
    links = by_pose.transpose(0, 2, 1) @ by_point
    coupling, eliminated = (
        sparse.bsr_array((blocks, seen, starts), shape=(6 * views, 3 * points))
        for blocks in (links, links @ inverses[seen])
    )
    coupling_t = coupling.T
    normal, sums = -(eliminated @ coupling_t).toarray(), -(eliminated @ point_sums.ravel())
    for i in range(views):
        span, block = slice(starts[i], starts[i + 1]), slice(6 * i, 6 * i + 6)
        rows = np.vstack([by_pose[span].reshape(-1, 6), design[i]])
        normal[block, block] += rows.T @ rows
        sums[block] += rows.T @ np.append(misses[span], prior_misses[i])
    changes = np.linalg.solve(normal, sums)
    shifts = np.einsum("nij,nj->ni", inverses, point_sums - (coupling_t @ changes).reshape(-1, 3))
    return changes.reshape(-1, 6), shifts


def _changed(view: View, change: Array) -> View:
    turn = Rotation.from_rotvec(change[:3]).as_matrix()
    return replace(view, rotation=turn @ view.rotation, centre=view.centre + change[3:])
