"""Dense matching: slanted-plane PatchMatch with plane priors, and the fusion of its depth maps."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...spec.building.matching import DenseOptions
from .depth_map import DepthMap
from .fusion import Fusion
from .inputs import MaskedCrop
from .matching import match_depths

__all__ = ["DepthMap", "MaskedCrop", "Matched", "dense_cloud", "focused_cloud"]


@dataclass(frozen=True, eq=False)
class Matched:
    cloud: Cloud
    volume: Volume  # the space that was matched at full resolution; it holds the cloud
    sights: list[Sight]
    depth_maps: list[DepthMap]


def focused_cloud(
    photos: Sequence[MaskedCrop],
    reach: Volume,
    focus: Callable[[Cloud, float], Volume],
    options: DenseOptions,
    threads: int = 1,
) -> Matched:
    """Match all of `reach` coarsely. From that cloud and its GSD, `focus` picks the volume to match in full."""
    volume = reach

    def narrowed(coarse: list[DepthMap]) -> Volume:
        nonlocal volume
        if coarse:
            rough = Fusion(coarse, photos, options).cloud()
            gsd_m = statistics.median(photo.view.gsd_m(reach.centre) for photo in coarse)
            volume = focus(rough[reach.contains(rough.points)], gsd_m)
        return volume

    depth_maps = match_depths(photos, reach, options, threads, narrowed)
    fusion = Fusion(depth_maps, photos, options)
    cloud = fusion.cloud()
    return Matched(cloud[volume.contains(cloud.points)], volume, fusion.sights(volume), depth_maps)


def dense_cloud(
    photos: Sequence[MaskedCrop], volume: Volume, options: DenseOptions, threads: int = 1
) -> tuple[Cloud, list[DepthMap]]:
    """The surfaces inside `volume` that the masked pixels of several photos agree on, and the maps they came from."""
    depth_maps = match_depths(photos, volume, options, threads)
    cloud = Fusion(depth_maps, photos, options).cloud()
    return cloud[volume.contains(cloud.points)], depth_maps
