"""A whole survey's tie points: out of a COLMAP model, or triangulated on known poses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pycolmap
from scipy.spatial import KDTree

from ...formats.poses.workspace import posed_images, posed_views
from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...geometry.cameras.tie_points import TiePoints
from .adjustment import match_graph, triangulate_tracks
from .photo_features import PhotoFeatures
from .photo_pairs import Pair

_FEW_PHOTOS = 5
_NEIGHBOUR, _STRAY = 4, 6.0


def tie_points_of(model: pycolmap.Reconstruction, features: Sequence[PhotoFeatures]) -> TiePoints:
    """For the model's posed images in the order of their numbers. Image `i + 1` has `features[i]`."""
    ids = np.array(sorted(model.point3D_ids()), np.int64)
    colours, seen, pixels = np.zeros((len(ids), 3)), [], []
    for number in sorted(model.reg_image_ids()):
        image, photo_features = model.image(number), features[number - 1]
        observed = [point.point3D_id for point in image.get_observation_points2D()]
        # Two features at one place, turned differently, can end up in one track.
        points, first = np.unique(np.searchsorted(ids, observed), return_index=True)
        keypoints = np.array(image.get_observation_point2D_idxs(), int)[first]
        colours[points] += photo_features.colours[keypoints]
        seen.append(points)
        pixels.append(photo_features.pixels[keypoints])
    counts = np.bincount(np.concatenate(seen), minlength=len(ids))
    xyz = np.array([model.point3D(building_id).xyz for building_id in ids]).reshape(-1, 3)
    ties = TiePoints(xyz, np.round(colours / counts[:, None]).astype(np.uint8), seen, pixels)
    return ties.kept(~_strays(ties, [view.centre for view in posed_views(model)]))


def triangulated_on(
    views: Sequence[View], features: Sequence[PhotoFeatures], matches: Mapping[Pair, Array], tolerance_px: float
) -> TiePoints:
    """A guided match always fits its two photos, so a third has to confirm it unless photos are few."""
    origin = np.round(np.median([view.centre for view in views], axis=0))
    keypoints = [feature.pixels for feature in features]
    model = posed_images([view.relative_to(origin) for view in views], keypoints)
    triangulate_tracks(model, match_graph(keypoints, matches), tolerance_px)
    ties = tie_points_of(model, features)
    ties.points[:] += origin
    return ties.kept(ties.track_lengths >= (3 if len(views) > _FEW_PHOTOS else 2))


def reprojection_px(views: Sequence[View], ties: TiePoints) -> float:
    """The mean over all observations."""
    misses = [view.project(ties.points[seen]) - at for view, seen, at in zip(views, ties.seen, ties.pixels)]
    return float(np.nanmean(np.linalg.norm(np.concatenate(misses), axis=1)))


def _strays(ties: TiePoints, centres: Sequence[Array]) -> Array:
    """A false match along a flight line fits all its photos, and floats alone. Far points may lie farther apart."""
    if len(ties) <= _NEIGHBOUR:
        return np.zeros(len(ties), bool)
    nearest = np.full(len(ties), np.inf)
    for centre, seen in zip(centres, ties.seen):
        nearest[seen] = np.minimum(nearest[seen], np.linalg.norm(ties.points[seen] - centre, axis=1))
    gaps = KDTree(ties.points).query(ties.points, [_NEIGHBOUR + 1])[0][:, 0] / nearest
    return gaps > _STRAY * np.median(gaps)
