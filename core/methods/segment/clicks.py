"""What one click in a picture means: a whole neighbour, a wing, a tree.

SAM reads a click on a house as a window, a roof face or the whole terrace, and hardly ever as that house. But
buildings meet at upright walls. So on the model, SAM's answers to the click and to a point on the rest of the building
compete, and the upright plane that best parts the two is the boundary.
"""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from scipy import ndimage
from scipy.special import expit

from ...geometry.arrays import Array, Image, Pixels
from .party_wall import ModelledPicture, side_of_party_wall
from .prompt import Prompt
from .remote import RemoteModel

_INSET = 0.35  # of the greatest distance to a mask's edge: a point this far in is surely on it
_ROOF = 0.3  # of `plan_areas`
_RIM_PX = 3  # by which a thing may reach beyond the model of it
_MOST = 0.6
_THREADS = 2
_DETAIL_M2 = 5.0
_NEARLY_AS_SURE = 0.75


def clicked_part(
    model: RemoteModel, picture: ModelledPicture, building: Array, click: Array, is_building: bool, opposed: Pixels
) -> Array:
    """The pixels that join or leave the mask `building`. `opposed` are the earlier clicks that said the contrary."""
    contested = picture.on_model & (building != is_building)
    points = [click, _rival(picture, contested, click, opposed)] if value_at(contested, click) else [click]
    (logits, scores), *rivals = read_points(model, picture.image, points)
    readings = [_piece_at(cv2.GaussianBlur(reading, (0, 0), 2) > 0, click) for reading in logits]
    candidates = readings if is_building else [_without_building(own, building, click) for own in readings]
    part = _largest_sure(candidates, scores * _stability(logits), opposed)
    if rivals:
        preference = expit(logits).mean(axis=0) - expit(rivals[0][0]).mean(axis=0)
        here, there = (value_at(picture.plan, pixel) for pixel in points)
        side = side_of_party_wall(picture, contested, preference, here, there)
        # No reading of a tree in front of the model covers what stands behind it.
        if side.any() and (max(own[side].mean() for own in readings) > _MOST or _is_detail(part, picture)):
            return side if is_building else side | _beyond_model(side, readings, picture.on_model, click)
    # To confirm a house is not to claim the terrace that SAM sees it in.
    return part & building if is_building and value_at(building & picture.on_model, click) else part


def read_points(model: RemoteModel, image: Image, points: Sequence[Array]) -> list[tuple[Array, Array]]:
    """SAM's readings of each by itself. Threads that share one would wait for each other while a run is at work."""
    return model.each(lambda point: model.readings(image, Prompt(foreground=point[None])), points, _THREADS)


def _is_detail(part: Array, picture: ModelledPicture) -> bool:
    """A window or a chimney stands for its house. A shrub reaches below the foot of the wall."""
    return bool(part.sum() * picture.gsd_m**2 < _DETAIL_M2 and (part & picture.on_model).sum() >= 0.95 * part.sum())


def _rival(picture: ModelledPicture, contested: Array, click: Array, opposed: Pixels) -> Array:
    """The analyst's last word on the other side, or else the far end of the roof."""
    if said := [pixel for pixel in opposed if value_at(contested, pixel)]:
        return said[-1]
    roofs = contested & (picture.plan_areas > _ROOF)
    inset = cv2.distanceTransform((roofs if roofs.any() else contested).astype(np.uint8), cv2.DIST_L2, 3)
    rows, columns = np.nonzero(inset > _INSET * inset.max())
    farthest = np.linalg.norm(picture.plan[rows, columns] - value_at(picture.plan, click), axis=1).argmax()
    return np.array([columns[farthest], rows[farthest]]) + 0.5


def _beyond_model(side: Array, readings: list[Array], on_model: Array, click: Array) -> Array:
    """The rest of a thing of which the model has only a part."""
    agreements = [(reading & side).sum() / (reading & on_model | side).sum() for reading in readings]
    rest = ndimage.binary_dilation(side, iterations=_RIM_PX)
    if max(agreements) > _MOST:
        rest |= ndimage.binary_opening(readings[np.argmax(agreements)] & ~on_model, iterations=2 * _RIM_PX)
    return _piece_at(side | rest & ~on_model, click)


def _without_building(reading: Array, building: Array, click: Array) -> Array:
    if (reading & building).sum() <= _MOST * building.sum():
        return reading
    return _piece_at(ndimage.binary_opening(reading & ~building, iterations=_RIM_PX), click)


def _largest_sure(readings: list[Array], sureness: Array, opposed: Pixels) -> Array:
    possible = [
        (reading, sure)
        for reading, sure in zip(readings, sureness)
        if reading.any() and not any(value_at(reading, pixel) for pixel in opposed)
    ]
    least = _NEARLY_AS_SURE * max((sure for _, sure in possible), default=0)
    return max((reading for reading, sure in possible if sure >= least), key=np.sum, default=np.zeros_like(readings[0]))


def _stability(logits: Array) -> Array:
    """How little each reading changes with the threshold."""
    return (logits > 1).sum(axis=(1, 2)) / np.maximum((logits > -1).sum(axis=(1, 2)), 1)


def _piece_at(mask: Array, pixel: Array) -> Array:
    labels = cv2.connectedComponents(mask.astype(np.uint8), connectivity=4)[1]
    return mask & (labels == value_at(labels, pixel))


def value_at(values: Array, pixel: Array) -> Array:
    column, row = np.clip(pixel.astype(int), 0, np.array(values.shape[1::-1]) - 1)
    return values[row, column]
