"""A building split into parts by SAM's automatic mask generator."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ...geometry.arrays import Array, Image
from ...spec.building.importance import PartOptions
from .canvas import Window
from .remote import RemoteModel

_NOT_FOR_THE_GENERATOR = ("part_preset", "points_per_side", "point_grids", "output_mode")


@dataclass(frozen=True, eq=False)
class Parts:
    """`masks` is (parts, height, width) and covers `window` of the crop. Parts may overlap."""

    window: Window
    masks: Array
    scores: Array
    stabilities: Array

    def labels(self, building: Array) -> Array:
        """0 beside the building, 1 where it has no part, else 2 + the index of the smallest part there."""
        labels = np.ones(building.shape, np.uint16)
        for index in np.argsort(-self.masks.sum(axis=(1, 2)), kind="stable"):
            labels[self.window][self.masks[index]] = index + 2
        return labels * building

    def on_crop(self, building: Array) -> list[Array]:
        """Each part's pixels on the building, at the crop's size."""
        masks = np.zeros((len(self.masks), *building.shape), bool)
        masks[(slice(None), *self.window)] = self.masks
        return list(masks & building)


def regular_grids(options: PartOptions) -> list[Array]:
    """For each crop layer, the centres of a square grid's cells, between 0 and 1."""
    settings = asdict(options.settled())
    grids = []
    for layer in range(settings["crop_n_layers"] + 1):
        count = max(settings["points_per_side"] // settings["crop_n_points_downscale_factor"] ** layer, 1)
        centres = (np.arange(count) + 0.5) / count
        grids.append(np.stack(np.meshgrid(centres, centres), axis=-1).reshape(-1, 2))
    return grids


def find_parts(
    model: RemoteModel, image: Image, window: Window, wanted: Array, grids: Sequence[Array], options: PartOptions
) -> Parts:
    """The parts in a window of a crop. The first layer's prompts that miss the `wanted` pixels are spared."""
    picture, wanted = np.ascontiguousarray(image[window]), wanted[window]
    size = np.array(wanted.shape[::-1])
    columns, rows = np.minimum((grids[0] * size).astype(int), size - 1).T
    grids = [grids[0][wanted[rows, columns]], *grids[1:]]
    if not len(grids[0]):
        return Parts(window, np.zeros((0, *wanted.shape), bool), np.zeros(0), np.zeros(0))
    settings = {name: value for name, value in asdict(options.settled()).items() if name not in _NOT_FOR_THE_GENERATOR}

    key = hashlib.sha256(repr((picture.shape, settings, [grid.tolist() for grid in grids])).encode() + picture.data)

    def generate() -> dict[str, Array]:
        records = [record for record in model.generate(picture, grids, **settings) if record["area"]]
        return {
            "masks": np.array([record["segmentation"] for record in records], bool).reshape(-1, *wanted.shape),
            "scores": np.array([record["predicted_iou"] for record in records]),
            "stabilities": np.array([record["stability_score"] for record in records]),
        }

    return Parts(window, **model.remembered(key.hexdigest(), generate))
