"""A building's masks, importance maps, kept pixels and votes: one PNG per crop, of the crop's name and size."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.base.atomic import replacing
from ..formats.images.photos import read_png, write_png
from ..geometry.arrays import Array
from ..geometry.cameras.camera import View
from ..spec.errors import InputError
from ..spec.project_files import decode_json
from .building import Building

_PALETTE = np.random.default_rng(0).integers(48, 256, (1 << 16, 3), np.uint8)
_PALETTE[0] = 0


def read_masks(building: Building, views: Sequence[View]) -> list[Array] | None:
    """The building's pixels in each crop. None if it has not been segmented."""
    return _read_marks(building.masks_path, views) if building.has("segment") else None


def read_kept(building: Building, views: Sequence[View]) -> list[Array] | None:
    """The pixels of each crop that get full effort. None if all do."""
    selective = building.has_importance_maps and building.report.figures["importance"]["kept_share"] < 1
    return _read_marks(building.kept_path, views) if selective else None


def read_parts(building: Building, views: Sequence[View]) -> list[Array] | None:
    """In each crop: 0 beside the building, 1 where it has no part, and a higher number for each of SAM's parts.

    None if the building has not been split into parts.
    """
    if not building.has_importance_maps or "parts_per_photo" not in building.report.figures["importance"]:
        return None
    packing = np.array([1, 1 << 8, 1 << 16], np.int32)
    packed = (picture @ packing for picture in _read_all(building.parts_path, views))
    colours = (np.where(colour == _PALETTE[1] @ packing, 1, colour) for colour in packed)
    return [np.searchsorted(np.union1d(colour, [0, 1]), colour).astype(np.uint16) for colour in colours]


def read_votes(building: Building, views: Sequence[View]) -> list[tuple[View, Array]]:
    """The crops whose mask passed the vote, each with that mask. None did if SAM was not used."""
    voted = building.has("vote") and building.report.figures["vote"]
    voters = [view for view in views if voted and (building.votes_path / view.name).is_file()]
    return list(zip(voters, _read_marks(building.votes_path, voters)))


def write_pictures(folder: Path, views: Sequence[View], pictures: Iterable[Array]) -> None:
    """Replace the folder. Masks, and maps from 0 to 1, are stretched to 8 bits."""
    with replacing(folder) as scratch:
        scratch.mkdir()
        for view, picture in zip(views, pictures):
            if picture.dtype != np.uint8:
                picture = (picture * np.float32(255) + np.float32(0.5)).astype(np.uint8)
            write_png(scratch / view.name, picture)


def write_mask_scores(building: Building, entries: dict[str, dict[str, Any]]) -> None:
    """By the crop's name: what made its mask, and SAM's prompt and score."""
    _write_json(building.mask_scores_path, entries)


def read_mask_scores(building: Building) -> dict[str, dict[str, Any]]:
    try:
        return decode_json(building.mask_scores_path.read_bytes())
    except (FileNotFoundError, ValueError):
        raise InputError(
            f"{building.mask_scores_path} is missing or damaged. Delete {building.masks_path} and run segment again."
        ) from None


def write_parts(building: Building, views: Sequence[View], labels: Sequence[Array]) -> None:
    """Each label gets a colour, and 0 is black."""
    write_pictures(building.parts_path, views, (_PALETTE[label] for label in labels))


def write_part_records(building: Building, view: View, records: list[dict[str, Any]]) -> None:
    _write_json((building.parts_path / view.name).with_suffix(".json"), records)


def _write_json(path: Path, content: object) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content), encoding="utf-8")


def _read_marks(folder: Path, views: Sequence[View]) -> list[Array]:
    return [(image if image.ndim == 2 else image.max(axis=2)) > 127 for image in _read_all(folder, views)]


def _read_all(folder: Path, views: Sequence[View]) -> Iterator[Array]:
    for view in views:
        path, camera = folder / view.name, view.camera
        picture = read_png(path) if path.is_file() else None
        if picture is None or picture.shape[:2] != (camera.height, camera.width):
            raise InputError(
                f"{path} is missing, or is not {camera.width} x {camera.height} pixels like its crop. "
                f"Delete {folder} and run the stage that writes it again."
            )
        yield picture
