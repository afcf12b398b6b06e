"""COCO instance files: data sets and result lists, with polygons, run lengths or boxes.

Coordinates are pixels from the top left corner, so the first pixel's centre is (0.5, 0.5).
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from rasterio import Affine, features

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.documents import read_json, well_formed
from ..base.limits import PHOTO_PIXELS
from ..base.listing import first_few
from ..vector.outline import valid_outline
from .photo_names import NameIndex

Size = tuple[int, int]  # width, height

_LONGEST_NUMBER = 12  # characters of five bits each
_ROBOFLOW_NAME = re.compile(r"(.+)_[a-z]+\.rf\.\w+\.[a-z]+", re.IGNORECASE)  # a.jpg as a_jpg.rf.<hash>.jpg
_LABEL_STUDIO_NAME = re.compile(r"(?!20\d{6})[0-9a-f]{8}(?:-|__)(.+)")  # a.jpg as <hash>-a.jpg. A date is no hash.


@dataclass(frozen=True, eq=False)
class RunLengths:
    """A mask, down its columns: `counts` are the lengths of empty and filled runs in turn."""

    size: Size
    counts: Array

    def cropped(self) -> tuple[Array, int, int]:
        """The mask within its bounds, and its left and top. The whole picture may be larger than memory."""
        height, ends = self.size[1], np.cumsum(self.counts)
        filled = self.counts[1::2] > 0
        starts, stops = ends[:-1:2][filled], ends[1::2][filled]
        if not len(starts):
            return np.zeros((0, 0), bool), 0, 0
        left, right = int(starts[0] // height), int((stops[-1] - 1) // height) + 1
        wraps = (starts // height != (stops - 1) // height).any()
        top, bottom = (0, height) if wraps else (int((starts % height).min()), int(((stops - 1) % height).max()) + 1)
        if (right - left) * (bottom - top) > PHOTO_PIXELS:
            raise InputError(f"A COCO mask spans over {PHOTO_PIXELS:,} pixels. Run the detector on tiles.")
        firsts = (starts // height - left) * (bottom - top) + starts % height - top
        changes = np.zeros((right - left) * (bottom - top) + 1, np.int8)
        changes[firsts] += 1
        changes[firsts + stops - starts] -= 1
        return np.cumsum(changes[:-1], dtype=np.int8).reshape(right - left, -1).T > 0, left, top


@dataclass(frozen=True, eq=False)
class CocoInstance:
    """It has `polygons` or `runs`, or else only a `box`: left, top, right, bottom."""

    id: str  # "" if the file gives none
    category: str  # its name, or else its number
    category_id: str
    score: float | None
    polygons: tuple[Array, ...]  # each (n, 2)
    runs: RunLengths | None
    box: tuple[float, float, float, float] | None

    @property
    def has_mask(self) -> bool:
        return bool(self.polygons) or self.runs is not None

    def outline(self) -> shapely.Geometry | None:
        """Valid, and None if it encloses nothing. Run lengths give the edges of their pixels."""
        if self.runs is None:
            rings = (valid_outline(shapely.Polygon(ring))[0] for ring in self.polygons)
            return _with_holes([ring for ring in rings if ring is not None])
        mask, left, top = self.runs.cropped()
        if not mask.size:
            return None
        traced = features.shapes(mask.astype(np.uint8), mask, transform=Affine.translation(left, top))
        return valid_outline(shapely.union_all([shapely.geometry.shape(part) for part, _ in traced]))[0]

    def mask(self, size: Size, drawn_on: Size | None = None) -> Array:
        """(height, width) booleans, scaled from the picture that polygons were `drawn_on`, if that is another."""
        width, height = size
        if self.runs is not None:
            part, left, top = self.runs.cropped()
            columns = ((np.arange(width) + 0.5) * self.runs.size[0] / width).astype(int) - left
            rows = ((np.arange(height) + 0.5) * self.runs.size[1] / height).astype(int) - top
            in_rows, in_columns = (rows >= 0) & (rows < part.shape[0]), (columns >= 0) & (columns < part.shape[1])
            mask = np.zeros((height, width), bool)
            mask[np.ix_(in_rows, in_columns)] = part[np.ix_(rows[in_rows], columns[in_columns])]
            return mask
        if (outline := self.outline()) is None:
            return np.zeros((height, width), bool)
        scale = Affine.scale(*np.divide(drawn_on or size, size))
        return features.rasterize([outline], (height, width), transform=scale, dtype="uint8") > 0


@dataclass(frozen=True, eq=False)
class CocoImage:
    id: str
    name: str  # its file's name. A result list has none, and its id stands in: detectors often put the name there.
    size: Size | None  # None in a result list without run lengths
    instances: tuple[CocoInstance, ...]

    def among(self, index: NameIndex) -> list[str]:
        """The names that this picture may have had before an annotation tool moved or renamed it."""
        name = re.split(r"[\\/]", self.name)[-1]
        renamed = _ROBOFLOW_NAME.fullmatch(name) or _LABEL_STUDIO_NAME.fullmatch(name)
        return index.matches(self.name) or (index.matches(renamed[1]) if renamed else [])


def read_coco(path: Path) -> list[CocoImage]:
    """Every picture that the file lists or has an instance on, in the file's order."""
    values = read_json(path)
    content = values[0] if len(values) == 1 and not _is_annotation(values[0]) else values  # one a line, too
    if isinstance(content, list):
        content = {"annotations": content}
    if not isinstance(content, dict) or not isinstance(content.get("annotations"), list):
        raise InputError(f"{path} is not a COCO file: it is neither a list of results nor has it 'annotations'.")
    with well_formed(path, "a COCO file"):
        # Segment Anything's own files have one "image".
        listed = content.get("images") or ([content["image"]] if "image" in content else [])
        images = {_text(image.get("id", image.get("image_id"))): image for image in listed}
        if len(images) < len(listed):
            raise ValueError("two images share an id")
        categories = {
            _text(category["id"]): _text(category.get("name")) for category in content.get("categories") or ()
        }
        found: dict[str, list[CocoInstance]] = {id: [] for id in images}
        only = next(iter(images)) if len(images) == 1 else ""
        for number, annotation in enumerate(content["annotations"], 1):
            try:
                instance = _instance(annotation, categories)
                image_id = _text(annotation.get("image_id", only))
                if images and image_id not in images:
                    raise ValueError(f"its image {image_id!r} is not listed")
            except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else error
                raise InputError(f"{path}, annotation {number}: {cause}. Export it again as COCO instances.") from None
            found.setdefault(image_id, []).append(instance)
        rings = [ring for instances in found.values() for instance in instances for ring in instance.polygons]
        if 0 < max((ring.max() for ring in rings), default=0) <= 1:
            raise InputError(f"The polygons of {path} run from 0 to 1, as YOLO writes them. Export them in pixels.")
        return [_image(id, images.get(id, {}), instances) for id, instances in found.items()]


def read_instances(
    path: Path, categories: Sequence[str], flag: str, warn: Callable[[str], None]
) -> tuple[list[CocoImage], bool]:
    """The pictures with their instances of `categories`, or of all, and whether any has a mask.

    `flag` is the one that chooses categories.
    """
    images = read_coco(path)
    if categories:
        images = of_categories(images, categories, path)
    elif len(known := category_names(images)) > 1:
        warn(f"All categories of {path} are taken for buildings: {first_few(known, 12)}. Choose with {flag}.")
    return images, any(instance.has_mask for image in images for instance in image.instances)


def of_categories(images: Sequence[CocoImage], wanted: Sequence[str], path: Path) -> list[CocoImage]:
    """With only the instances of `wanted`, which are names in any letter case, or else numbers."""
    known = {instance.category_id: instance.category for image in images for instance in image.instances}
    chosen = set[str]()
    for word in wanted:
        ids = {id for id, name in known.items() if name.casefold() == word.casefold()} or {word} & known.keys()
        if not ids:
            raise InputError(f"{path} has nothing of category {word}. It has: {first_few(category_names(images), 30)}.")
        chosen |= ids
    return [
        replace(image, instances=tuple(instance for instance in image.instances if instance.category_id in chosen))
        for image in images
    ]


def category_names(images: Sequence[CocoImage]) -> list[str]:
    """Of those that have an instance."""
    return sorted({instance.category for image in images for instance in image.instances})


def _is_annotation(value: Any) -> bool:
    return isinstance(value, dict) and "type" not in value and ("segmentation" in value or "bbox" in value)


def _image(id: str, listed: dict[str, Any], instances: list[CocoInstance]) -> CocoImage:
    size = next((instance.runs.size for instance in instances if instance.runs is not None), None)
    if listed.get("width") and listed.get("height"):
        size = _size(listed["width"], listed["height"])
    return CocoImage(id, _text(listed.get("file_name")) or id, size, tuple(instances))


def _instance(annotation: dict[str, Any], categories: dict[str, str]) -> CocoInstance:
    if not _is_annotation(annotation):
        raise ValueError("it has neither a segmentation nor a bbox")
    given = annotation.get("segmentation") or []
    score = annotation.get("score", annotation.get("predicted_iou"))
    if score is not None and not math.isfinite(float(score)):
        raise ValueError(f"its score is {score}")
    box = None
    if annotation.get("bbox"):
        if np.shape(annotation["bbox"]) != (4,):
            raise ValueError("its bbox is not four numbers")
        left, top, width, height = _finite(annotation["bbox"]).tolist()
        box = (left, top, left + width, top + height)
    category = _text(annotation.get("category_id"))
    return CocoInstance(
        _text(annotation.get("id")),
        categories.get(category) or category,
        category,
        None if score is None else float(score),
        () if isinstance(given, dict) else _polygons(given),
        _run_lengths(given) if isinstance(given, dict) else None,
        box,
    )


def _polygons(given: list[Any]) -> tuple[Array, ...]:
    """Some writers leave out the outer list, or pair the coordinates."""
    if not isinstance(given, list):
        raise ValueError("its segmentation is neither polygons nor run lengths")
    is_one = given and (not isinstance(given[0], list) or all(np.shape(pair) == (2,) for pair in given))
    rings = [_finite(ring) for ring in ([given] if is_one else given)]
    if any(ring.size % 2 for ring in rings):
        raise ValueError("a polygon has an odd number of coordinates")
    return tuple(ring.reshape(-1, 2) for ring in rings if ring.size >= 6)


def _with_holes(rings: list[shapely.Geometry]) -> shapely.Geometry | None:
    """COCO has no holes. Detectors that find a courtyard write it as a ring inside another."""
    outline = None
    for ring in sorted(rings, key=lambda instance: -instance.area):
        is_hole = outline is not None and outline.contains_properly(ring)
        outline = ring if outline is None else outline.difference(ring) if is_hole else outline.union(ring)
    return outline


def _run_lengths(given: dict[str, Any]) -> RunLengths:
    height, width = given["size"]
    size = _size(width, height)
    counts = _decompressed(given["counts"]) if isinstance(given["counts"], str) else np.array(given["counts"], np.int64)
    if counts.ndim != 1 or (counts < 0).any() or sum(counts.tolist()) != size[0] * size[1]:
        raise ValueError(f"its run lengths do not fill {size[0]} x {size[1]} pixels")
    return RunLengths(size, counts)


def _decompressed(text: str) -> Array:
    """Each character holds five bits of a signed number, lowest first, and a sixth that says that more follow.

    From the fourth on, a number is the difference from the count two before it.
    """
    codes = np.frombuffer(text.encode(), np.uint8).astype(np.int64) - ord("0")
    lasts = np.flatnonzero(codes & 32 == 0)
    lengths = np.diff(lasts, prepend=-1)
    if not len(lasts) or lasts[-1] != len(codes) - 1 or (codes >> 6).any() or lengths.max() > _LONGEST_NUMBER:
        raise ValueError("its run lengths are damaged")
    firsts = lasts + 1 - lengths
    counts = np.add.reduceat((codes & 31) << 5 * (np.arange(len(codes)) - np.repeat(firsts, lengths)), firsts)
    counts -= (codes[lasts] >> 4 & 1) << 5 * lengths
    counts[1::2], counts[2::2] = np.cumsum(counts[1::2]), np.cumsum(counts[2::2])
    return counts


def _size(width: Any, height: Any) -> Size:
    size = int(width), int(height)
    if not 0 < min(size) <= max(size) < 1 << 31:
        raise ValueError(f"a picture cannot be {width} x {height} pixels")
    return size


def _finite(values: Any) -> Array:
    numbers = np.array(values, float)
    if not np.isfinite(numbers).all():
        raise ValueError("a coordinate is not a number")
    return numbers


def _text(value: Any) -> str:
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)
