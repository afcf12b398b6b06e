"""A building's mask for each kind of prompt. SAM sees each building in a view of its own, so no tile cuts it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from shapely import affinity

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.polygons import bearing, polygons_of, without_holes
from ...geometry.terrain.patch import Patch
from .sources import Orthophoto, Sam

_CONTEXT = 1.6  # the side of a view, in sides of its prompt
_NEUTRAL = (124, 116, 104)  # SAM's mean colour, which is also its own padding
_TIGHTER = 0.1  # a bonus on a mask's score for each step by which its box is tightened
_SOFTNESS = 0.05
_FIRST_VIEW_M = 40.0
_LARGEST_VIEW_M = 64.0  # a longer building is seen in several
_VIEW_OVERLAP = 0.25
_SURE = 1.0  # a logit
_MIN_AGREEMENT = 0.5
_GUIDE_POINTS = 4
_FIELD_PIXEL_M = 0.08
_FIELD_PX = 2500
_MIN_PART = 0.2  # of the largest
_COURTYARD = 0.03  # of the building
_COURTYARD_M2 = 9.0
_MIN_ROOF_M2 = 3.0
_NO_POINTS = np.empty((0, 2))


@dataclass(frozen=True)
class Mask:
    """A mask, traced along its pixels. `blur_m` is the size of the finest detail that it can show."""

    shape: shapely.Geometry
    score: float
    blur_m: float


@dataclass(frozen=True)
class Masker:
    photo: Orthophoto
    sam: Sam
    size_px: int

    def in_box(self, box: shapely.Geometry, slack: float) -> Mask | None:
        """SAM fills the box that it is given, so for one with `slack` on each side two tighter boxes are tried too.

        The masks are blended by how sure SAM is of each.
        """
        seen = box.intersection(self.photo.outline)
        view = self._view_of(seen, bearing(box))
        image, valid = self._picture(view)
        scales = 1 - slack * np.arange(3 if slack else 1)
        boxes = [affinity.scale(box, scale, scale).intersection(seen) for scale in scales]
        readings = [self.sam(image, _bounds(view, box), _NO_POINTS) for box in boxes if box.area]
        logits, scores = (np.array([reading[part][0] for reading in readings]) for part in (0, 1))
        merits = scores + [_stability(mask_logits) + _TIGHTER * step for step, mask_logits in enumerate(logits)]
        weights = np.exp((merits - merits.max()) / _SOFTNESS)
        inside = (np.tensordot(weights, logits, 1) > 0) & valid & view.covered_by(box)
        return _mask(view, inside, float(np.average(scores, weights=weights)), _blur_m(view))

    def at_points(self, points: shapely.Geometry, widest_m: float) -> Mask | None:
        """The view grows until it holds a whole roof, whose box is then the prompt."""
        side_m = _FIRST_VIEW_M
        while True:
            view = self._view_of(points.buffer(side_m / _CONTEXT / 2), 0.0)
            image, valid = self._picture(view)
            logits, scores = self.sam(image, None, view.to_pixels(shapely.get_coordinates(points)))
            frame, roofs = view.outline.boundary, []
            for reading, score in zip(logits, scores):
                parts = [part for part in view.traced(_tidy(reading > 0) & valid) if part.dwithin(points, 0.5)]
                roof = shapely.MultiPolygon([shapely.Polygon(part.exterior) for part in parts])
                # What fills the view is the land around the building, or a roof that needs a wider view.
                if _MIN_ROOF_M2 <= roof.area < valid.sum() * view.pixel_m**2 / 2:
                    roofs.append((_likeness(roof, score), roof.dwithin(frame, 4 * view.pixel_m), roof))
            is_cut = not roofs or max(roofs, key=lambda pair: pair[0])[1]
            if not is_cut or side_m > widest_m:
                break
            side_m *= 2
        if not (whole := [(likeness, roof) for likeness, cut, roof in roofs if not cut]):
            return None
        box = shapely.oriented_envelope(max(whole, key=lambda pair: pair[0])[1])
        return self.in_box(affinity.scale(box, 1.05, 1.05), 0.0)

    def along(
        self, guide: shapely.Geometry, others: Sequence[shapely.Geometry], inward_m: float, outward_m: float
    ) -> Mask | None:
        """SAM moves the edge of `guide` by at most `inward_m` and `outward_m`, and not past halfway to `others`.

        None if SAM sees something else there.
        """
        seen = guide.intersection(self.photo.outline)
        pixel_m = max(_FIELD_PIXEL_M, _side_m(seen, 0.0) / _FIELD_PX)
        field = Patch.around(seen, outward_m + 4 * pixel_m, pixel_m, bearing(guide))
        total, weight = np.zeros(field.shape, np.float32), np.zeros(field.shape, np.float32)
        scores, views = [], self._views_of(seen, field.angle)
        for view in views:
            if reading := self._reading_like(seen, view, outward_m):
                # A view's weight falls towards its rim, where the next view takes over.
                tent = np.pad(1 - np.abs(np.linspace(-1, 1, view.width - 2, dtype=np.float32)), 1)
                share = field.resampled(np.outer(tent, tent), view)
                total += share * field.resampled(np.clip(reading[0] / _SURE, -1, 1), view)
                weight += share
                scores.append(reading[1])
        if not scores:
            return None
        vote, inset = total / np.maximum(weight, 1e-6), field.inset_m(guide)
        inside = (inset + vote * np.where(vote > 0, outward_m, inward_m) > 0) & self.photo.picture(field)[1]
        if others:
            inside &= inset >= field.inset_m(shapely.union_all(others))
        return _mask(field, inside, float(np.mean(scores)), _blur_m(views[0]), keeps_holes=True)

    def _reading_like(self, guide: shapely.Geometry, view: Patch, reach_m: float) -> tuple[Array, float] | None:
        image, valid = self._picture(view)
        expected = view.covered_by(guide) & valid
        if not expected.any():
            return None
        box, inset = _bounds(view, guide.intersection(view.outline)), view.inset_m(guide)
        # A pixel counts for less the nearer it lies to the edge of the guide, which is itself in doubt.
        certainty = np.minimum(np.abs(inset) / reach_m, 1) * valid
        wider = box + np.array([-1, -1, 1, 1]) * min(reach_m / view.pixel_m / 2, view.width / 16)
        doubt = min(reach_m / 3, 0.5)  # the rougher the guide, the more SAM's own confidence counts
        trials = []
        # Points help where the roofs of one building differ, and harm where the guide is off.
        for own_box, points in ((box, _NO_POINTS), (wider, _spread(expected))):
            for logits, score in zip(*self.sam(image, own_box, points)):
                agreement = certainty[(logits > 0) & expected].sum() / certainty[(logits > 0) | expected].sum()
                if agreement >= _MIN_AGREEMENT:
                    trials.append((agreement + doubt * (score + _stability(logits)), logits, float(score)))
        return max(trials, key=lambda trial: trial[0])[1:] if trials else None

    def _view_of(self, shape: shapely.Geometry, angle: float) -> Patch:
        side_m = max(_CONTEXT * _side_m(shape, angle), 32 * self.photo.pixel_m)
        middle = Patch.around(shape, 0, side_m / self.size_px, angle).outline.centroid
        return Patch.around(middle, side_m / 2, side_m / self.size_px, angle)

    def _views_of(self, shape: shapely.Geometry, angle: float) -> list[Patch]:
        largest_m = max(_LARGEST_VIEW_M, self.size_px * self.photo.pixel_m)
        if _CONTEXT * _side_m(shape, angle) <= 1.25 * largest_m:
            return [self._view_of(shape, angle)]
        whole = Patch.around(shape, largest_m / 8, largest_m / self.size_px, angle)

        def starts(length: int) -> list[int]:
            spare = length - self.size_px
            count = math.ceil(spare / (1 - _VIEW_OVERLAP) / self.size_px) + 1
            return np.linspace(0, spare, count).astype(int).tolist() if spare > 0 else [spare // 2]

        size = self.size_px
        views = [whole.part(left, top, size, size) for top in starts(whole.height) for left in starts(whole.width)]
        return [view for view in views if view.outline.intersects(shape)]

    def _picture(self, view: Patch) -> tuple[Image, Array]:
        image, valid = self.photo.picture(view)
        image[~valid] = _NEUTRAL
        return image, valid


def _mask(patch: Patch, inside: Array, score: float, blur_m: float, keeps_holes: bool = False) -> Mask | None:
    """Without specks, and without the holes that SAM leaves for skylights and solar panels."""
    parts = patch.traced(_tidy(inside))
    if not parts:
        return None
    largest = max(part.area for part in parts)
    min_hole = _MIN_ROOF_M2 if keeps_holes else max(_COURTYARD_M2, _COURTYARD * largest)
    kept = [without_holes(part, min_hole) for part in parts if part.area >= _MIN_PART * largest]
    return Mask(shapely.MultiPolygon(polygons_of(shapely.union_all(kept))), score, blur_m)


def _tidy(mask: Array) -> Array:
    return cv2.medianBlur(mask.astype(np.uint8), 5) > 0


def _stability(logits: Array) -> float:
    return float((logits > 1).sum() / ((logits > -1).sum() + 1))


def _likeness(roof: shapely.Geometry, score: float) -> float:
    """How much a mask looks like a whole building. One slope of a roof is as rectangular, so size counts too."""
    return float(score * roof.area / shapely.oriented_envelope(roof).area * roof.area**0.15)


def _spread(mask: Array) -> Pixels:
    """Points deep inside a mask, and far apart."""
    depth = cv2.distanceTransform(np.pad(mask, 1).astype(np.uint8), cv2.DIST_L2, 5)[1:-1, 1:-1]
    deep = np.argwhere(depth >= depth.max() / 2)[:, ::-1] + 0.5
    chosen = [deep[depth[depth >= depth.max() / 2].argmax()]]
    while len(chosen) < _GUIDE_POINTS:
        chosen.append(deep[np.linalg.norm(deep[:, None] - chosen, axis=2).min(axis=1).argmax()])
    return np.array(chosen)


def _bounds(view: Patch, shape: shapely.Geometry) -> Array:
    pixels = view.to_pixels(shapely.get_coordinates(shape))
    return np.concatenate([pixels.min(axis=0), pixels.max(axis=0)])


def _side_m(shape: shapely.Geometry, angle: float) -> float:
    return float(np.ptp(Patch(0, 0, 1, 1, 1, angle).to_pixels(shapely.get_coordinates(shape)), axis=0).max())


def _blur_m(view: Patch) -> float:
    return 2 * view.pixel_m
