"""Masks that the user brings: `<folder>/<building>/<crop name>`, or those of one object in whole photos."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ...formats.images.mask_files import find_masks, read_mask, read_photo_mask
from ...formats.images.photo_names import photo_files
from ...geometry.arrays import Array
from ...geometry.cameras.camera import View
from ...methods.views.cropping import labels_in
from ...spec.errors import BuildingError, InputError, PhotoError
from ...store.building import Building
from ...store.crops import read_crop_views
from ...store.source_photos import source_photos

_OBJECT_MASKS = "object_masks"


def digest_masks(folder: Path) -> str:
    """Changes when a mask does."""
    files = sorted(folder.glob("*/*.png"))
    if not files:
        raise InputError(f"{folder} holds no masks. They belong in {folder / '<building id>' / '<photo name>.png'}.")
    return _digest(files, folder)


def read_own_masks(folder: Path, building: Building, views: Sequence[View]) -> list[Array | None]:
    """None for a crop that has no file."""
    folder = folder / building.folder.name
    if not any((folder / view.name).is_file() for view in views):
        raise BuildingError(
            f"{folder} has no mask for any of its crops. Name them like those in {building.images_path}."
        )
    delivered = {view.name: view for view in read_crop_views(building)}
    photos = cache(lambda: source_photos(building))

    def fitted(path: Path) -> Array:
        mask, crop = _read_mask(path), delivered[path.name]
        if mask.shape == (crop.camera.height, crop.camera.width):
            return mask
        photo = photos()[path.name].view
        if mask.shape == (photo.camera.height, photo.camera.width):
            return labels_in(crop, photo, mask.view(np.uint8)) > 0
        raise BuildingError(
            f"{path} is {mask.shape[1]} x {mask.shape[0]} pixels. Make it the size of its crop, {crop.camera.width} x "
            f"{crop.camera.height}, or of its photo, {photo.camera.width} x {photo.camera.height}."
        )

    return [fitted(folder / view.name) if (folder / view.name).is_file() else None for view in views]


def object_mask_parameters(folder: Path) -> dict[str, str]:
    """What link records of an object's masks, so that segment finds them, and runs again when they change."""
    return {_OBJECT_MASKS: str(folder.resolve()), "masks": _digest(list(photo_files(folder)), folder)}


def object_mask_folder(building: Building) -> Path | None:
    """None for a building that was linked by its footprint."""
    folder = building.report.parameters.get("link", {}).get(_OBJECT_MASKS)
    return Path(folder) if folder else None


def read_object_masks(building: Building, views: Sequence[View]) -> list[Array | None]:
    """None for a crop whose photo has no mask, and for all of a building that was linked by its footprint."""
    folder = object_mask_folder(building)
    if not folder:
        return [None for _ in views]
    photos, delivered = source_photos(building), {view.name: view for view in read_crop_views(building)}
    files = find_masks(folder, [photo.view.name for photo in photos.values()])[0]

    def fitted(crop: View) -> Array | None:
        photo = photos[crop.name]
        if photo.view.name not in files:
            return None
        mask = read_photo_mask(files[photo.view.name], (photo.view.camera.width, photo.view.camera.height), photo.path)
        source = replace(photo.view, camera=photo.view.camera.resized(mask.shape[1], mask.shape[0]))
        return labels_in(crop, source, mask.view(np.uint8)) > 0 if mask.any() else None

    return [fitted(delivered[view.name]) for view in views]


def _digest(files: Sequence[Path], folder: Path) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(os.fsencode(file.relative_to(folder).as_posix()) + file.read_bytes())
    return digest.hexdigest()[:16]


def _read_mask(path: Path) -> Array:
    try:
        return read_mask(path)
    except PhotoError as error:
        raise BuildingError(str(error)) from None
