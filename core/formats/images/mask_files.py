"""Masks that people draw, a picture per photo."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError, PhotoError
from ..base.listing import first_few, not_a_folder
from .exif import read_exif
from .photo_names import NameIndex, photo_files

# COLMAP names a mask a.jpg.png, and OpenDroneMap and Metashape a_mask.png.
_ENDING = re.compile(r"(\.(jpe?g|png|tiff?))?([._-]mask)?\.[a-z]+$", re.IGNORECASE)
_JPEG_BLACK = 24
_QUARTER_TURNS = {(-1, 0): 1, (1, 0): -1}  # that undo a viewer's, by the side that it shows at the top


def find_masks(folder: Path, photos: Sequence[str]) -> tuple[dict[str, Path], list[Path]]:
    """The files by the name of their photo, and those that fit none."""
    if not folder.is_dir():
        raise InputError(f"The mask folder {folder} {not_a_folder(folder)}. Check the path.")
    index, masks, strays = NameIndex(photos), dict[str, Path](), []
    for path in (file for file in photo_files(folder) if not file.name.startswith(".")):
        name = path.relative_to(folder).as_posix()
        found = index.matches(name) or index.matches(_ENDING.sub("", name))
        if len(found) > 1:
            raise InputError(
                f"{path} may be the mask of any of {first_few(found)}. Put it in a folder like its photo's."
            )
        if not found:
            strays.append(path)
        elif masks.setdefault(found[0], path) != path:
            raise InputError(f"{masks[found[0]]} and {path} are both masks of {found[0]}. Remove one.")
    return masks, strays


def read_mask(path: Path) -> Array:
    """Whatever is neither black nor transparent is the object."""
    data = np.fromfile(path, np.uint8)
    picture = cv2.imdecode(data, cv2.IMREAD_UNCHANGED) if data.size else None
    if picture is None:
        raise PhotoError(f"{path} is damaged, or not a picture. Save it again as a PNG.")
    channels = np.atleast_3d(picture)
    black = _JPEG_BLACK if data[0] == 0xFF else 0
    return np.asarray((channels[..., :3] > black).any(axis=2) & channels[..., 3:].all(axis=2))


def read_photo_mask(path: Path, size: tuple[int, int], photo: Path | None) -> Array:
    """In the frame as the camera stored it, at any size. An editor saves a photo that was taken on its side upright."""
    mask = read_mask(path)
    if photo and not _has_shape(mask, size):
        mask = np.rot90(mask, _QUARTER_TURNS.get(read_exif(photo, size).top, 0))
    if not _has_shape(mask, size):
        raise PhotoError(
            f"{path} is {mask.shape[1]} x {mask.shape[0]} pixels, and its photo {size[0]} x {size[1]}. "
            "Give it the shape of the whole photo."
        )
    return np.ascontiguousarray(mask)


def _has_shape(mask: Array, size: tuple[int, int]) -> bool:
    return bool(abs(mask.shape[1] * size[1] / size[0] - mask.shape[0]) <= 1.5)
