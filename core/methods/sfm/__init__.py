"""Tie points between crops, and the refinement of their poses."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.sparse import SparseModel
from ...geometry.volume import Volume
from ...spec.options import TriangulateOptions
from .adjustment import adjusted_model
from .agreement import corrections_px
from .features import Features, detect_features
from .matching import agreeing_matches, choose_pairs, match_pair, probed_offset_px

_ROOM = 1.5  # around the offset that a probe found


def tie_points(crops: Sequence[Crop], volume: Volume, options: TriangulateOptions, threads: int = 1) -> SparseModel:
    """The points in and around `volume` that several crops show, and the poses that fit them best."""
    views = [crop.view for crop in crops]
    features = features_of(crops, options, threads)
    keypoints = [feature.pixels for feature in features]
    model = adjusted_model(views, keypoints, matches_between(views, features, volume, options), volume.centre, options)
    if corrections_px(model.views, views, volume.centre).max() > options.pose_tolerance:
        # A wide search loses what repeats, and some pairs altogether. The better poses bring those back.
        matches = matches_between(model.views, features, volume, options)
        model = adjusted_model(views, keypoints, matches, volume.centre, options, model.views)
    return model


def features_of(crops: Sequence[Crop], options: TriangulateOptions, threads: int = 1) -> list[Features]:
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda crop: detect_features(crop, options.max_features), crops))


def matches_between(
    views: Sequence[View], features: Sequence[Features], volume: Volume, options: TriangulateOptions
) -> dict[tuple[int, int], Array]:
    """Within the tolerance, except for crops whose best features show that the orientation is further off."""
    pairs = [
        (a, b) for a, b in choose_pairs(views, volume.centre) if len(features[a].pixels) and len(features[b].pixels)
    ]
    sides = {(a, b): ((views[a], views[b]), (features[a], features[b])) for a, b in pairs}
    needed_px = np.zeros(len(views))
    for pair in pairs if options.refine_poses else ():
        offset_px = probed_offset_px(*sides[pair], volume, options.pose_tolerance)
        needed_px[list(pair)] = np.maximum(needed_px[list(pair)], _ROOM * offset_px)
    matches = {}
    for pair in pairs:
        tolerance_px = max(options.pose_tolerance, *needed_px[list(pair)])
        matches[pair] = match_pair(*sides[pair], volume, tolerance_px)
        if tolerance_px > 2 * options.pose_tolerance:
            matches[pair] = agreeing_matches(*sides[pair], matches[pair], tolerance_px)
    return matches
