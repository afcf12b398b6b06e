"""A building's crops on disk: pictures in `colmap/images`, and their delivered cameras in crops.json."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..formats.base.atomic import replacing
from ..formats.images.photos import read_png
from ..geometry.cameras.camera import Camera, View
from ..geometry.cameras.crop import Crop
from ..spec.errors import InputError
from ..spec.project_files import decode_json
from .building import Building


def write_crop_views(building: Building, views: Sequence[View], photos: Sequence[str]) -> None:
    """Each view is named after its picture, and was cut from the photo of the same index."""
    entries = [
        {
            "file": view.name,
            "photo": photo,
            "size": [view.camera.width, view.camera.height],
            "pinhole": view.camera.params,
            "cam_from_world": view.rotation.tolist(),
            "centre": view.centre.tolist(),
        }
        for view, photo in zip(views, photos)
    ]
    with replacing(building.crops_path) as scratch:
        scratch.write_text(json.dumps(entries), encoding="utf-8")


def read_crop_views(building: Building) -> list[View]:
    return [view for view, _ in _read_entries(building)]


def read_crop_photos(building: Building) -> dict[str, str]:
    """The photo that each crop was cut from, by the crop's name."""
    return {view.name: photo for view, photo in _read_entries(building)}


def read_crops(building: Building, views: Sequence[View]) -> list[Crop]:
    return [Crop(view, read_png(building.images_path / view.name)) for view in views]


def _read_entries(building: Building) -> list[tuple[View, str]]:
    try:
        return [(_view(entry), entry["photo"]) for entry in decode_json(building.crops_path.read_bytes())]
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{building.crops_path} is damaged. Delete it and run crop again.") from None


def _view(entry: dict[str, Any]) -> View:
    camera = Camera("PINHOLE", entry["size"][0], entry["size"][1], tuple(entry["pinhole"]))
    return View(entry["file"], camera, np.array(entry["cam_from_world"]), np.array(entry["centre"]))
