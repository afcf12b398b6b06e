"""Finds a building's ground and roof from the photos, by rough dense matching in a shrinking volume."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import shapely

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.survey import Footprint, Photo
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...spec.errors import BuildingError, PhotoError
from .cropping import cut_crop, native_gsd_m, plan_crops
from .heights import ground_height, roof_height
from .selection import choose_views, has_partners

LOWEST_BUILDING_M = 1.2
_VIEWS = 16
_LARGEST_CROP_PX = 420
# Every look at a large frame takes the same overview, since a smaller one is hardly quicker to decode.
_REDUCTION = 4
_SHED_GSD_M = 0.1  # fine enough for the smallest building
_TIED_AROUND_M = 10.0
_HARMLESS_PX = 0.4  # an error of the orientation, in the pixels that are matched


@dataclass(frozen=True)
class Heights:
    ground_z: float
    roof_z: float
    warnings: tuple[str, ...] = ()


class Stereo(Protocol):
    """The reading and matching that a search is made of."""

    def read(self, wanted: Sequence[tuple[Photo, int]]) -> list[Image | PhotoError]:
        """Each photo in grey, reduced by its factor, or why it cannot be read."""

    def cloud(self, crops: Sequence[Crop], volume: Volume) -> Cloud:
        """What dense matching finds in `volume`."""

    def refined(self, crops: Sequence[Crop], volume: Volume, place: Array) -> tuple[list[View], Array, Array]:
        """For each crop: its pose from tie points, whether they tie it in, and the pixels that `place` moved."""


def search_volume(outline: shapely.Geometry, level: float, photos: Sequence[Photo]) -> Volume:
    """How far above and below the survey's rough ground level a building is looked for."""
    flying = np.array([photo.view.centre[2] for photo in photos]) - level
    typical = max(float(np.median(flying)), 10.0)
    return Volume(outline, level - 0.3 * typical, level + min(0.4 * typical, 150))


def search_heights(footprint: Footprint, level: float, photos: Sequence[Photo], stereo: Stereo) -> Heights:
    """Fill in the heights that the footprint lacks."""
    origin = np.round([*shapely.get_coordinates(shapely.centroid(footprint.outline))[0], 0])
    wide = search_volume(footprint.outline, level, photos).moved(-origin)
    outline = wide.outline
    native = float(np.median([native_gsd_m(photo.view, origin + np.array([0, 0, level])) for photo in photos]))
    is_sharp = _REDUCTION * native <= _SHED_GSD_M
    site = _Site(photos, origin, level, stereo, is_sharp)
    rough, fine = max(min(1.0, 24 * native), 4 * native), max(min(0.25, 8 * native), 2 * native)

    def rough_look() -> tuple[Cloud, float, float | None]:
        cloud, gsd = site.look(wide.grown(24 * rough), rough, Volume(outline, level, level + 5))
        return cloud, gsd, footprint.ground_z if footprint.ground_z is not None else ground_height(cloud, outline, gsd)

    cloud, gsd, ground = rough_look()
    near = level if ground is None else ground
    if site.mend_poses(Volume(outline, near, near + 10), wide, fine):
        cloud, gsd, ground = rough_look()
    if ground is None:
        raise site.failure("The photos agree on no ground around it.")
    roof = footprint.roof_z if footprint.roof_z is not None else roof_height(cloud, outline, gsd)

    bottom, top = ground - 6 * gsd, max(roof or ground, ground + 10) + 6 * gsd
    ceiling = max(photo.view.centre[2] for photo in photos)
    while True:
        volume = Volume(outline, bottom, top)
        cloud, gsd = site.look(volume.grown(8.0), fine, volume)
        roof = footprint.roof_z if footprint.roof_z is not None else roof_height(cloud, outline, gsd)
        reaches_top = roof is None or (cloud.points[volume.grown(0.5).contains(cloud.points), 2] > top - 1.5).sum() > 20
        if footprint.roof_z is not None or not reaches_top or top >= ceiling or top - ground > 250:
            break
        top = min(ground + 2 * (top - ground), ceiling)
    if footprint.ground_z is None and (nearby := ground_height(cloud, outline, gsd)) is not None:
        ground = nearby

    if footprint.roof_z is None and (roof is None or roof < ground + LOWEST_BUILDING_M):
        # A shed can be smaller than the matching window was.
        volume = Volume(outline, ground - 1, ground + 8)
        cloud, gsd = site.look(volume.grown(2.0), _REDUCTION * native if is_sharp else native, volume)
        roof = roof_height(cloud, outline, gsd)
    if roof is None:
        raise site.failure("The photos agree on no surface over the footprint.")
    return Heights(ground, roof, tuple(site.unreadable.values()))


class _Site:
    """The photos around one building, in a local frame."""

    def __init__(self, photos: Sequence[Photo], origin: Array, level: float, stereo: Stereo, is_sharp: bool) -> None:
        self._photos = {photo.view.name: photo for photo in photos}
        self._views = [photo.view.relative_to(origin) for photo in photos]
        self._place = np.array([0, 0, level])
        self._stereo, self._is_sharp = stereo, is_sharp
        self.unreadable: dict[str, str] = {}

    def look(self, volume: Volume, gsd_m: float, target: Volume) -> tuple[Cloud, float]:
        """A cloud of `volume` from the photos that best show `target`, and the pixel size it was matched at."""
        crops = self._crops(volume, gsd_m, target)
        cloud = self._stereo.cloud(crops, volume)
        return cloud, float(np.median([crop.view.gsd_m(volume.centre) for crop in crops]))

    def mend_poses(self, target: Volume, searched: Volume, gsd_m: float) -> bool:
        """Whether tie points around `target` show the orientation to be too rough for matching at `gsd_m`.

        From then on only the photos that they tie together are used, with their refined poses.
        """
        crops = self._crops(target.grown(_TIED_AROUND_M), gsd_m, target)
        delivered = [crop.view for crop in crops]
        # The depths of the whole search, about the place that the crops show.
        reach = max(target.centre[2] - searched.bottom, searched.top - target.centre[2], 0)
        refined, tied, moves_px = self._stereo.refined(crops, target.grown(_TIED_AROUND_M, reach, reach), target.centre)
        if 2 * tied.sum() <= len(crops) or np.median(moves_px[tied]) < _HARMLESS_PX:
            return False
        photos = {view.name: view for view in self._views}
        self._views = [_turned(photos[delivered[i].name], delivered[i], refined[i]) for i in np.flatnonzero(tied)]
        return True

    def _crops(self, volume: Volume, gsd_m: float, target: Volume) -> list[Crop]:
        while True:
            views = choose_views([v for v in self._views if v.name not in self.unreadable], target, _VIEWS)
            if len(views) < 2:
                raise self._unseen(len(views), target)
            wanted = [(self._photos[v.name], self._reduction(native_gsd_m(v, target.centre), gsd_m)) for v in views]
            images = self._stereo.read(wanted)
            self.unreadable.update(
                {v.name: str(read) for v, read in zip(views, images) if isinstance(read, PhotoError)}
            )
            readable = [image for image in images if not isinstance(image, PhotoError)]
            if len(readable) == len(views):
                break
        planned = plan_crops(views, volume, _LARGEST_CROP_PX, gsd_m)
        return [cut_crop(*each) for each in zip(views, readable, planned)]

    def failure(self, finding: str) -> BuildingError:
        """The photos show the place, and matching them found nothing."""
        if len(self._views) > 1 and not has_partners(self._views, self._place):
            cure = (
                f"Its {len(self._views)} photos all look at it from different sides, and matching takes two from "
                "much the same side. Add photos, or give ground and roof heights."
            )
        elif all(photo.ground_z is None for photo in self._photos.values()):
            cure = (
                f"The survey has no ground level, so the search began at {self._place[2]:.0f} m. Give ground heights."
            )
        else:
            cure = "Check the CRS of the survey and the footprints, or give ground and roof heights."
        return BuildingError(" ".join([finding, *(list(self.unreadable.values())[:2] or [cure])]))

    def _unseen(self, showing: int, target: Volume) -> BuildingError:
        if len(self._photos) - len(self.unreadable) < 2:
            return BuildingError(
                " ".join(["Fewer than two usable photos show it.", *list(self.unreadable.values())[:2]])
            )
        return self.failure(
            f"Of the {len(self._photos)} photos that may show it, {showing} do so at the height that was tried, "
            f"{target.bottom:.0f} m."
        )

    def _reduction(self, native_gsd_m: float, gsd_m: float) -> int:
        if self._is_sharp:
            return _REDUCTION
        return int(min(2 ** max(np.floor(np.log2(min(gsd_m, 0.25) / native_gsd_m)), 0), _REDUCTION))


def _turned(photo: View, crop: View, refined: View) -> View:
    """The photo's pose, after the change that its crop's has had."""
    return replace(photo, rotation=photo.rotation @ crop.rotation.T @ refined.rotation, centre=refined.centre)
