"""Which way is up in a model, judged by its ground and by how its cameras were held."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View

INDEPENDENT = 8  # one gimbal or receiver errs alike in all photos, so they count as this many at most

_GROUND_SLOPE_DEG = 2.0
_MIN_ROLL_DEG = 0.5
_GUESS_DEG = 30.0
_TRIALS, _SAMPLE = 2000, 3000
_THICKNESS = 0.008  # of the ground, as a share of the distance to the cameras
_BELOW_PENALTY = 3
_UNDERFOOT_DEG, _UNDERFOOT_SHARE = 30.0, 0.03


@dataclass(frozen=True, eq=False)
class Vertical:
    """Another direction `u` is `sqrt(u @ information @ u)` standard deviations from `up`."""

    up: Array
    information: Array


def scene_vertical(views: Sequence[View], tops: Array, points: Points) -> Vertical:
    """`tops` is the direction in each frame that is shown at the top.

    A camera on a gimbal or in a hand keeps its rows level, which fixes the vertical once it has faced two ways.
    The ground settles what that leaves open, and all of it for a camera that swung freely.
    """
    rotations = np.array([view.rotation for view in views])
    upwards, backwards = np.einsum("ij,ijk->ik", tops, rotations[:, :2]), -rotations[:, 2]
    rows = np.cross(upwards, backwards)
    guess = _unit((upwards + backwards).sum(axis=0))
    normal = _ground_normal(np.array([view.centre for view in views]), points, _unit(upwards.sum(axis=0)))
    starts = [(guess, np.radians(_GUESS_DEG))] + ([] if normal is None else [(normal, np.radians(_GROUND_SLOPE_DEG))])

    up = np.linalg.eigh(rows.T @ rows + 0.02 * len(rows) * _across(starts[-1][0]))[1][:, 0]
    for _ in range(10):
        rolls = rows @ up
        spread = max(1.5 * float(np.median(np.abs(rolls))), np.radians(_MIN_ROLL_DEG))
        weights = _trust(rolls / spread) / spread**2 * min(1, INDEPENDENT / len(rows))
        information = (rows.T * weights) @ rows
        for direction, deviation in starts:
            # Ground that the cameras firmly call sloping is a hillside, or a wall.
            information += (
                _across(direction) / deviation**2 * _trust(np.linalg.norm(np.cross(up, direction)) / deviation)
            )
        strengths, directions = np.linalg.eigh(information)
        up = directions[:, 0]
    return Vertical(up if up @ starts[-1][0] + up @ guess > 0 else -up, information - strengths[0] * np.eye(3))


def _ground_normal(centres: Points, points: Points, image_up: Array) -> Array | None:
    """Of the plane under the cameras with most points on it and few beneath. A floor goes before a facade."""
    rng = np.random.default_rng(0)
    points = rng.permutation(points)[:_SAMPLE]
    thickness = _THICKNESS * np.median(np.linalg.norm(points[:, None] - centres[:: 1 + len(centres) // 50], axis=2))
    floor = points[np.argsort(points @ image_up)[: max(3, len(points) // 5)]]
    a, b, c = np.concatenate(
        [pool[rng.integers(len(pool), size=(3, _TRIALS // 2))] for pool in (points, floor)], axis=1
    )
    normals = _unit(np.cross(b - a, c - a))
    normals *= np.sign(((centres.mean(axis=0) - a) * normals).sum(axis=1, keepdims=True))
    offsets = (normals * a).sum(axis=1, keepdims=True)
    heights = normals @ points.T - offsets
    scores = (np.abs(heights) < thickness).mean(axis=1) - _BELOW_PENALTY * (heights < -3 * thickness).mean(axis=1)
    scores[(normals @ centres.T - offsets > thickness).mean(axis=1) < 0.9] = -np.inf
    underfoot = (normals @ image_up > np.cos(np.radians(_UNDERFOOT_DEG))) & (scores > _UNDERFOOT_SHARE)
    best = int((scores + underfoot).argmax())
    if not np.isfinite(scores[best]):
        return None
    normal, middle = normals[best], a[best]
    for _ in range(3):
        on = points[np.abs((points - middle) @ normal) < thickness]
        middle = on.mean(axis=0)
        fitted = np.linalg.eigh((on - middle).T @ (on - middle))[1][:, 0]
        normal = fitted * np.sign(fitted @ normal)
        thickness = np.clip(4 * np.median(np.abs((on - middle) @ normal)), thickness / 2, thickness)
    return normal


def _trust(deviations: Array) -> Array:
    """Cauchy's weight."""
    return 1 / (1 + (deviations / 2) ** 2)


def _across(direction: Array) -> Array:
    return np.eye(3) - np.outer(direction, direction)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
