"""outline-buildings: polygons from an orthophoto, with SAM, from a surface model, or from another detector."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.listing import first_few
from ...formats.grids.map_raster import MapRaster, open_heights, open_map
from ...formats.vector.area import read_area
from ...formats.vector.layers import has_other_layer, layer_source, write_layer
from ...formats.vector.marks import read_detected_coco, read_detected_layer, read_prompts
from ...formats.vector.outline import valid_outline
from ...geometry.arrays import Array, Image, Pixels
from ...geometry.mark import Mark
from ...methods.outline.duplicates import joined_across_tiles, without_overlaps
from ...methods.outline.masks import Masker
from ...methods.outline.method import Outliner
from ...methods.outline.raised import cell_m, raised_regions
from ...methods.segment.prompts import Prompt
from ...spec.area.outlining import OutlineFiles, OutlineOptions
from ...spec.building.masks import ModelOptions
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ..setup.sam_setup import SamSetup, set_up_sam
from ..survey.photo_layers import layer_destination

Warn = Callable[[str], None]

LAYER = "buildings"
_FIELDS = ("id", "source", "score", "area_m2", "corners")


def outline_buildings(
    files: OutlineFiles, options: OutlineOptions, model: ModelOptions, listener: Listener
) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    out = _destination(files)
    with open_map(files.orthophoto) as photo:
        if photo.crs is None:
            warn(f"{files.orthophoto} has no CRS. Its coordinates are taken for metres.")
        area = _area(files, photo, warn)
        marks = _given_marks(files, photo, area, warn)
        is_detected = bool(files.detections or files.coco) and not any(mark.kind == "box" for mark in marks)
        if not is_detected and options.outline_mode == "surface" and not files.surface_model:
            raise InputError("--outline-mode surface takes its outlines from a surface model. Give --surface-model.")
        setup = None if is_detected else check_outlining(options, model)

        regions: list[shapely.Polygon] = []
        region_cell_m, start = 0.0, 0.0
        if files.surface_model and is_detected and marks:
            warn("The detected outlines are taken as they are, so the surface model is not used.")
        elif files.surface_model and not is_detected:
            start = 0.1 if setup else 0.6
            near = shapely.union_all(shapely.envelope([mark.shape for mark in marks])) if marks else area
            regions, region_cell_m = _regions(
                files, photo, near, options, warn, lambda done: listener(Progress(start * done, "finding roofs"))
            )
            if not (files.prompts or files.coco):
                marks = [Mark("", region, "region") for region in regions if region.intersects(area)]

        masker = _masker(setup, photo) if setup and marks else None
        prompts = shapely.STRtree([mark.shape for mark in marks])
        # A detector's boxes are as tight as it can make them.
        leeway = (0.0 if files.coco else files.box_slack / 100, files.prompt_tolerance)
        outliner = Outliner(photo, masker, shapely.STRtree(regions), region_cell_m, prompts, *leeway, options)
        drawn = []
        for done, mark in enumerate(marks):
            listener(Progress(start + (1 - start) * done / len(marks), "outlining"))
            drawn.append(outliner.outline(mark))
        outlines = _finished(marks, drawn, masker is not None, warn)
        _write(out, outlines, photo)
    listener(Progress(1.0))
    listener(Message(f"Wrote {len(outlines)} outline(s) to {out}."))
    return {"out": layer_source(out, LAYER), "outlines": len(outlines)}


def check_outlining(options: OutlineOptions, model: ModelOptions) -> SamSetup | None:
    """SAM, if the mode needs it."""
    if options.outline_mode != "sam":
        return None
    try:
        return set_up_sam(model, "--outline-mode sam")
    except InputError as error:
        raise InputError(f"{error}\nWith a surface model, --outline-mode surface works without SAM.") from None


def _destination(files: OutlineFiles) -> Path:
    """Only a layer that this stage wrote is replaced, and not once the user has added a field to it."""
    inputs = (files.orthophoto, files.surface_model, files.terrain, files.prompts, files.detections)
    out = layer_destination(files.out, inputs)
    if has_other_layer(out, LAYER, _FIELDS):
        raise InputError(f"{out} has a layer {LAYER!r} of its own, which would be lost. Choose another file.")
    return out


def _area(files: OutlineFiles, photo: MapRaster, warn: Warn) -> shapely.Geometry:
    if not files.extent:
        return photo.outline
    if photo.crs is None and "[" in files.extent:
        raise InputError(f"{photo.path} has no CRS, so an extent in one has no place on it. Assign its CRS.")
    extent = read_area(None, files.extent, photo.crs or "", warn)
    area = valid_outline(photo.to_metric(np.array([extent]), None)[0])[0]
    if area is None or not area.intersection(photo.outline).area:
        raise InputError(f"The extent {files.extent} lies outside {photo.path}. Check its place and its CRS.")
    return area.intersection(photo.outline)


def _given_marks(files: OutlineFiles, photo: MapRaster, area: shapely.Geometry, warn: Warn) -> list[Mark]:
    """The prompts or detections that reach into `area`."""
    if files.prompts:
        marks = read_prompts(files.prompts, files.id_field, photo, warn)
    elif files.detections:
        marks = read_detected_layer(files.detections, files.id_field, photo, warn)
    elif files.coco:
        tiles = Path(files.coco_tiles) if files.coco_tiles else None
        marks = read_detected_coco(Path(files.coco), tiles, files.categories, photo, warn)
    else:
        return []
    shapely.prepare(area)
    inside = [mark for mark in marks if area.intersects(mark.shape) and not area.touches(mark.shape)]
    if marks and not inside:
        where = f"the extent on {photo.path}" if files.extent else photo.path
        raise InputError(
            f"Nothing of {files.prompts or files.detections or files.coco} lies in {where}. Check the CRS."
        )
    if len(inside) < len(marks) and not files.extent:
        warn(f"{len(marks) - len(inside)} feature(s) lie outside {photo.path}, and are left out.")
    sure = [mark for mark in inside if mark.score is None or mark.score >= files.least_detection_score]
    if len(sure) < len(inside):
        warn(f"{len(inside) - len(sure)} detection(s) score under --least-detection-score, and are left out.")
    return joined_across_tiles(sure, photo.pixel_m)


def _regions(
    files: OutlineFiles,
    photo: MapRaster,
    near: shapely.Geometry,
    options: OutlineOptions,
    warn: Warn,
    progress: Callable[[float], None],
) -> tuple[list[shapely.Polygon], float]:
    """The raised, smooth regions in and around `near`, and the size of their cells."""
    with ExitStack() as stack:
        surface = stack.enter_context(open_heights(files.surface_model or "", photo, warn))
        terrain = stack.enter_context(open_heights(files.terrain, photo, warn)) if files.terrain else None
        around = near.buffer(options.widest_building, quad_segs=2).intersection(photo.outline)
        return raised_regions(surface, terrain, photo, around, options, progress), cell_m(surface)


def _masker(setup: SamSetup, photo: MapRaster) -> Masker:
    model = setup.load()

    def sam(image: Image, box: Array | None, points: Pixels) -> tuple[Array, Array]:
        return model.readings(image, Prompt(box, points))

    return Masker(photo, sam, setup.size_px)


def _finished(marks: Sequence[Mark], drawn: Sequence[Mark | None], with_sam: bool, warn: Warn) -> list[Mark]:
    """Without duplicates, each with an id, and with a word on every mark that did not get what was asked for."""
    if missed := [mark.id or "unnamed" for mark, outline in zip(marks, drawn) if outline is None]:
        warn(f"No building was found for {len(missed)} prompt(s): {first_few(missed, 20)}.")
    outlines, duplicates = without_overlaps([outline for outline in drawn if outline is not None])
    if named := [mark.id for mark in duplicates if mark.id]:
        warn(f"These give the same building as another, and are left out: {first_few(named, 20)}.")
    if not all(mark.id for mark in outlines):
        outlines.sort(key=lambda mark: (-mark.shape.centroid.y, mark.shape.centroid.x))
        outlines = [replace(mark, id=str(number)) for number, mark in enumerate(outlines, 1)]
    if with_sam and (unseen := [mark.id for mark in outlines if mark.source == "surface"]):
        warn(
            f"SAM does not confirm these raised regions, whose `source` is therefore surface: {first_few(unseen, 20)}."
        )
    if kept := [mark.id for mark in outlines if mark.source == "prompt"]:
        warn(f"SAM sees no roof at these footprints, which are kept with `source` prompt: {first_few(kept, 20)}.")
    if not outlines:
        warn("No building was found, so the layer is empty.")
    return outlines


def _write(out: Path, outlines: Sequence[Mark], photo: MapRaster) -> None:
    shapes = np.array([mark.shape for mark in outlines], object)
    columns = {
        "id": np.array([mark.id for mark in outlines], object),
        "source": np.array([mark.source for mark in outlines], object),
        "score": np.array([mark.score for mark in outlines], float).round(3),
        "area_m2": shapely.area(shapes).round(2),
        "corners": shapely.get_num_coordinates(shapes)
        - np.array([len(shapely.get_rings(shapely.get_parts(shape))) for shape in shapes], np.int32),
    }
    write_layer(
        out, LAYER, photo.crs, "MultiPolygon", [valid_outline(shape)[0] for shape in photo.to_own(shapes)], columns
    )
