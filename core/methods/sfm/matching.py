"""Matches features only where the delivered orientation allows, so that rows of windows cannot confuse it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numba
import numpy as np
from scipy.special import bdtrc

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import View, convergence_deg
from ...geometry.volume import Volume
from .features import Features

_MIN_ANGLE_DEG = 1.5
_NEAR_PARTNERS = 3
_FAR_ANGLES_DEG = (15, 30, 55)
_LARGEST_DISTANCE, _RATIO = 0.5, 0.8
_PROBE_FEATURES = 300
_PROBE_REACH = 16  # tolerances
_AGREEING_PX = 2.0
_TRIALS = 60
_MIN_AGREEING = 8
_CHANCE = 1e-6  # of so many matches agreeing by accident


def choose_pairs(views: Sequence[View], centre: Array) -> list[tuple[int, int]]:
    """Each view with its nearest, and with a few far ones that tie the viewing directions together."""
    pairs = set()
    for first, angles in enumerate(convergence_deg(views, centre)):
        others = np.array([i for i in np.argsort(angles, kind="stable") if angles[i] > _MIN_ANGLE_DEG], int)
        far = [others[np.abs(angles[others] - wanted).argmin()] for wanted in _FAR_ANGLES_DEG if len(others)]
        pairs |= {(min(first, int(i)), max(first, int(i))) for i in [*others[:_NEAR_PARTNERS], *far]}
    return sorted(pairs)


def match_pair(views: Sequence[View], features: Sequence[Features], volume: Volume, tolerance_px: float) -> Array:
    """Index pairs into two views' features, for points at about the volume's depth."""
    depths = views[0].to_cam(volume.corners)[:, 2]
    rays = views[0].rays(features[0].pixels)
    near, far = (views[1].project(views[0].centre + d * rays) for d in (max(depths.min(), 0.5), depths.max()))
    ours, theirs = features
    return _mutual_best(near, far, theirs.pixels, ours.descriptors, theirs.descriptors, float(tolerance_px))


def probed_offset_px(views: Sequence[View], features: Sequence[Features], volume: Volume, tolerance_px: float) -> float:
    """How far the poses are at odds, by the best features and far beyond the tolerance. 0 if those cannot tell."""
    reach_px = _PROBE_REACH * tolerance_px
    matches = match_pair(views, [feature.best(_PROBE_FEATURES) for feature in features], volume, reach_px)
    matches = agreeing_matches(views, features, matches, reach_px)
    offsets = epipolar_offsets_px(views, features[0].pixels[matches[:, 0]], features[1].pixels[matches[:, 1]])
    return float(np.quantile(np.abs(offsets), 0.9)) if len(offsets) else 0.0


def agreeing_matches(views: Sequence[View], features: Sequence[Features], matches: Array, tolerance_px: float) -> Array:
    """The matches that one error of the poses explains, or none if chance could have made as many agree.

    Such an error moves all true matches off their epipolar lines alike: by an affine function of their place.
    """
    if len(matches) < _MIN_AGREEING:
        return matches[:0]
    ours, theirs = features[0].pixels[matches[:, 0]], features[1].pixels[matches[:, 1]]
    offsets, design = epipolar_offsets_px(views, ours, theirs), np.column_stack([theirs, np.ones(len(theirs))])
    picks = np.random.default_rng(0).integers(len(matches), size=(_TRIALS, 3))
    picks = picks[np.abs(np.linalg.det(design[picks])) > 1]
    shifts = np.outer(offsets[:_TRIALS], [0, 0, 1])
    trials = np.vstack([shifts, np.linalg.solve(design[picks], offsets[picks, None])[..., 0]])
    agreeing = np.abs(trials @ design.T - offsets) < _AGREEING_PX
    best = agreeing[agreeing.sum(axis=1).argmax()]
    count = int(best.sum())
    if count < _MIN_AGREEING or bdtrc(count - 4, len(matches) - 3, min(_AGREEING_PX / tolerance_px, 1)) > _CHANCE:
        return matches[:0]
    fit = np.linalg.lstsq(design[best], offsets[best], rcond=None)[0]
    return matches[np.abs(design @ fit - offsets) < _AGREEING_PX]


def epipolar_offsets_px(views: Sequence[View], ours: Pixels, theirs: Pixels) -> Array:
    """The signed distance of each of `theirs`, in the second pinhole view, from the line that `ours` gives."""
    first, second = views
    rays = np.column_stack([ours, np.ones(len(ours))]) @ np.linalg.inv(first.camera.matrix).T @ first.rotation
    lines = np.cross(second.centre - first.centre, rays) @ second.rotation.T @ np.linalg.inv(second.camera.matrix)
    return ((lines[:, :2] * theirs).sum(axis=1) + lines[:, 2]) / np.maximum(np.hypot(*lines[:, :2].T), 1e-12)


@numba.njit(nogil=True, cache=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def _mutual_best(near: Array, far: Array, pixels: Array, ours: Array, theirs: Array, tolerance: float) -> Array:
    """Our feature i may match theirs within `tolerance` of the segment from near[i] to far[i]."""
    choice, backwards = np.full(len(ours), -1), np.full(len(theirs), -1)
    closest_backwards = np.full(len(theirs), np.inf)
    for i in range(len(ours)):
        dx, dy = far[i, 0] - near[i, 0], far[i, 1] - near[i, 1]
        length = np.hypot(dx, dy)
        dx, dy = dx / length, dy / length
        best, second, found = 4.0, 4.0, -1
        for j in range(len(theirs)):
            x, y = pixels[j, 0] - near[i, 0], pixels[j, 1] - near[i, 1]
            if not (abs(x * dy - y * dx) < tolerance and -tolerance < x * dx + y * dy < length + tolerance):
                continue
            squared: Any = np.float32(0)
            for k in range(ours.shape[1]):
                squared += (ours[i, k] - theirs[j, k]) ** 2
            if squared < closest_backwards[j]:
                closest_backwards[j], backwards[j] = squared, i
            if squared < best:
                best, second, found = squared, best, j
            else:
                second = min(second, squared)
        if best < _LARGEST_DISTANCE**2 and best < _RATIO**2 * second:
            choice[i] = found
    mutual = [i for i in range(len(ours)) if choice[i] >= 0 and backwards[choice[i]] == i]
    matches = np.empty((len(mutual), 2), np.uint32)
    for row, i in enumerate(mutual):
        matches[row, 0], matches[row, 1] = i, choice[i]
    return matches
