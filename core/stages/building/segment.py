"""segment: the building's pixels in each of its crops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...formats.poses.workspace import read_sparse
from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...geometry.cameras.sparse import SparseModel
from ...methods.segment.canvas import Canvas, whole, window_around
from ...methods.segment.expectation import Expectation
from ...methods.segment.masking import BuildingMask, prompted_mask, selected_mask
from ...methods.segment.parts import find_parts
from ...methods.segment.prompts import prompt_for
from ...methods.segment.relief import relief_from
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.importance import PartOptions
from ...spec.building.masks import ModelOptions, SegmentOptions
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...store.building import Building
from ...store.crops import read_crops
from ...store.masks import write_mask_scores, write_pictures
from ..setup.sam_setup import SamSetup, describe_parts, prompt_grids, set_up_sam
from .shared_tiles import TILE_PX, SharedTiles, tile_volume
from .user_masks import digest_masks, read_object_masks, read_own_masks

_CONFIDENT = 0.85
_MIN_PX = 64


@dataclass(frozen=True)
class _Recorded(SegmentOptions):
    """With what else the masks depend on, so that they are made again when that changes."""

    inputs: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        """The options were checked when they were made."""


def segment(
    source: ProjectInput,
    options: SegmentOptions,
    parts: PartOptions,
    model: ModelOptions,
    execution: Execution,
    listener: Listener,
) -> Outputs:
    return run_alone(segment_step(options, parts, model), source, execution, listener)


def segment_step(options: SegmentOptions, parts: PartOptions, model: ModelOptions) -> Step:
    """Raises InputError if SAM or the user's masks are asked for and cannot be had."""
    sam, grids = None, []
    inputs: list[Any] = []
    if options.mask_mode.startswith("sam"):
        sam = set_up_sam(model, f"--mask-mode {options.mask_mode}")
        inputs.append(sam.identity)
    if options.mask_mode == "sam-automatic":
        grids = prompt_grids(parts)
        inputs.append(describe_parts(parts, grids))
    if options.mask_folder:
        inputs.append(digest_masks(Path(options.mask_folder)))
    recorded = _Recorded(**vars(options), inputs=tuple(inputs))
    return Step("segment", partial(_segment_building, sam, parts, grids), recorded, needs="triangulate")


def _segment_building(
    sam: SamSetup | None,
    parts: PartOptions,
    grids: Sequence[Array],
    building: Building,
    options: SegmentOptions,
    threads: int,
) -> Figures:
    sparse, volume = read_sparse(building.sparse_path), building.volume
    if sam:
        masks = _sam_masks(building, sparse, sam, options, parts, grids, threads)
    elif options.mask_mode == "relief":
        relief = relief_from(sparse, volume)
        masks = [BuildingMask(relief.mask_in(view), "relief") for view in sparse.views]
    else:
        folder, views = options.mask_folder, sparse.views
        brought = read_own_masks(Path(folder), building, views) if folder else read_object_masks(building, views)
        masks = [
            BuildingMask(volume.mask_in(view), "geometry") if mask is None else BuildingMask(mask, "file")
            for view, mask in zip(views, brought)
        ]
    write_pictures(building.masks_path, sparse.views, [found.mask for found in masks])
    write_mask_scores(building, {view.name: _entry(found) for view, found in zip(sparse.views, masks)})
    return _figures(masks)


def _sam_masks(
    building: Building,
    sparse: SparseModel,
    sam: SamSetup,
    options: SegmentOptions,
    parts: PartOptions,
    grids: Sequence[Array],
    threads: int,
) -> list[BuildingMask]:
    volume, crops = building.volume, read_crops(building, sparse.views)
    relief = relief_from(sparse, volume)
    on_building = volume.grown(options.outline_tolerance, up=1.0).contains(sparse.points)
    tile = tile_volume(volume.moved(building.origin), options.shared_cell) if options.shared_cell else None
    tiles = SharedTiles(building, tile) if tile else None
    model = replace(sam, size_px=TILE_PX).load(tiles.folder) if tiles else sam.load(building.cache_path)

    def canvas_of(crop: Crop, expected: Expectation) -> Canvas:
        if tiles and (shared := tiles.canvas(crop.view.name)).shows(expected.mask):
            return shared
        return Canvas.within(crop, whole(crop.view) if options.fixed_buffers else window_around(volume, crop.view))

    def mask_of(index: int) -> BuildingMask:
        crop, view = crops[index], sparse.views[index]
        covered, ties = crop.covered(), sparse.pixels[index][on_building[sparse.seen[index]]]
        expected = Expectation(view, relief.mask_in(view) & covered, covered, ties, view.gsd_m(volume.centre))
        if expected.mask.sum() < _MIN_PX:
            return BuildingMask(expected.mask, "hidden")
        if options.mask_mode == "sam-automatic":
            found = find_parts(model, crop.image, window_around(volume, view), covered, grids, parts)
            return selected_mask(found, expected, options)
        prompt = prompt_for(expected, volume, options)
        return prompted_mask(model, canvas_of(crop, expected), prompt, expected, options)

    return model.each(mask_of, range(len(crops)), threads)


def _entry(found: BuildingMask) -> dict[str, Any]:
    entry: dict[str, Any] = {"source": found.source, "pixels": int(found.mask.sum())}
    numbers = {"score": found.score, "agreement": found.agreement, **(vars(found.prompt) if found.prompt else {})}
    return entry | {name: np.round(value, 3).tolist() for name, value in numbers.items() if value is not None}


def _figures(masks: Sequence[BuildingMask]) -> Figures:
    sources = [found.source for found in masks]
    figures = {
        "mask_megapixels": round(sum(int(found.mask.sum()) for found in masks) / 1e6, 2),
        "mask_sources": {source: sources.count(source) for source in sorted(set(sources))},
    }
    if scores := [found.score for found in masks if found.score is not None]:
        figures["mask_score"] = round(float(np.mean(scores)), 3)
        figures["confident_share"] = round(sum(score > _CONFIDENT for score in scores) / len(scores), 3)
    return figures
