"""What SAM is told about the building in one crop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Array, Pixels
from ...geometry.volume import Volume
from ...spec.building.masks import SegmentOptions
from .expectation import Expectation
from .prompt import Prompt, box_around, no_pixels

_TIE_DEPTH_M = 0.2
_CORE_DEPTH_M = 0.6
_RING_M = (0.7, 1.0)
_MIN_TIES = 3


def prompt_for(expected: Expectation, volume: Volume, options: SegmentOptions) -> Prompt:
    """For a building that is expected in the crop."""
    if options.mask_mode == "sam-point":
        return Prompt(foreground=_centroid(expected, volume) if options.fixed_buffers else _deepest(expected))
    prompt = prompt_around(expected, options.foreground_points, options.background_points)
    if options.fixed_buffers:
        prompt = replace(prompt, box=_buffered_footprint(expected, volume, options.side_buffer, options.top_buffer))
    return Prompt(prompt.box) if options.mask_mode == "sam-box" else prompt


def prompt_around(expected: Expectation, foreground: int, background: int) -> Prompt:
    """Its box, and so many points on it and around it."""
    ring = (-expected.inset_m > _RING_M[0]) & (-expected.inset_m < _RING_M[1] + expected.gsd_m) & expected.covered
    return Prompt(
        box_around(_pixels(expected.mask)) + np.array([-0.5, -0.5, 0.5, 0.5]),
        _spread(_surely_on_building(expected), foreground),
        _spread(_pixels(ring), background),
    )


def _surely_on_building(expected: Expectation) -> Pixels:
    """Tie points where there are enough: that the photo matched them proves that nothing stands in front."""
    inset = expected.inset_m
    columns, rows = np.clip(expected.ties.astype(int), 0, np.array(inset.shape[::-1]) - 1).T
    ties = expected.ties[inset[rows, columns] > _TIE_DEPTH_M]
    return ties if len(ties) >= _MIN_TIES else _pixels(inset >= min(_CORE_DEPTH_M, inset.max() / 2))


def _deepest(expected: Expectation) -> Pixels:
    return _pixels(expected.inset_m == expected.inset_m.max())[:1]


def _centroid(expected: Expectation, volume: Volume) -> Pixels:
    middle = np.append(shapely.get_coordinates(volume.outline.centroid)[0], volume.centre[2])[None]
    return expected.view.project(middle) if expected.view.sees(middle)[0] else _deepest(expected)


def _buffered_footprint(expected: Expectation, volume: Volume, side_px: int, top_px: int) -> Array:
    """Crops are upright, so the building rises from its footprint towards the top of the picture."""
    view = expected.view
    footprint = Volume(volume.outline, volume.bottom, volume.bottom).box_in(view) or box_around(_pixels(expected.mask))
    box = np.array(footprint) + np.array([-side_px, -side_px - top_px, side_px, side_px])
    return np.clip(box, 0, [view.camera.width, view.camera.height] * 2)


def _spread(candidates: Pixels, count: int) -> Pixels:
    """The most central candidate, and then always the one farthest from those chosen."""
    if not count or not len(candidates):
        return no_pixels()
    chosen = [np.linalg.norm(candidates - candidates.mean(axis=0), axis=1).argmin()]
    distances = np.full(len(candidates), np.inf)
    while len(chosen) < min(count, len(candidates)):
        distances = np.minimum(distances, np.linalg.norm(candidates - candidates[chosen[-1]], axis=1))
        chosen.append(distances.argmax())
    return candidates[chosen]


def _pixels(mask: Array) -> Pixels:
    return np.argwhere(mask)[:, ::-1] + 0.5
