"""The height search, run on the project's overviews with the dense matcher and the tie point matcher."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import View
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.survey import Footprint, Photo
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...methods.dense import MaskedCrop, dense_cloud
from ...methods.sfm import tie_points
from ...methods.sfm.agreement import corrections_px, tied_crops
from ...methods.views.height_search import Heights, search_heights
from ...spec.building.matching import DenseOptions
from ...spec.errors import PhotoError
from ...spec.options import TriangulateOptions
from ...store.overviews import overviews_of

_MATCHING = DenseOptions(source_views=4, min_views=3, triangulation_prior=False, segment_prior=False)
_TYING = TriangulateOptions(max_features=300, pose_tolerance=3.0)


def find_heights(footprint: Footprint, level: float, photos: Sequence[Photo], overviews: Path, threads: int) -> Heights:
    """Fill in the heights that the footprint lacks. Reduced photos are shared through `overviews`."""
    return search_heights(footprint, level, photos, _Stereo(overviews, threads))


@dataclass(frozen=True)
class _Stereo:
    overviews: Path
    threads: int

    def read(self, wanted: Sequence[tuple[Photo, int]]) -> list[Image | PhotoError]:
        return overviews_of(self.overviews, wanted)

    def cloud(self, crops: Sequence[Crop], volume: Volume) -> Cloud:
        photos = [MaskedCrop(crop, volume.mask_in(crop.view) & crop.covered(4)) for crop in crops]
        return dense_cloud(photos, volume, _MATCHING, self.threads)[0]

    def refined(self, crops: Sequence[Crop], volume: Volume, place: Array) -> tuple[list[View], Array, Array]:
        model, delivered = tie_points(crops, volume, _TYING, self.threads), [crop.view for crop in crops]
        return list(model.views), tied_crops(model, delivered, place), corrections_px(model.views, delivered, place)
