"""Depth maps of a building, coarse to fine."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.volume import Volume
from ...spec.building.matching import DenseOptions
from .cost import UNSEEN, f32
from .depth_map import DepthMap
from .inputs import MaskedCrop
from .patchmatch import sweep, upsample
from .priors import with_priors
from .pyramid import Level, build_pyramid, doubled_mask, shrunk_mask
from .rig import Rig
from .sources import choose_references, choose_sources

_PHOTOMETRIC_SWEEPS = 2  # on the coarsest level, before there are depth maps to be consistent with
_SURVEY_HALVINGS = 2  # the finest level at which the whole crop is matched
_SELECTIVE_HALVINGS = 1  # from this level on, only the kept pixels are matched
# A pixel that shows something beyond the search range ends up on the range's limit. This margin keeps such false
# points outside the volume.
_BEYOND_M = 1.0


@dataclass(frozen=True)
class _Pass:
    turn: int
    step: float
    restarts: int
    geometric: bool
    inherit: bool


def match_depths(
    photos: Sequence[MaskedCrop],
    volume: Volume,
    options: DenseOptions,
    threads: int = 1,
    narrowed: Callable[[list[DepthMap]], Volume] | None = None,
) -> list[DepthMap]:
    """A plane for each masked pixel of the reference views.

    `narrowed` is shown the maps at a quarter of the resolution, and gives the volume for the finer levels.
    Views only read each other's previous pass, so the result does not depend on `threads`.
    """
    views, masks = [photo.crop.view for photo in photos], [photo.mask for photo in photos]
    references = choose_references(views, masks, volume, options.reference_views)
    sources = {i: chosen for i in references if (chosen := choose_sources(photos, i, volume, options.source_views))}
    # A ray that passes a roof's edge hits the ground well beyond the volume. Finding that hit proves the ray empty.
    behind_m = (volume.top - volume.bottom) / 2 if narrowed else 0.0
    searched = volume.grown(_BEYOND_M + behind_m, down=_BEYOND_M, up=_BEYOND_M)
    # Pixels that are not kept stop at a quarter of the resolution, so the priors must reach them there.
    prior_halvings = _SELECTIVE_HALVINGS + any(photo.kept is not None for photo in photos)
    pyramid = build_pyramid([photo.crop for photo in photos], masks, _SURVEY_HALVINGS if narrowed else prior_halvings)
    coarsest = len(pyramid) - 1
    depth_maps = [_seeded(i, photos[i], pyramid[-1], volume) for i in sources]
    rigs = [Rig(level, photos, sources, searched, options.adaptive_consistency) for level in pyramid]
    del pyramid
    with ThreadPoolExecutor(threads) as pool:
        while rigs:
            rig = rigs.pop()
            level = rig.level
            if level.halvings < coarsest:
                depth_maps = [_finer(coarse, photos[coarse.index], level, volume) for coarse in depth_maps]
            for settings in _passes(level.halvings, coarsest, options.sweeps):
                _run_pass(rig, depth_maps, settings, pool)
            if level.halvings == prior_halvings and (options.segment_prior or options.triangulation_prior):
                gsd_m = float(np.median([view.gsd_m(volume.centre) for view in level.views]))
                depth_maps = with_priors(depth_maps, photos, rig, rigs[0], gsd_m, options, pool)
            if narrowed and level.halvings == _SURVEY_HALVINGS:
                volume = narrowed(depth_maps)
    return depth_maps


def _passes(halvings: int, coarsest: int, sweeps: int) -> list[_Pass]:
    if halvings == coarsest:
        turns = range(_PHOTOMETRIC_SWEEPS + sweeps)
        return [_Pass(turn, 3 * 0.7**turn, 4 if turn < 3 else 1, turn >= _PHOTOMETRIC_SWEEPS, False) for turn in turns]
    # The finest level only sharpens what the others found.
    turns = range(sweeps if halvings else max(sweeps - 1, 1))
    return [_Pass(halvings * sweeps + turn, 1.2 * 0.6**turn, int(halvings > 1), halvings > 0, True) for turn in turns]


def _run_pass(rig: Rig, depth_maps: Sequence[DepthMap], settings: _Pass, pool: Executor) -> None:
    if settings.geometric:
        list(pool.map(rig.publish, depth_maps))
    list(pool.map(partial(_sweep_view, rig, settings), depth_maps))


def _sweep_view(rig: Rig, settings: _Pass, depth_map: DepthMap) -> None:
    search = rig.search(depth_map, settings.step, settings.restarts, settings.inherit, settings.turn)
    sweep(rig.stereo(depth_map, settings.geometric), search, depth_map.planes)


def _seeded(index: int, photo: MaskedCrop, level: Level, volume: Volume) -> DepthMap:
    """Each pixel starts square to the camera, at the depth of the nearest tie point."""
    view, mask = level.views[index], shrunk_mask(photo.mask, level.halvings)
    seeds = np.vstack([photo.seeds[volume.contains(photo.seeds)], volume.centre])
    nearest = cKDTree(np.nan_to_num(view.project(seeds))).query(np.argwhere(mask)[:, ::-1] + 0.5)[1]
    planes = np.zeros((*mask.shape, 4), f32)
    planes[..., 0], planes[..., 3] = 1 / view.to_cam(volume.centre)[2], UNSEEN
    planes[mask, 0] = 1 / view.to_cam(seeds)[nearest, 2]
    return DepthMap(index, view, planes, mask, mask)


def _finer(coarse: DepthMap, photo: MaskedCrop, level: Level, volume: Volume) -> DepthMap:
    """The coarse map, upsampled. Pixels that are no longer matched keep their planes, to serve as lines of sight."""
    view, mask = level.views[coarse.index], shrunk_mask(photo.mask, level.halvings)
    planes = np.empty((*mask.shape, 4), f32)
    upsample(coarse.planes, planes)
    if level.halvings:
        # Include the rays that seem to pass through the volume, because a coarse level misses posts and spires.
        wanted = mask & volume.mask_in(view)
    else:
        inside = coarse.usable & coarse.of_interest
        inside[inside] = volume.contains(coarse.points(*np.nonzero(inside)))
        wanted = mask & doubled_mask(inside, mask.shape)
    active = wanted & doubled_mask(coarse.active, mask.shape)
    if photo.kept is not None and level.halvings <= _SELECTIVE_HALVINGS:
        active &= shrunk_mask(photo.kept, level.halvings)
    return DepthMap(coarse.index, view, planes, mask, active, wanted)
