"""Where one building ends and the next begins, as an upright plane through a model of both."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array, Image

_STEP_M = 0.1
_CLEARANCE_M = 0.3  # between a click and the plane
_LONG_WALL_M, _SAME_DIRECTION_DEG = 3.0, 3.0
_WALL_WEIGHT = 0.3  # of a pixel, where one of a flat roof has about 1 more
_CLEAR_EDGE = 4.0  # in steps of Lab a pixel
# Against a preference of 0.5 for a plane that parts SAM's two answers perfectly.
_SEAM_GAIN, _LENGTH_PRICE = 0.5, 0.2


@dataclass(frozen=True, eq=False)
class ModelledPicture:
    image: Image
    plan: Array  # (height, width, 2): where the model's surface in each pixel is on the map, or NaN
    footprint: shapely.Geometry
    gsd_m: float

    @cached_property
    def on_model(self) -> Array:
        return np.isfinite(self.plan[..., 0])

    @cached_property
    def plan_gradients(self) -> Array:
        """(height, width, 2, 2): east and north, by row and column. In sizes of a pixel."""
        return np.nan_to_num(_gradients(self.plan) / self.gsd_m).astype(np.float32)

    @cached_property
    def plan_areas(self) -> Array:
        """How much of the map a pixel covers, in squares of its size: none on a wall."""
        slopes = self.plan_gradients
        areas = np.abs(slopes[..., 0, 0] * slopes[..., 1, 1] - slopes[..., 0, 1] * slopes[..., 1, 0])
        return cv2.medianBlur(np.minimum(areas, 2), 5)

    @cached_property
    def colour_gradients(self) -> Array:
        """(height, width, 3, 2)."""
        rgb = self.image if self.image.ndim == 3 else np.dstack([self.image] * 3)
        lab = cv2.GaussianBlur(cv2.cvtColor(rgb, cv2.COLOR_RGB2LAB).astype(np.float32), (0, 0), 1.2)
        return _gradients(lab)


def side_of_party_wall(picture: ModelledPicture, among: Array, preference: Array, here: Array, there: Array) -> Array:
    """The pixels of `among` on this side of the best plane between two places on the map. Empty if none fits.

    A good plane has the `preference` on this side, follows a change of colour, and is short.
    """
    places, weights = picture.plan[among] - here, picture.plan_areas[among] + _WALL_WEIGHT
    # About its mean, since SAM may give one point the whole terrace and the other a window.
    pulls = (preference[among] - np.average(preference[among], weights=weights)) * weights
    pulls /= max(np.abs(pulls).sum(), 1e-9)
    side, best = np.zeros(among.shape, bool), -np.inf
    for normal in _wall_normals(picture.footprint):
        reach = (there - here) @ normal
        along, cuts = places @ normal * np.sign(reach), np.arange(_CLEARANCE_M, abs(reach) - _CLEARANCE_M, _STEP_M)
        if len(cuts) < 2:
            continue
        slabs = np.searchsorted(cuts, along)
        lengths = _lengths(places @ [normal[1], -normal[0]], slabs, len(cuts)) / np.sqrt(picture.footprint.area)
        seams = _seams(picture, among, normal, slabs, len(cuts))
        scores = np.cumsum(_sums(pulls, slabs, len(cuts))) + _SEAM_GAIN * seams - _LENGTH_PRICE * lengths
        if scores.max() > best:
            side[among], best = slabs <= scores.argmax(), scores.max()
    return side


def _gradients(values: Array) -> Array:
    return np.stack([np.gradient(values, axis=axis) for axis in (0, 1)], axis=-1)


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


def _sums(values: Array, slabs: Array, count: int) -> Array:
    """Slab n ends at cut n. The first holds all that lies before it, and what lies beyond the last is dropped."""
    return np.bincount(slabs, values, count + 1)[:count]


def _lengths(across: Array, slabs: Array, count: int) -> Array:
    """Of each cut through the model, as far as the picture shows it."""
    high, low = np.full(count + 1, -np.inf), np.full(count + 1, np.inf)
    np.maximum.at(high, slabs, across)
    np.minimum.at(low, slabs, across)
    return ndimage.maximum_filter1d((high - low)[:count].clip(0), 3)


def _seams(picture: ModelledPicture, among: Array, normal: Array, slabs: Array, count: int) -> Array:
    """How much more the colour changes across each cut than along it, from -1 to 1."""
    inside = (slabs > 0) & (slabs < count)
    across, colours = normal @ picture.plan_gradients[among][inside], picture.colour_gradients[among][inside]
    rates = np.linalg.norm(across, axis=1) + 1e-9
    changes = [
        np.linalg.norm(np.einsum("pcd,pd->pc", colours, way), axis=1) for way in (across, across[:, ::-1] * [1, -1])
    ]
    edges = np.tanh((changes[0] - changes[1]) / rates / _CLEAR_EDGE)
    # A wall that lies in the plane fills its slab, and says nothing.
    weights = np.minimum(rates, 2)
    total, weight = (
        ndimage.gaussian_filter1d(_sums(own, slabs[inside], count), 1) for own in (edges * weights, weights)
    )
    return total / (weight + 1e-6)
