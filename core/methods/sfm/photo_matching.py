"""Matches between two whole photos: checked by their own geometry, or guided by known poses."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import pycolmap

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from .photo_features import DESCRIPTOR_LENGTH, PhotoFeatures

LEAST_MATCHES = 15

_RATIO, _LARGEST_DISTANCE = 0.85, 0.7
_GUIDED_RATIO, _GUIDED_DISTANCE = 0.8, 0.5  # there are few rivals along a line, so the ratio alone says little
_ROWS = 256  # compared at once, so that they stay in the processor's cache
_LARGEST_FEATURES = 400
_ERROR_PX = 3.0


def likeness(first: PhotoFeatures, second: PhotoFeatures) -> int:
    """How many of their largest features match: a hint of overlap at a hundredth of the cost."""
    return len(mutual_matches(first.descriptors[:_LARGEST_FEATURES], second.descriptors[:_LARGEST_FEATURES], 0.75))


def verified_matches(
    cameras: Sequence[pycolmap.Camera], features: Sequence[PhotoFeatures]
) -> pycolmap.TwoViewGeometry | None:
    """None if too few matches fit one relative pose."""
    first, second = features
    matches = mutual_matches(first.descriptors, second.descriptors)
    if len(matches) < LEAST_MATCHES:
        return None
    options = pycolmap.TwoViewGeometryOptions(min_num_inliers=LEAST_MATCHES)
    options.ransac.max_error = _ERROR_PX * max(first.pixel_size, second.pixel_size)
    options.ransac.max_num_trials = 2000
    options.ransac.random_seed = 0
    found = pycolmap.estimate_two_view_geometry(cameras[0], first.pixels, cameras[1], second.pixels, matches, options)
    return found if len(found.inlier_matches) >= LEAST_MATCHES else None


def guided_matches(views: Sequence[View], features: Sequence[PhotoFeatures], tolerance_px: float) -> Array:
    """Among the features that lie within the tolerance of each other's epipolar plane."""
    ours, theirs = (view.rays(feature.pixels) for view, feature in zip(views, features))
    normals = np.cross(views[1].centre - views[0].centre, ours)
    normals = (normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)).astype(np.float32)
    directions = np.ascontiguousarray(theirs.T, np.float32)
    limit = tolerance_px / views[1].camera.focal_px

    def allowed(rows: slice) -> Array:
        return np.abs(normals[rows] @ directions) < limit

    return mutual_matches(features[0].descriptors, features[1].descriptors, _GUIDED_RATIO, _GUIDED_DISTANCE, allowed)


def mutual_matches(
    ours: Array,
    theirs: Array,
    ratio: float = _RATIO,
    largest_distance: float = _LARGEST_DISTANCE,
    allowed: Callable[[slice], Array] | None = None,
) -> Array:
    """Index pairs of descriptors that are each other's nearest, and clearly nearer than the next."""
    if not len(ours) or not len(theirs):
        return np.empty((0, 2), np.uint32)
    columns = theirs.T.astype(np.float32)
    choice, best, second = np.empty(len(ours), int), np.empty(len(ours)), np.empty(len(ours))
    best_backwards = np.zeros(len(theirs), np.float32)
    for start in range(0, len(ours), _ROWS):
        rows = slice(start, start + _ROWS)
        products = ours[rows].astype(np.float32) @ columns
        if allowed:
            products *= allowed(rows)
        np.maximum(best_backwards, products.max(axis=0), out=best_backwards)
        choice[rows] = products.argmax(axis=1)
        chosen = np.arange(len(products)), choice[rows]
        best[rows] = products[chosen]
        products[chosen] = 0
        second[rows] = products.max(axis=1)
    nearest, next_nearest = (np.arccos(np.minimum(product / DESCRIPTOR_LENGTH**2, 1)) for product in (best, second))
    good = np.flatnonzero(
        (best == best_backwards[choice]) & (nearest < largest_distance) & (nearest < ratio * next_nearest)
    )
    good = good[np.sort(np.unique(choice[good], return_index=True)[1])]
    return np.column_stack([good, choice[good]]).astype(np.uint32)
