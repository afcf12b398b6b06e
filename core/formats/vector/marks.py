"""Prompts, and the results of other detectors, placed on an orthophoto's metric map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.mark import Mark, MarkKind
from ...spec.errors import InputError
from ..base.listing import first_few
from ..grids.map_raster import MapRaster, open_map
from ..images.coco import CocoImage, CocoInstance, read_instances
from ..images.photo_names import NameIndex, photo_files
from .building_ids import feature_ids, guess_id_field, id_fields
from .building_words import WORDS
from .layers import Layer, layer_names, layer_source, open_layer, text_of
from .outline import valid_outline

Warn = Callable[[str], None]

_USUAL_LAYERS = ("prompts", *WORDS)
_SCORE_FIELDS = ("score", "confidence", "conf", "probability")
_BOX_FILL = 0.99
_TRACED_STEP_PX = 4.0
_TRACED_STEP_M = 0.5
_TRACED_VERTICES = 16
_SAME_SHAPE = 0.01
_SMALL_BYTES = 2 << 20


def read_prompts(source: str, id_field: str | None, photo: MapRaster, warn: Warn) -> list[Mark]:
    """One mark per id. An upright rectangle is a box, another polygon a footprint, and a line runs over the roof."""
    layer = _prompt_layer(source, warn)
    groups: dict[str, list[tuple[shapely.Geometry, shapely.Geometry]]] = {}
    ids, drawn, placed, _ = _features(layer, id_field, None, photo, warn)
    for id, original, shape in zip(ids, drawn, placed):
        groups.setdefault(id, []).append((original, shape))
    if shared := [id for id, group in groups.items() if len(group) > 1]:
        warn(f"Prompts that share an id are taken for one building: {first_few(shared)}.")
    marks = []
    for id, group in groups.items():
        original, shape = (shapely.GeometryCollection(list(parts)) for parts in zip(*group))
        if (outline := valid_outline(shape)[0]) is not None:
            is_box = len(group) == 1 and (_is_box(original) or _is_box(outline))
            marks.append(Mark(id, outline, "box" if is_box else "footprint"))
        else:
            marks.append(Mark(id, shapely.extract_unique_points(shape), "point"))
    return marks


def read_detected_layer(source: str, id_field: str | None, photo: MapRaster, warn: Warn) -> list[Mark]:
    layer = open_layer(source, _USUAL_LAYERS)
    ids, _, placed, scores = _features(layer, id_field, layer.field(*_SCORE_FIELDS), photo, warn)
    outlines = [valid_outline(shape)[0] for shape in placed]
    if all(outline is None for outline in outlines):
        raise InputError(f"{layer.path} has no polygons. Give points as --prompts.")
    if others := [id for id, outline in zip(ids, outlines) if outline is None]:
        warn(f"Features of {layer.path} that are no polygons are left out: {first_few(others)}.")
    found = [(id, outline, score) for id, outline, score in zip(ids, outlines, scores) if outline is not None]
    return _with_distinct_ids([Mark(id, shape, _kind(shape, photo), score) for id, shape, score in found], warn)


def read_detected_coco(
    path: Path, tiles: Path | None, categories: Sequence[str], photo: MapRaster, warn: Warn
) -> list[Mark]:
    """A file that has nothing but boxes gives prompts."""
    images, has_masks = read_instances(path, categories, "--categories", warn)
    marks = []
    for image, file in _pictures(images, path, tiles, photo, warn):
        with open_map(str(file), photo) as tile:
            scale = _scale(image, tile, path)
            shapes = [
                instance.outline() if has_masks else instance.box and shapely.box(*instance.box)
                for instance in image.instances
            ]
            placed = tile.placed(shapely.transform(np.array(shapes, object), scale.__mul__))
            marks += [
                Mark(instance.id, shape, _coco_kind(instance, shape, tile), instance.score, tile.outline)
                for instance, shape in zip(image.instances, (valid_outline(shape)[0] for shape in placed))
                if shape is not None
            ]
    if empty := sum(len(image.instances) for image in images) - len(marks):
        warn(f"{empty} instance(s) of {path} are left out: they enclose nothing, or lie on another picture.")
    is_named = len({mark.id for mark in marks} - {""}) == len(marks)
    return marks if is_named else [replace(mark, id="") for mark in marks]


def _prompt_layer(source: str, warn: Warn) -> Layer:
    """Prompts may be points or lines, which `open_layer` passes over in a file that has polygons too."""
    if "|" in source or len(names := layer_names(source)) == 1:
        return open_layer(source, _USUAL_LAYERS)
    if "prompts" in map(str.casefold, names):
        return open_layer(layer_source(Path(source), "prompts"))
    layer = open_layer(source, _USUAL_LAYERS)
    warn(f"The prompts are taken from layer {layer.name!r}. Name another as in {source}|layername=NAME.")
    return layer


def _features(
    layer: Layer, id_field: str | None, score_field: str | None, photo: MapRaster, warn: Warn
) -> tuple[list[str], Array, Array, list[float | None]]:
    """The ids, geometries as drawn and on the metric map, and scores of the features that have a place there."""
    id_field = layer.required_field(id_field) if id_field else guess_id_field(layer)
    if id_field is None and (passed := layer.field("id", "building_id")) and _repeats(layer, passed):
        warn(f"Field {passed!r} of {layer.path} repeats values, so it is not taken for the id. See --id-field.")
    for note in layer.notes:
        warn(note)
    if layer.crs and photo.crs:
        # A small file is read whole, so that the features that lie elsewhere can be reported too.
        if not (Path(layer.path).is_file() and Path(layer.path).stat().st_size < _SMALL_BYTES):
            layer = layer.near(photo.outline, photo.metric_crs or photo.crs, 1.0)
    elif layer.crs or photo.crs:
        lack = f"{photo.path} has no CRS" if layer.crs else layer.crs_doubt(np.empty(0, object))
        warn(f"{lack}. The layer is laid on the orthophoto as it is.")
    fids, columns = layer.columns([*id_fields(layer, id_field), *([score_field] if score_field else [])])
    if not len(fids):
        raise InputError(f"Layer {layer.name!r} of {layer.path} has no features. Mark some buildings.")
    ids = feature_ids(layer, id_field, fids, columns, warn) if id_field else [str(fid) for fid in fids]
    drawn = layer.shapes(fids)
    crs = layer.crs
    # GeoJSON without a CRS counts as degrees, and scripts write map coordinates into it all the same.
    if photo.crs and layer.wrongly_claims_degrees(drawn):
        warn(f"{layer.crs_doubt(drawn)}. It is taken to be in the orthophoto's CRS.")
        crs = None
    placed = photo.to_metric(drawn, crs, warn)
    usable = np.isfinite(shapely.bounds(placed)).all(axis=1)
    if not usable.any():
        raise InputError(f"No feature of {layer.path} has a place on the map of {photo.path}. Check the CRS of both.")
    if broken := list(dict.fromkeys([*np.array(ids)[~usable], *_ids_without_place(layer, id_field)])):
        warn(f"Features of {layer.path} without a usable geometry are left out: {first_few(broken)}.")
    rows = np.flatnonzero(usable)
    scores = [_score(columns[score_field][row]) if score_field else None for row in rows]
    return [ids[row] for row in rows], drawn[rows], placed[rows], scores


def _ids_without_place(layer: Layer, id_field: str | None) -> list[str]:
    """Of the features that were passed over when the layer was searched by a box."""
    unplaced = layer.unplaced_fids() if layer.bbox else np.empty(0, int)
    if not len(unplaced) or id_field is None:
        return [str(fid) for fid in unplaced]
    fids, columns = replace(layer, bbox=None).columns(id_fields(layer, id_field))
    rows = np.isin(fids, unplaced)
    return feature_ids(
        layer, id_field, fids[rows], {name: values[rows] for name, values in columns.items()}, lambda _: None
    )


def _repeats(layer: Layer, field: str) -> bool:
    filled = list(filter(None, map(text_of, layer.columns([field])[1][field])))
    return len(set(filled)) < len(filled)


def _score(value: object) -> float | None:
    try:
        return float(text_of(value).replace(",", "."))
    except ValueError:
        return None


def _with_distinct_ids(marks: list[Mark], warn: Warn) -> list[Mark]:
    if len({mark.id for mark in marks}) == len(marks):
        return marks
    warn("Some detections share an id, so all are numbered anew.")
    return [replace(mark, id="") for mark in marks]


def _is_box(shape: shapely.Geometry) -> bool:
    return bool(shape.area >= _BOX_FILL * shape.envelope.area)


def _kind(outline: shapely.Geometry, photo: MapRaster) -> MarkKind:
    """A polygon of many steps of a pixel or so was traced from a mask."""
    steps = np.linalg.norm(np.diff(shapely.get_coordinates(outline), axis=0), axis=1)
    is_traced = len(steps) > _TRACED_VERTICES and np.median(steps) < max(
        _TRACED_STEP_PX * photo.pixel_m, _TRACED_STEP_M
    )
    return "mask" if is_traced else "outline"


def _coco_kind(instance: CocoInstance, shape: shapely.Geometry, tile: MapRaster) -> MarkKind:
    return "box" if not instance.has_mask else "mask" if instance.runs else _kind(shape, tile)


def _pictures(
    images: list[CocoImage], path: Path, tiles: Path | None, photo: MapRaster, warn: Warn
) -> list[tuple[CocoImage, Path]]:
    """The georeferenced file of each image that has instances."""
    if tiles is None:
        index, names = NameIndex([Path(photo.path).name]), [image.name for image in images]
        named = [image for image in images if image.among(index)]
        if len(images) > 1 and len(named) != 1:
            raise InputError(
                f"{path} is about {len(images)} pictures: {first_few(names)}. "
                "Give the folder of those georeferenced tiles as --coco-tiles."
            )
        if images and not named and not names[0].isdigit() and names[0]:
            warn(f"{path} is about the picture {names[0]}, which is taken to show the whole of {photo.path}.")
        return [(image, Path(photo.path)) for image in named or images if image.instances]
    if not tiles.is_dir():
        raise InputError(f"The folder of tiles {tiles} does not exist. Check the path.")
    index = NameIndex(file.relative_to(tiles).as_posix() for file in photo_files(tiles))
    found = [(image, image.among(index)) for image in images if image.instances]
    if unclear := [image.name for image, files in found if len(files) != 1]:
        raise InputError(f"{tiles} has no picture, or several, named {first_few(unclear)}, as {path} calls them.")
    return [(image, tiles / files[0]) for image, files in found]


def _scale(image: CocoImage, tile: MapRaster, path: Path) -> Array:
    """From the pixels that the detector saw, which may be those of a reduced copy, to the file's."""
    size = np.array([tile.raster.width, tile.raster.height])
    scale = size / (image.size or size)
    if image.size and abs(scale[0] / scale[1] - 1) > _SAME_SHAPE + 1 / min(image.size):
        raise InputError(
            f"{path} gives {image.name} {image.size[0]} x {image.size[1]} pixels, but {tile.path} has "
            f"{size[0]} x {size[1]}. Give the folder of the tiles that the detector saw as --coco-tiles."
        )
    return scale
