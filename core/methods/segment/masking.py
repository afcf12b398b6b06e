"""One building's mask in one crop: SAM's answer, held against the geometry."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array
from ...spec.building.masks import SegmentOptions
from .canvas import Canvas
from .expectation import Expectation
from .parts import Parts
from .prompt import Prompt
from .remote import RemoteModel

_SURE = 6.0  # a logit of SAM's for a pixel that it has no doubt about
_MAX_SUPPORT = 3.0
_SPECK_M2 = 0.5
_MIN_PART_INSIDE = 0.7


@dataclass(frozen=True, eq=False)
class BuildingMask:
    """`source` says what made it; `score` is SAM's own, and `agreement` its IoU with the geometry."""

    mask: Array
    source: str
    score: float | None = None
    agreement: float | None = None
    prompt: Prompt | None = None


def prompted_mask(
    model: RemoteModel, canvas: Canvas, prompt: Prompt, expected: Expectation, options: SegmentOptions
) -> BuildingMask:
    """Of SAM's three readings, the one that agrees best with the geometry. Unguided, the one it scores highest."""
    on_canvas, scores = model.predict(canvas.image, prompt.on(canvas))
    readings = [canvas.onto_crop(logits, expected.mask.shape, -_SURE) for logits in on_canvas]
    best = np.argmax([expected.agreement(logits > 0) for logits in readings] if options.guide_masks else scores)
    return judged_mask(readings[best], float(scores[best]), expected, options, prompt)


def selected_mask(parts: Parts, expected: Expectation, options: SegmentOptions) -> BuildingMask:
    """The union of the parts that lie mostly where the building is expected. Its score is theirs, by area."""
    areas = parts.masks.sum(axis=(1, 2))
    near = expected.inset_m[parts.window] > -options.outline_tolerance
    chosen = (parts.masks & near).sum(axis=(1, 2)) > _MIN_PART_INSIDE * areas
    if not chosen.any():
        return BuildingMask(expected.mask, "rejected", 0.0, 0.0)
    logits = np.full(expected.mask.shape, -_SURE, np.float32)
    # A pixel that no part claims is no evidence against the building; one in a part left out is.
    logits[parts.window] = np.select(
        [parts.masks[chosen].any(axis=0), parts.masks[~chosen].any(axis=0)], [_SURE, -_MAX_SUPPORT / 2], 0
    )
    return judged_mask(logits, float(np.average(parts.scores[chosen], weights=areas[chosen])), expected, options)


def judged_mask(
    logits: Array, score: float, expected: Expectation, options: SegmentOptions, prompt: Prompt | None = None
) -> BuildingMask:
    """A mask that disagrees with the geometry gives way to it, whatever its score."""
    agreement = expected.agreement(logits > 0)
    if agreement < options.least_agreement:
        return BuildingMask(expected.mask, "rejected", score, agreement, prompt)
    mask = _guided(logits, expected, options.outline_tolerance) if options.guide_masks else logits > 0
    return BuildingMask(mask & expected.covered, "sam", score, agreement, prompt)


def _guided(logits: Array, expected: Expectation, tolerance_m: float) -> Array:
    """SAM decides at an outline that it can see, and the geometry where it cannot, as at a party wall.

    The geometry's support is capped, since it knows nothing of what stands in front at a distance.
    """
    support = np.minimum(expected.inset_m * (_SURE / tolerance_m), _MAX_SUPPORT)
    return cleaned(logits + support > 0, expected.gsd_m)


def cleaned(mask: Array, gsd_m: float) -> Array:
    """Without specks and pinholes."""
    mask = cv2.medianBlur(mask.view(np.uint8), 5) > 0
    speck_px = min(_SPECK_M2 / gsd_m**2, mask.sum() / 20)
    return ~_without_specks(~_without_specks(mask, speck_px), speck_px)


def _without_specks(mask: Array, speck_px: float) -> Array:
    labels, _ = ndimage.label(mask)
    return mask & (np.bincount(labels.ravel()) >= speck_px)[labels]
