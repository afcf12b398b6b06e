"""Replaces weak matches by planes that the photos support."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from ...spec.building.matching import DenseOptions
from .aggregation import MATCHED, apply_priors
from .depth_map import DepthMap
from .inputs import MaskedCrop
from .plane_polish import polished
from .regions import blank_pixels, label_regions
from .rig import Rig
from .segment_prior import Region, assign_planes, sample_regions, shared_planes
from .triangulation_prior import triangulation_prior


def with_priors(
    depth_maps: Sequence[DepthMap],
    photos: Sequence[MaskedCrop],
    rig: Rig,
    finest: Rig,
    gsd_m: float,
    options: DenseOptions,
    pool: Executor,
) -> list[DepthMap]:
    """The maps, changed in place. Blank pixels that took a prior are no longer active."""

    def look(depth_map: DepthMap) -> tuple[Array, Array, list[Region]]:
        blank = blank_pixels(rig.level.greys[depth_map.index]) & depth_map.of_interest
        parts, step = photos[depth_map.index].parts, 2**rig.level.halvings
        labels = label_regions(blank, None if parts is None else parts[::step, ::step].copy())
        labels *= depth_map.of_interest
        return blank, labels, sample_regions(depth_map, labels) if options.segment_prior else []

    def choose(depth_map: DepthMap, blank: Array, own_faces: Array) -> DepthMap:
        priors = np.zeros((2, *blank.shape, 3), np.float32)
        priors[0] = np.vstack([depth_map.coefficients(planes), np.zeros(3)]).astype(np.float32)[own_faces]
        if options.triangulation_prior:
            priors[1] = triangulation_prior(depth_map, blank)
        stereo, focal_px = rig.stereo(depth_map, geometric=False), depth_map.view.camera.focal_px
        choice = apply_priors(stereo, depth_map.planes, priors, focal_px, options.cost_aggregation)
        return replace(depth_map, active=depth_map.active & (choice == MATCHED))

    blanks, labels, regions = zip(*pool.map(look, depth_maps)) if depth_maps else ((), (), ())
    planes = shared_planes(regions, gsd_m)
    faces = [assign_planes(*pair, planes, gsd_m) for pair in zip(labels, regions)]
    planes = polished(planes, depth_maps, faces, finest, gsd_m / 2**rig.level.halvings, pool)
    return list(pool.map(choose, depth_maps, blanks, faces))
