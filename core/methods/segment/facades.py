"""A building split into one part for each facade, by prompting SAM where the footprint puts its walls."""

from __future__ import annotations

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...geometry.volume import Volume
from .canvas import Canvas, Window
from .expectation import Expectation
from .parts import Parts
from .prompt import no_pixels
from .prompts import prompt_around
from .remote import RemoteModel

_BEND_M = 0.5  # a smaller bend in the footprint starts no new facade
_MIN_PX = 200
_LOWER_SHARE = 0.6  # of the building's height: above that there may be a pitched roof


def facade_parts(model: RemoteModel, crop: Crop, window: Window, volume: Volume) -> Parts:
    canvas, masks, scores = Canvas.within(crop, window), [], []
    for wall in _walls_in(crop, volume):
        expected = Expectation(crop.view, wall, crop.covered(), no_pixels(), crop.view.gsd_m(volume.centre))
        readings, own_scores = model.readings(canvas.image, prompt_around(expected, 3, 0).on(canvas))
        best = np.argmax([(own & wall[window]).sum() / (own | wall[window]).sum() for own in readings > 0])
        masks.append(readings[best] > 0)
        scores.append(own_scores[best])
    shape = crop.image[window].shape[:2]
    return Parts(window, np.array(masks, bool).reshape(-1, *shape), np.array(scores), np.ones(len(masks)))


def _walls_in(crop: Crop, volume: Volume) -> list[Array]:
    """The pixels of the lower part of each wall that faces the camera."""
    view, walls = crop.view, []
    heights = volume.bottom, volume.bottom + _LOWER_SHARE * (volume.top - volume.bottom)
    outline = shapely.orient_polygons(volume.outline.simplify(_BEND_M))
    for ring in map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(outline))):
        for start, end in zip(ring[:-1], ring[1:]):
            corners = view.project(np.array([[*xy, z] for xy in (start, end) for z in heights]))
            faces_camera = (view.centre[:2] - start) @ ((end - start)[::-1] * [1, -1]) > 0
            if faces_camera and np.isfinite(corners).all():
                wall = np.zeros(crop.image.shape[:2], np.uint8)
                cv2.fillConvexPoly(wall, cv2.convexHull(corners.clip(-3e4, 3e4).astype(np.int32)), (1,))
                walls.append((wall > 0) & crop.covered())
    return [wall for wall in walls if wall.sum() >= _MIN_PX]
