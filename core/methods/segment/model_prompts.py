"""SAM's mask of a building in a photo, prompted from a first model of it."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.sight import Sight
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.topology import normalised
from .canvas import Canvas
from .expectation import Expectation
from .masking import BuildingMask, cleaned
from .prompts import prompt_around
from .remote import RemoteModel

_ON_MODEL_M, _IN_FRONT_M = 0.2, 0.7
_SURROUNDINGS_M = 2.5
_POINTS = 6
_MIN_PX = 256
_MAX_FACES = 4000
_BESIDE = -6.0  # the logit of what SAM was not shown


def best_witnesses(mesh: Mesh, sights: Sequence[Sight], count: int) -> list[int]:
    """Greedily, the photos that show most of the surface that has been shown least."""
    step = 1 + len(mesh.faces) // _MAX_FACES
    centres, vectors = mesh.triangles[::step].mean(axis=1), mesh.area_vectors[::step]
    areas, normals = np.linalg.norm(vectors, axis=1), normalised(vectors)
    shown = np.array(
        [
            sight.ends_at(centres) * (normalised(sight.view.centre - centres) * normals).sum(axis=1).clip(0)
            for sight in sights
        ]
    )
    chosen: list[int] = []
    for _ in range(min(count, len(sights))):
        worth = shown @ (areas / (0.3 + shown[chosen].sum(axis=0)) ** 2)
        worth[chosen] = -1
        chosen.append(int(worth.argmax()))
    return sorted(chosen)


def mask_from_model(model: RemoteModel, crop: Crop, mesh: Mesh, sight: Sight) -> BuildingMask | None:
    """SAM's reading that is most like the model, neither grown nor guided. None if the photo hardly shows the model."""
    expected = _expectation(crop, mesh, sight)
    if expected.mask.sum() < _MIN_PX:
        return None
    margin, prompt = round(_SURROUNDINGS_M / expected.gsd_m), prompt_around(expected, _POINTS, _POINTS)
    left, top, width, height = cv2.boundingRect(expected.mask.view(np.uint8))
    window = np.s_[max(top - margin, 0) : top + height + margin, max(left - margin, 0) : left + width + margin]
    canvas = Canvas.within(crop, window)
    readings, scores = model.readings(canvas.image, prompt.on(canvas))
    masks = [(canvas.onto_crop(logits, expected.mask.shape, _BESIDE) > 0) & expected.covered for logits in readings]
    agreements = [expected.agreement(mask) for mask in masks]
    best = int(np.argmax(agreements))
    return BuildingMask(cleaned(masks[best], expected.gsd_m), "sam", float(scores[best]), agreements[best], prompt)


def _expectation(crop: Crop, mesh: Mesh, sight: Sight) -> Expectation:
    """The model's silhouette, without what the photo saw in front of it. Its ties are where the two depths agree."""
    modelled, covered = rasterize(mesh, crop.view)[0], crop.covered()
    measured = cv2.resize(sight.depths, modelled.shape[::-1], interpolation=cv2.INTER_NEAREST)
    in_front: Array = np.where(measured > 0, modelled - measured, np.nan)
    hidden = cv2.medianBlur((in_front > _IN_FRONT_M).view(np.uint8), 5) > 0
    confirmed = cv2.erode((np.abs(in_front) < _ON_MODEL_M).view(np.uint8), np.ones((5, 5), np.uint8))
    ties = np.argwhere(confirmed[::4, ::4])[:, ::-1] * 4 + 0.5
    gsd_m = crop.view.gsd_m(mesh.vertices.mean(axis=0))
    return Expectation(crop.view, np.isfinite(modelled) & covered & ~hidden, covered, ties, gsd_m)
