"""What one click in a picture means: a whole neighbour, a wing, a tree.

SAM reads a click on a house as a window, a roof face or the whole terrace, and hardly ever as that house. But
buildings meet at upright walls. So on the model, SAM's answers to the click and to a point on the rest of the building
compete, and the upright plane that best parts the two is the boundary.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from scipy import ndimage
from scipy.special import expit

from ...geometry.arrays import Array, Image, Pixels
from .prompt import Prompt
from .remote import RemoteModel

_STEP_M = 0.05
_CLEARANCE_M = 0.3  # between a click and the boundary
_LONG_WALL_M, _SAME_DIRECTION_DEG = 3.0, 3.0
_INSET = 0.2  # of the greatest distance to a mask's edge: a point this far in is surely on it
_RIM_PX = 3  # by which a thing may reach beyond the model of it
_MOST = 0.6
_NEARLY_AS_SURE = 0.75


@dataclass(frozen=True, eq=False)
class Scene:
    image: Image
    building: Array  # the pixels that count as the building now
    plan: Array  # (height, width, 2): where the model's surface in each pixel is on the map, or NaN
    footprint: shapely.Geometry


def clicked_part(model: RemoteModel, scene: Scene, click: Array, is_building: bool, opposed: Pixels) -> Array:
    """The pixels that change sides, or are confirmed. `opposed` are the earlier clicks that said the contrary."""
    logits, scores = model.readings(scene.image, Prompt(foreground=click[None]))
    readings = [_piece_at(cv2.GaussianBlur(reading, (0, 0), 2) > 0, click) for reading in logits]
    on_model = np.isfinite(scene.plan[..., 0])
    contested = on_model & (scene.building != is_building)
    if _at(contested, click):
        rival = _rival(contested, scene.plan, click, opposed)
        rival_logits, _ = model.readings(scene.image, Prompt(foreground=rival[None]))
        preference = expit(logits).mean(axis=0) - expit(rival_logits).mean(axis=0)
        side = _side_of_wall(preference, contested, scene, click, rival)
        # No reading of a tree in front of the model covers what stands behind it.
        if side.any() and max(reading[side].mean() for reading in readings) > _MOST:
            return side if is_building else side | _beyond_model(side, readings, on_model, click)
    if not is_building:
        readings = [_without_building(reading, scene.building, click) for reading in readings]
    return _largest_sure(readings, scores * _stability(logits), opposed)


def _rival(contested: Array, plan: Array, click: Array, opposed: Pixels) -> Array:
    """The analyst's last word on the other side, or else the far end of the building."""
    if said := [pixel for pixel in opposed if _at(contested, pixel)]:
        return said[-1]
    inset = cv2.distanceTransform(contested.astype(np.uint8), cv2.DIST_L2, 3)
    rows, columns = np.nonzero(inset > _INSET * inset.max())
    farthest = np.linalg.norm(plan[rows, columns] - _at(plan, click), axis=1).argmax()
    return np.array([columns[farthest], rows[farthest]]) + 0.5


def _side_of_wall(preference: Array, contested: Array, scene: Scene, click: Array, rival: Array) -> Array:
    """The click's side of the upright plane that has most preference on it. Empty if none fits between the two."""
    places = scene.plan[contested] - _at(scene.plan, click)
    towards = _at(scene.plan, rival) - _at(scene.plan, click)
    # About its mean, since SAM may give one point the whole terrace and the other a window.
    weights = preference[contested] - preference[contested].mean()
    side, best = np.zeros(contested.shape, bool), -np.inf
    for normal in _wall_normals(scene.footprint):
        along, reach = places @ normal * np.sign(towards @ normal), abs(towards @ normal)
        cuts = np.arange(_CLEARANCE_M, reach - _CLEARANCE_M, _STEP_M)
        gains = np.cumsum(np.bincount(np.searchsorted(cuts, along), weights, len(cuts) + 1))[:-1]
        if len(cuts) and gains.max() > best:
            side[contested], best = along <= cuts[gains.argmax()], gains.max()
    return side


def _wall_normals(footprint: shapely.Geometry) -> Array:
    """A party wall runs along one of the footprint's long sides, or square to it."""
    rings = shapely.get_rings(shapely.get_parts(footprint.simplify(_CLEARANCE_M)))
    sides = np.vstack([np.diff(shapely.get_coordinates(ring), axis=0) for ring in rings])
    lengths = np.linalg.norm(sides, axis=1)
    bearings: list[float] = []
    for row in np.argsort(-lengths):
        bearing = np.degrees(np.arctan2(sides[row, 1], sides[row, 0]))
        is_new = all(abs((bearing - other + 45) % 90 - 45) > _SAME_DIRECTION_DEG for other in bearings)
        if is_new and (lengths[row] > _LONG_WALL_M or not bearings):
            bearings.append(bearing)
    angles = np.radians([*bearings, *(bearing + 90 for bearing in bearings)])
    return np.column_stack([np.cos(angles), np.sin(angles)])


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
        if reading.any() and not any(_at(reading, pixel) for pixel in opposed)
    ]
    least = _NEARLY_AS_SURE * max((sure for _, sure in possible), default=0)
    return max((reading for reading, sure in possible if sure >= least), key=np.sum, default=np.zeros_like(readings[0]))


def _stability(logits: Array) -> Array:
    """How little each reading changes with the threshold."""
    return (logits > 1).sum(axis=(1, 2)) / np.maximum((logits > -1).sum(axis=(1, 2)), 1)


def _piece_at(mask: Array, pixel: Array) -> Array:
    labels = cv2.connectedComponents(mask.astype(np.uint8), connectivity=4)[1]
    return mask & (labels == _at(labels, pixel))


def _at(values: Array, pixel: Array) -> Array:
    column, row = np.clip(pixel.astype(int), 0, np.array(values.shape[1::-1]) - 1)
    return values[row, column]
