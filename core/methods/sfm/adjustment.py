"""Triangulation with pycolmap and bundle adjustment, starting from the delivered poses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pycolmap

from ...formats.poses.workspace import posed_images, sparse_model
from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.camera import View
from ...geometry.cameras.sparse import SparseModel
from ...spec.options import TriangulateOptions
from .bundle import bundle_adjusted
from .matching import epipolar_offsets_px

_MIN_ANGLE_DEG = 1.5
_FINAL_ERROR_PX = 1.5


def adjusted_model(
    views: Sequence[View],
    keypoints: Sequence[Pixels],
    matches: Mapping[tuple[int, int], Array],
    centre: Array,
    options: TriangulateOptions,
    start: Sequence[View] | None = None,
) -> SparseModel:
    """Triangulate loosely, adjust, then triangulate again on the better poses and adjust once more.

    `views` are the delivered poses. `start` are better ones, if an earlier round has found some.
    """
    graph = match_graph(keypoints, matches)
    poses = list(start or views)
    loose_px = max(options.pose_tolerance, 2 * _largest_offset_px(poses, keypoints, matches))
    for tolerance_px in (loose_px, _FINAL_ERROR_PX) if options.refine_poses else (options.pose_tolerance,):
        model = posed_images(poses, keypoints)
        triangulate_tracks(model, graph, tolerance_px)
        sparse = sparse_model(model)
        if not options.refine_poses or not len(sparse.points):
            break
        sparse = bundle_adjusted(sparse, views, centre)
        poses = sparse.views
    return sparse


def _largest_offset_px(
    views: Sequence[View], keypoints: Sequence[Pixels], matches: Mapping[tuple[int, int], Array]
) -> float:
    """How far the matches of the worst pair lie from their epipolar lines."""
    offsets = (
        epipolar_offsets_px((views[a], views[b]), keypoints[a][pairs[:, 0]], keypoints[b][pairs[:, 1]])
        for (a, b), pairs in matches.items()
        if len(pairs)
    )
    return max((abs(float(np.median(offset))) for offset in offsets), default=0.0)


def match_graph(keypoints: Sequence[Pixels], matches: Mapping[tuple[int, int], Array]) -> pycolmap.CorrespondenceGraph:
    graph = pycolmap.CorrespondenceGraph()
    for number, pixels in enumerate(keypoints, 1):
        graph.add_image(number, len(pixels))
    for (first, second), pairs in matches.items():
        graph.add_two_view_geometry(first + 1, second + 1, pycolmap.TwoViewGeometry(inlier_matches=pairs))
    graph.finalize()
    return graph


def triangulate_tracks(
    model: pycolmap.Reconstruction, graph: pycolmap.CorrespondenceGraph, tolerance_px: float
) -> None:
    focal_px = np.median([camera.mean_focal_length() for camera in model.cameras.values()])
    options = pycolmap.IncrementalTriangulatorOptions(
        create_max_angle_error=np.degrees(tolerance_px / focal_px),
        continue_max_angle_error=np.degrees(tolerance_px / focal_px),
        merge_max_reproj_error=tolerance_px,
        complete_max_reproj_error=tolerance_px,
        min_angle=_MIN_ANGLE_DEG,
        ignore_two_view_tracks=model.num_images() > 5,
        max_focal_length_ratio=1e6,  # a crop of an aerial frame is a very long lens
        random_seed=0,
    )
    pycolmap.set_random_seed(0)
    observations = pycolmap.ObservationManager(model, graph)
    triangulator = pycolmap.IncrementalTriangulator(graph, model, observations)
    for image_id in sorted(model.reg_image_ids()):
        triangulator.triangulate_image(options, image_id)
    triangulator.complete_all_tracks(options)
    triangulator.merge_all_tracks(options)
    observations.filter_all_points3D(tolerance_px, _MIN_ANGLE_DEG)
