"""Pictures that neighbours have in common, so that SAM embeds each once.

A tile shows a cell of a fixed map grid. It depends on the photo and the cell alone, never on who asks for it.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...geometry.volume import Volume
from ...methods.segment.canvas import Canvas
from ...methods.views.cropping import cut_crop, plan_crops
from ...store.building import Building
from ...store.cache import Cache
from ...store.crops import read_crop_views
from ...store.source_photos import read_whole, source_photos

TILE_PX = 1024
_OVERHANG_M = 8.0
_LEVEL_M = 5.0
_HEIGHT_M = 20.0


def tile_volume(volume: Volume, cell_m: float) -> Volume | None:
    """The tile of the cell that holds a building's centre, in map coordinates. None if the building sticks out."""
    corner = np.floor(volume.centre[:2] / cell_m) * cell_m
    outline = shapely.box(*(corner - _OVERHANG_M), *(corner + cell_m + _OVERHANG_M))
    bottom = float(np.floor(round(volume.bottom, 3) / _LEVEL_M) * _LEVEL_M)
    fits = outline.contains(volume.outline) and volume.top <= bottom + _HEIGHT_M
    return Volume(outline, bottom, bottom + _HEIGHT_M) if fits else None


class SharedTiles:
    def __init__(self, building: Building, tile: Volume) -> None:
        self.folder = building.folder.parent / ".cache"
        self._tile, self._stamps = tile, building.report.photo_stamps
        self._photos = source_photos(building)
        self._delivered = {view.name: view for view in read_crop_views(building)}

    def canvas(self, crop_name: str) -> Canvas:
        photo = self._photos[crop_name]
        (view,) = plan_crops([photo.view], self._tile, TILE_PX)
        key = repr((self._stamps[view.name], photo.view.camera, photo.view.rotation.tolist()))
        key += repr((view.name, view.camera, view.rotation.tolist()))

        def cut() -> dict[str, Array]:
            return {"image": cut_crop(photo.view, read_whole(photo), view).image}

        return Canvas.beside(self._delivered[crop_name], Crop(view, Cache(self.folder)(key, cut)["image"]))
