"""Roof masks of a survey's photos, as a COCO file or as a folder of label images."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import PIL.Image
import shapely
from rasterio import features

from ...geometry.arrays import Array
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.atomic import replacing
from ..base.listing import first_few
from .coco import CocoImage, Size, read_instances
from .exif import read_exif
from .mask_files import find_masks, read_mask
from .photo_names import NameIndex

_VERSION = 1
_SPECK_PX = 16
_MAX_MASKS = 20_000
_UPSIDE_DOWN = (0, 1)
# By the side of the stored frame that a viewer shows at the top: the stored x and y of a viewer's, from 0 to 1.
_UNDONE = {(-1, 0): [0, 1, -1, 0, 0, 1], (1, 0): [0, -1, 1, 0, 1, 0], _UPSIDE_DOWN: [-1, 0, 0, -1, 1, 1]}

Warn = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class _Drawing:
    """Outlines on a picture of `size`, which is the photo scaled, and perhaps turned upright."""

    source: str
    size: Size
    outlines: list[shapely.Geometry]


def read_roof_masks(
    path: Path, photos: Sequence[Photo], categories: Sequence[str], least_score: float, warn: Warn
) -> dict[int, list[shapely.Geometry]]:
    """By the number of each photo that was searched: its masks, in the frame as the camera stored it."""
    if not path.exists():
        raise InputError(f"The roof masks {path} do not exist. Check the path.")
    if path.is_dir():
        drawings, strays = _label_images(path, photos)
    else:
        drawings, strays = _coco_images(path, photos, categories, least_score, warn)
    if not drawings:
        raise InputError(
            f"{path} names no photo of the survey. It has: {first_few(strays) if strays else 'no pictures'}. "
            f"The photos are: {first_few(photo.view.name for photo in photos)}."
        )
    if strays:
        warn(f"The masks of pictures that are not in the survey are left out: {first_few(strays)}.")
    # A half turn leaves no trace in a picture's size, so it is undone when quarter turns show that tags were heeded.
    upright = any(not _same_shape(drawing.size, _size(photos[number])) for number, drawing in drawings.items())
    return {number: _as_stored(drawing, photos[number], upright) for number, drawing in sorted(drawings.items())}


def write_roof_masks(
    path: Path, photos: Sequence[Photo], masks: Mapping[int, Sequence[tuple[shapely.Geometry, float]]], made_by: str
) -> None:
    """As a COCO data set. `masks` has the polygons and scores of each photo that was searched, by its number."""
    images, annotations = [], list[dict[str, object]]()
    for number, mask in masks.items():
        width, height = _size(photos[number])
        images.append({"id": number + 1, "file_name": photos[number].view.name, "width": width, "height": height})
        for outline, score in mask:
            left, top, right, bottom = outline.bounds
            rings = [
                shapely.get_coordinates(ring)[:-1].round(1).ravel().tolist() for ring in shapely.get_rings(outline)
            ]
            annotations.append(
                {
                    "id": len(annotations) + 1,
                    "image_id": number + 1,
                    "category_id": 1,
                    "iscrowd": 0,
                    "score": round(score, 3),
                    "area": round(outline.area, 1),
                    "bbox": np.round([left, top, right - left, bottom - top], 1).tolist(),
                    "segmentation": rings,
                }
            )
    about = {"description": f"Model-labelled: {made_by}", "version": str(_VERSION)}
    content = {"info": about, "categories": [{"id": 1, "name": "roof"}], "images": images, "annotations": annotations}
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content), encoding="utf-8")


def _coco_images(
    path: Path, photos: Sequence[Photo], categories: Sequence[str], least_score: float, warn: Warn
) -> tuple[dict[int, _Drawing], list[str]]:
    numbers = {photo.view.name: number for number, photo in enumerate(photos)}
    index, drawings, strays = NameIndex(numbers), dict[int, _Drawing](), []
    for image in _roofs_in(path, categories, least_score, warn):
        found = image.among(index)
        if len(found) > 1:
            raise InputError(f"{image.name} in {path} may be any of {first_few(found)}. Give its folder in the name.")
        if not found:
            strays.append(image.name)
            continue
        if (number := numbers[found[0]]) in drawings:
            raise InputError(f"{path} has the photo {found[0]} twice. Keep one, without augmented copies.")
        outlines = [instance.outline() for instance in image.instances]
        size = image.size or _size(photos[number])
        drawings[number] = _Drawing(
            f"{image.name} in {path}", size, [outline for outline in outlines if outline is not None]
        )
    return drawings, strays


def _roofs_in(path: Path, categories: Sequence[str], least_score: float, warn: Warn) -> list[CocoImage]:
    """`iscrowd` is not heeded: CVAT sets it on every painted mask, and the vote finds those that hold several roofs."""
    images, has_masks = read_instances(path, categories, "--mask-categories", warn)
    instances = [instance for image in images for instance in image.instances]
    if instances and not has_masks:
        raise InputError(f"{path} has boxes and no masks. Export it with segmentations.")
    sure = {instance for instance in instances if instance.score is None or instance.score >= least_score}
    if instances and not sure:
        raise InputError(f"Every mask of {path} scores under {least_score:g}. Lower --mask-score.")
    return [
        replace(image, instances=tuple(instance for instance in image.instances if instance in sure))
        for image in images
    ]


def _label_images(folder: Path, photos: Sequence[Photo]) -> tuple[dict[int, _Drawing], list[str]]:
    files, strays = find_masks(folder, [photo.view.name for photo in photos])
    drawings = {}
    for number, photo in enumerate(photos):
        if (file := files.get(photo.view.name)) is None:
            continue
        if photo.path and photo.path.exists() and file.samefile(photo.path):
            raise InputError(f"{folder} holds the photos themselves. Give the folder of their masks.")
        labels, outlines = _read_labels(file), []
        for part, _ in features.shapes(labels, labels > 0):
            outlines.append(shapely.geometry.shape(part))
            if len(outlines) > _MAX_MASKS:
                raise InputError(f"{file} is no label image. Give each roof one value or colour, and the rest 0.")
        kept = [outline.buffer(0) for outline in outlines if outline.area >= _SPECK_PX]
        drawings[number] = _Drawing(str(file), (labels.shape[1], labels.shape[0]), kept)
    if len(filled := [drawing.source for drawing in drawings.values() if _has_background(drawing)]) > len(drawings) / 2:
        raise InputError(
            f"The background of {first_few(filled)} is not 0, and would be taken for a roof. Make it black."
        )
    return drawings, [stray.name for stray in strays]


def _has_background(drawing: _Drawing) -> bool:
    """Whether one mask reaches all four sides, and covers most of the picture."""
    width, height = drawing.size
    return any(
        outline.bounds == (0, 0, width, height) and outline.area > width * height / 2 for outline in drawing.outlines
    )


def _read_labels(path: Path) -> Array:
    """int32: the grey value, palette index or colour. JPEG blurs those, so it only tells roof from black."""
    try:
        with PIL.Image.open(path) as picture:
            if picture.format == "JPEG":
                return read_mask(path).astype(np.int32)
            channels, has_alpha = np.atleast_3d(np.asarray(picture)), "A" in picture.getbands()
    except (OSError, ValueError, PIL.Image.DecompressionBombError) as error:
        raise InputError(f"{path} cannot be read as a label image ({error}). Save it again as a PNG.") from None
    if channels.dtype.kind == "f" and ((channels := np.nan_to_num(channels)) % 1).any():
        raise InputError(
            f"{path} holds fractions, such as probabilities. Give each roof a whole number, and the rest 0."
        )
    channels = channels.astype(np.int32)
    if has_alpha:
        painted = channels[..., -1:] > 0
        channels = channels[..., :-1] * painted
        if not channels.any() and not painted.all():  # black paint on a clear layer
            channels = painted.astype(np.int32)
    return np.asarray(sum(channels[..., band] << 8 * band for band in range(min(channels.shape[2], 3))), np.int32)


def _as_stored(drawing: _Drawing, photo: Photo, upright: bool) -> list[shapely.Geometry]:
    size = _size(photo)
    top = read_exif(photo.path, size).top if upright and photo.path and photo.path.is_file() else None
    fits = _same_shape(drawing.size, size)
    if not fits and not (top in _UNDONE and top != _UPSIDE_DOWN and _same_shape(drawing.size[::-1], size)):
        raise InputError(
            f"{drawing.source} is {drawing.size[0]} x {drawing.size[1]} pixels, and its photo {size[0]} x {size[1]}. "
            "Give it the shape of the whole photo."
        )
    turn = np.array(_UNDONE[top] if top and (not fits or top == _UPSIDE_DOWN) else [1, 0, 0, 1, 0, 0])
    matrix = turn[:4].reshape(2, 2).T
    return [
        shapely.transform(outline, lambda xy: (xy / drawing.size @ matrix + turn[4:]) * size)
        for outline in drawing.outlines
    ]


def _size(photo: Photo) -> Size:
    return photo.view.camera.width, photo.view.camera.height


def _same_shape(size: Size, other: Size) -> bool:
    return abs(size[0] * other[1] / other[0] - size[1]) <= 1.5
