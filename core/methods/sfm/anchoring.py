"""Bundle adjustment on control points or GPS, which takes out the bend that a block of photos gathers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pycolmap

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.similarity import Similarity
from .mapping import quiet

_MARK_WEIGHT = 20  # a mark counts as this many tie points
_MAX_WORSENING = 1.03  # a bend comes out almost for free; wrong coordinates do not
_MARK_ERROR = 0.005  # as a share of the focal length
_MIN_ANGLE_DEG = 1.0
_MAX_TRIED = 20  # marks of a point, of which every two are intersected


def intersection(views: Sequence[View], pixels: Sequence[Array]) -> Array:
    """The point nearest to the rays through a mark in each view."""
    rays = _rays(views, pixels)
    across = np.eye(3) - rays[:, :, None] * rays[:, None]
    centres = np.array([view.centre for view in views])
    return np.linalg.lstsq(across.sum(axis=0), np.einsum("nij,nj->i", across, centres), rcond=None)[0]


def agreeing_marks(views: Sequence[View], pixels: Sequence[Array]) -> Array:
    """The most marks of one point whose rays meet. All False if no two do."""
    rays, centres = _rays(views, pixels), np.array([view.centre for view in views])
    best, best_score = np.zeros(len(views), bool), 0.0
    for a, b in combinations(range(min(len(views), _MAX_TRIED)), 2):
        if not rays[a] @ rays[b] < np.cos(np.radians(_MIN_ANGLE_DEG)):
            continue
        sights = intersection([views[a], views[b]], [pixels[a], pixels[b]]) - centres
        misses = np.linalg.norm(sights / np.linalg.norm(sights, axis=1, keepdims=True) - rays, axis=1)
        agreeing = misses < _MARK_ERROR
        if agreeing[[a, b]].all() and (score := (2 - misses[agreeing] / _MARK_ERROR).sum()) > best_score:
            best, best_score = agreeing, score
    return best


def on_control(
    model: pycolmap.Reconstruction, similarity: Similarity, points: Sequence[tuple[Array, Mapping[int, Array]]]
) -> pycolmap.Reconstruction:
    """Each of `points` is a position on the map, and its marks by image number. The model keeps its own frame."""
    moved, config = pycolmap.Reconstruction(model), _all_images(model)
    ids = []
    for position, marks in points:
        track = pycolmap.Track()
        for number, pixel in marks.items():
            for _ in range(_MARK_WEIGHT):
                track.add_element(number, moved.image(number).num_points2D())
                moved.image(number).points2D.append(pycolmap.Point2D(pixel))
        ids.append(moved.add_point3D(similarity.undo(position), track))
        config.add_constant_point(ids[-1])
    with quiet():
        pycolmap.create_default_bundle_adjuster(_options(), config, moved).solve()
    for point_id in ids:
        moved.delete_point3D(point_id)
    return _better(model, moved)


def on_gps(
    model: pycolmap.Reconstruction, similarity: Similarity, positions: Mapping[int, Array], deviation_m: Array
) -> pycolmap.Reconstruction:
    """`positions` are on the map, by image number. The model keeps its own frame."""
    covariance = similarity.rotation.T @ np.diag((deviation_m / similarity.scale) ** 2) @ similarity.rotation
    priors = [
        pycolmap.PosePrior(
            corr_data_id=model.image(number).data_id,
            position=similarity.undo(position),
            position_covariance=covariance,
            coordinate_system=pycolmap.PosePriorCoordinateSystem.CARTESIAN,
        )
        for number, position in positions.items()
    ]
    moved, options = pycolmap.Reconstruction(model), pycolmap.PosePriorBundleAdjustmentOptions()
    options.alignment_ransac.random_seed = 0
    with quiet():
        pycolmap.create_pose_prior_bundle_adjuster(_options(), options, _all_images(model), priors, moved).solve()
    return _better(model, moved)


def _rays(views: Sequence[View], pixels: Sequence[Array]) -> Points:
    rays = np.array([view.rays(at[None])[0] for view, at in zip(views, pixels)]).reshape(-1, 3)
    return rays / np.linalg.norm(rays, axis=1, keepdims=True)


def _all_images(model: pycolmap.Reconstruction) -> pycolmap.BundleAdjustmentConfig:
    config = pycolmap.BundleAdjustmentConfig()
    for number in sorted(model.reg_image_ids()):
        config.add_image(number)
    return config


def _options() -> pycolmap.BundleAdjustmentOptions:
    options = pycolmap.BundleAdjustmentOptions(print_summary=False)
    options.ceres.solver_options.num_threads = 1
    options.ceres.solver_options.max_num_iterations = 30
    options.ceres.solver_options.function_tolerance = 1e-6
    return options


def _better(free: pycolmap.Reconstruction, anchored: pycolmap.Reconstruction) -> pycolmap.Reconstruction:
    """The anchored model, unless the photos object to it."""
    for model in (free, anchored):
        model.update_point_3d_errors()
    fits = anchored.compute_mean_reprojection_error() < _MAX_WORSENING * free.compute_mean_reprojection_error()
    return anchored if fits else free
