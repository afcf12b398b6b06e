"""The footprint of one object that the user masked in whole photos."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ...formats.base.listing import first_few
from ...formats.images.mask_files import find_masks, read_photo_mask
from ...geometry.cameras.survey import Footprint, Photo
from ...methods.views.silhouettes import Silhouette, object_volume
from ...run.workers import count_cores
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...store.surveys.survey_stores import SurveyStore
from ..survey.tie_points import survey_tie_points

OBJECT_ID = "object"
_SIDE_PX, _MAX_MASKS = 1600, 60


def object_footprint(folder: Path, store: SurveyStore, listener: Listener) -> Footprint:
    photos = store.read().photos
    silhouettes = read_silhouettes(folder, photos)
    if strays := find_masks(folder, [photo.view.name for photo in photos])[1]:
        listener(
            Message(f"No oriented photo has the name of {first_few(stray.name for stray in strays)}.", warning=True)
        )
    # The run that follows starts its progress at zero.
    ties = store.read_tie_points() or survey_tie_points(
        store, lambda event: listener(Progress(0, event.text) if isinstance(event, Progress) else event), count_cores()
    )
    volume = object_volume(silhouettes, [photo.view for photo in photos], ties)
    if volume is None:
        raise InputError(
            f"The masks in {folder} have too few tie points in common. "
            "Mask the same object in each, whole and in white, in photos from several sides."
        )
    listener(Message(f"The object was outlined from {len(silhouettes)} masks."))
    return Footprint(OBJECT_ID, volume.outline, volume.bottom, volume.top)


def read_silhouettes(folder: Path, photos: Sequence[Photo]) -> list[Silhouette]:
    """In map coordinates. Of very many masks, an even choice."""
    files = find_masks(folder, [photo.view.name for photo in photos])[0]
    masked = [photo for photo in photos if photo.view.name in files]
    silhouettes = [_silhouette(files[photo.view.name], photo) for photo in masked[:: 1 + len(masked) // _MAX_MASKS]]
    silhouettes = [silhouette for silhouette in silhouettes if silhouette.mask.any()]
    if len(silhouettes) < 2:
        raise InputError(
            f"{folder} shows the object in {len(silhouettes)} of the survey's photos, and it takes two to place it. "
            f"Give a picture per photo that is black beside it, named like {Path(photos[0].view.name).stem}.png."
        )
    return silhouettes


def _silhouette(path: Path, photo: Photo) -> Silhouette:
    camera = photo.view.camera
    mask = read_photo_mask(path, (camera.width, camera.height), photo.path)
    shrink = min(1.0, _SIDE_PX / max(mask.shape))
    mask = cv2.resize(mask.view(np.uint8), None, fx=shrink, fy=shrink, interpolation=cv2.INTER_NEAREST_EXACT) > 0
    return Silhouette(replace(photo.view, camera=camera.resized(mask.shape[1], mask.shape[0])), mask)
