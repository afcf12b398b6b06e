"""Roof masks from a promptable segmenter. The tie points say where to ask, and which of its answers is a roof."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.cameras.camera import View
from ...geometry.polygons import largest, polygons_of, without_holes
from ...spec.area.instances import BuildingCues
from .clusters import Cluster
from .cues import Cues, is_green
from .shapes import traced
from .voting import LEAST_POINTS

# Gives, for a picture and points on an object, its candidate masks of that object as logits, and a score for each.
Segmenter = Callable[[Image, Pixels], tuple[Array, Array]]

_NEAR_NADIR_DEG = 30.0
_PROMPTS_PER_CLUSTER = 4
_PROMPT_REACH_M = 5.0
_RIM_M = 0.5  # a tie point this close to a mask's edge may lie on either side
_MIN_SCORE = 0.7
_MAX_GREEN = 0.25
_MAX_LOW = 0.2  # of the tie points well inside a mask


@dataclass(frozen=True, eq=False)
class RoofMask:
    """In the pixels of photo number `photo`."""

    photo: int
    outline: shapely.Geometry
    score: float = 1.0


def photos_to_mask(
    views: Sequence[View], seen: Sequence[Array], cues: Cues, clusters: Sequence[Cluster], per_roof: int
) -> dict[int, list[Cluster]]:
    """A small set of photos that gives each cluster its steepest views, each with all the clusters that it shows.

    A near-nadir photo that is chosen already serves as well as a steeper one.
    """
    cluster_of = np.full(len(cues.points), len(clusters))
    for number, cluster in enumerate(clusters):
        cluster_of[cluster.members] = number
    shows = np.array([np.bincount(cluster_of[rows], minlength=len(clusters) + 1) >= LEAST_POINTS for rows in seen])
    centres, chosen = np.array([view.centre for view in views]), np.zeros(len(views), bool)
    for number, cluster in enumerate(clusters):
        photos = np.flatnonzero(shows[:, number])
        sights = centres[photos] - cues.points[cluster.members].mean(axis=0)
        tilts = np.degrees(np.arctan2(np.hypot(sights[:, 0], sights[:, 1]), sights[:, 2]))
        chosen[photos[np.lexsort((tilts, ~(chosen[photos] & (tilts < _NEAR_NADIR_DEG))))[:per_roof]]] = True
    return {
        int(photo): [clusters[row] for row in np.flatnonzero(shows[photo, :-1]).tolist()]
        for photo in np.flatnonzero(chosen)
    }


def blocks_around(pixel: Array, size: Array, side_px: float) -> list[Array]:
    """Left, top, right and bottom of the half-overlapping block that has `pixel` nearest its middle.

    Then the same with blocks twice as large, and so on up to the whole photo.
    """
    sides = np.minimum(round(side_px), size)
    steps = np.ceil(2 * (size - sides) / sides)
    stride = (size - sides) / np.maximum(steps, 1)
    corner = np.round(np.clip(np.round((pixel - sides / 2) / np.maximum(stride, 1)), 0, steps) * stride)
    block = np.concatenate([corner, corner + sides]).astype(int)
    return [block] if (sides == size).all() else [block, *blocks_around(pixel, size, 2 * side_px)]


@dataclass(frozen=True, eq=False)
class RoofSearch:
    """In one photo, which sees the points `seen` at `pixels`. `image` may be smaller than the view's frame."""

    photo: int
    view: View
    image: Image
    seen: Array
    pixels: Pixels
    cues: Cues
    options: BuildingCues
    segment: Segmenter

    def masks(self, clusters: Sequence[Cluster], block_px: float) -> list[RoofMask]:
        """Each cluster is prompted in its middle, and again in what the masks so far leave of it."""
        masks: list[RoofMask] = []
        for cluster in clusters:
            rest = self._in_photo(cluster)
            gsd_m = self.view.gsd_m(self.cues.points[cluster.members].mean(axis=0))
            for attempt in range(_PROMPTS_PER_CLUSTER):
                for mask in masks:
                    rest -= mask.outline.buffer(_RIM_M / gsd_m)
                part = largest(rest)
                if part.area * gsd_m**2 < self.options.smallest_building * (1 if attempt else 0.3):
                    break
                prompt = _prompt_in(part, _PROMPT_REACH_M / gsd_m)
                rest -= shapely.Point(prompt[0]).buffer(_PROMPT_REACH_M / gsd_m)
                if found := self._roof_at(prompt, block_px, gsd_m):
                    masks = _with(masks, found)
        return masks

    def _in_photo(self, cluster: Cluster) -> shapely.Geometry:
        """Its outline at the height of its roof, within the frame."""
        z = np.median(self.cues.points[cluster.members, 2])
        rim = shapely.get_coordinates(cluster.outline.exterior)
        pixels = self.view.project(np.column_stack([rim, np.full(len(rim), z)]))
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if len(pixels) < 4:
            return shapely.Polygon()
        frame = shapely.box(0, 0, self.view.camera.width, self.view.camera.height)
        return shapely.Polygon(pixels).buffer(0) & frame

    def _roof_at(self, prompt: Pixels, side_px: float, gsd_m: float) -> RoofMask | None:
        """The best roof mask at the prompt. If the block's border cuts it off, a larger block is tried."""
        size = np.array(self.image.shape[1::-1])
        step = np.array([self.view.camera.width, self.view.camera.height]) / size
        best = None
        for block in blocks_around(prompt[0] / step, size, side_px / step[0]):
            picture = self.image[block[1] : block[3], block[0] : block[2]]
            best, most, is_cut = None, 0.0, False
            for logits, score in zip(*self.segment(picture, prompt / step - block[:2])):
                mask = _opened(logits > 0, _RIM_M / (gsd_m * step[0]))
                if score < _MIN_SCORE or not mask.any() or self._is_plant(picture[mask]):
                    continue
                outline = largest(traced(mask, block[:2] * step, step))
                outline = without_holes(outline, self.options.smallest_building / gsd_m**2).simplify(step[0])
                if (support := self._support(outline, gsd_m) * score**2) > most:
                    best, most = RoofMask(self.photo, outline, float(score)), support
                    edges = np.abs(outline.bounds / np.tile(step, 2) - block) < 2
                    is_cut = bool((edges & (block != [0, 0, *size])).any())
            if not is_cut:
                break
        return best

    def _is_plant(self, colours: Array) -> bool:
        return self.options.green_is_vegetation and is_green(colours[::7]).mean() > _MAX_GREEN

    def _support(self, outline: shapely.Polygon, gsd_m: float) -> float:
        """The built tie points that it holds, less the low ones well inside it. 0 if it is no roof."""
        near = shapely.contains_xy(outline.buffer(_RIM_M / gsd_m), *self.pixels.T)
        inner = shapely.contains_xy(outline.buffer(-_RIM_M / gsd_m), *self.pixels[near].T)
        held = self.seen[near]
        built, low = self.cues.built[held].sum(), self.cues.on_ground[held[inner]].sum()
        is_small = outline.area * gsd_m**2 < self.options.smallest_building / 2
        if is_small or built < LEAST_POINTS or low > _MAX_LOW * (built + low):
            return 0.0
        return float(built - 2 * low)


def _prompt_in(part: shapely.Polygon, reach_px: float) -> Pixels:
    """The point furthest inside `part`, and up to two more near it. One alone often masks just a slope or skylight."""
    middle, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(part))
    core = part.buffer(-np.linalg.norm(edge - middle) / 2) & shapely.Point(middle).buffer(reach_px)
    chosen, rim = middle[None], shapely.get_coordinates(polygons_of(core))
    for _ in range(2 if len(rim) else 0):
        chosen = np.vstack([chosen, rim[np.linalg.norm(rim[:, None] - chosen, axis=2).min(axis=1).argmax()]])
    return chosen


def _opened(mask: Array, radius_px: float) -> Array:
    kernel = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * max(1, round(radius_px)) + 1,) * 2)
    return cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_OPEN, kernel) > 0


def _with(masks: list[RoofMask], new: RoofMask) -> list[RoofMask]:
    """Masks that share half of the smaller one are one roof."""
    same = [mask for mask in masks if (mask.outline & new.outline).area > min(mask.outline.area, new.outline.area) / 2]
    outline = largest(shapely.union_all([mask.outline for mask in (*same, new)]))
    return [*(mask for mask in masks if mask not in same), RoofMask(new.photo, outline, new.score)]
