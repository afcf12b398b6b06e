"""importance: a map of what matters in each crop, and the pixels that get full effort."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...formats.poses.workspace import read_views
from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...methods.importance import importance_map, kept_pixels, thresholded_image
from ...methods.segment.canvas import window_around
from ...methods.segment.facades import facade_parts
from ...methods.segment.parts import Parts, find_parts
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.importance import FACADES, ImportanceOptions, PartOptions
from ...spec.building.masks import ModelOptions
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...store.building import Building
from ...store.crops import read_crops
from ...store.masks import read_masks, write_part_records, write_parts, write_pictures
from ..setup.sam_setup import SamSetup, describe_parts, prompt_grids, set_up_sam


@dataclass(frozen=True)
class _Recorded(ImportanceOptions):
    """With what else the maps depend on, so that they are made again when that changes."""

    inputs: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        """The options were checked when they were made."""


def importance(
    source: ProjectInput,
    options: ImportanceOptions,
    parts: PartOptions,
    model: ModelOptions,
    execution: Execution,
    listener: Listener,
) -> Outputs:
    return run_alone(importance_step(options, parts, model), source, execution, listener)


def importance_step(options: ImportanceOptions, parts: PartOptions, model: ModelOptions) -> Step:
    """Raises InputError if the measure needs SAM and that cannot be had."""
    if not options.needs_parts:
        return Step("importance", partial(_rate_building, None, parts, []), options, needs="triangulate")
    sam, grids = set_up_sam(model, f"--importance {options.importance}"), prompt_grids(parts)
    recorded = _Recorded(**vars(options), inputs=(sam.identity, describe_parts(parts, grids)))
    return Step("importance", partial(_rate_building, sam, parts, grids), recorded, needs="triangulate")


def _rate_building(
    sam: SamSetup | None,
    parts: PartOptions,
    grids: Sequence[Array],
    building: Building,
    options: ImportanceOptions,
    threads: int,
) -> Figures:
    if options.importance == "none":
        return {}
    views, volume = read_views(building.sparse_path), building.volume
    crops = read_crops(building, views)
    masks = read_masks(building, views) or [volume.mask_in(view) for view in views]
    masks = [mask & crop.covered() for mask, crop in zip(masks, crops)]
    labels: Sequence[Array | None] = [None] * len(crops)
    figures: Figures = {}
    if sam:
        labels, figures = _split_building(building, crops, masks, sam, parts, grids, threads)
    maps = [importance_map(crop, mask, label, options) for crop, mask, label in zip(crops, masks, labels)]
    kept = [kept_pixels(rated, mask, options.keep_share, options.threshold) for rated, mask in zip(maps, masks)]
    write_pictures(building.importance_path, views, maps)
    write_pictures(building.kept_path, views, kept)
    if options.export_thresholded:
        images = (thresholded_image(crop.image, mask) for crop, mask in zip(crops, kept))
        write_pictures(building.thresholded_path, views, images)
    pixels = sum(int(mask.sum()) for mask in masks)
    return {"kept_share": round(sum(int(mask.sum()) for mask in kept) / max(pixels, 1), 3), **figures}


def _split_building(
    building: Building,
    crops: Sequence[Crop],
    masks: Sequence[Array],
    sam: SamSetup,
    options: PartOptions,
    grids: Sequence[Array],
    threads: int,
) -> tuple[list[Array], Figures]:
    """Each crop's part labels. They are written too."""
    model, volume = sam.load(building.cache_path), building.volume

    def parts_of(index: int) -> Parts:
        crop = crops[index]
        window = window_around(volume, crop.view)
        if options.part_preset == FACADES:
            return facade_parts(model, crop, window, volume)
        return find_parts(model, crop.image, window, masks[index], grids, options)

    found = model.each(parts_of, range(len(crops)), threads)
    labels = [parts.labels(mask) for parts, mask in zip(found, masks)]
    write_parts(building, [crop.view for crop in crops], labels)
    if options.output_mode != "binary_mask":
        for crop, parts, mask in zip(crops, found, masks):
            encoded = model.run_lengths(parts.on_crop(mask), coco=options.output_mode == "coco_rle")
            records = [
                {"segmentation": runs, "predicted_iou": score, "stability_score": stability}
                for runs, score, stability in zip(encoded, parts.scores.tolist(), parts.stabilities.tolist())
            ]
            write_part_records(building, crop.view, records)
    scores = np.concatenate([parts.scores for parts in found])
    figures = {"parts_per_photo": round(len(scores) / len(found), 1)}
    if len(scores):
        figures["part_score"] = round(float(scores.mean()), 3)
        figures["part_stability"] = round(float(np.concatenate([parts.stabilities for parts in found]).mean()), 3)
    return labels, figures
