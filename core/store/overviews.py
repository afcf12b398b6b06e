"""Reduced grey photos on disk, so that a chunk's buildings share one decoding of each."""

from __future__ import annotations

import io
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from ..formats.base.atomic import replacing
from ..formats.images.photos import read_photo
from ..geometry.arrays import Image
from ..geometry.cameras.survey import Photo
from ..spec.errors import PhotoError
from .names import file_name


def overviews_of(folder: Path, wanted: Sequence[tuple[Photo, int]]) -> list[Image | PhotoError]:
    """Each photo at its reduction, or why it cannot be read.

    Neighbours want the same photos at the same moment. A worker passes over those that another is decoding and comes
    back for them, so that the work is shared and nobody idles.
    """
    folder.mkdir(exist_ok=True)
    found: dict[int, Image | PhotoError] = {}
    for timeout in (0, -1):
        for index, (photo, reduction) in enumerate(wanted):
            if index not in found:
                with suppress(Timeout):
                    found[index] = _overview(folder, photo, reduction, timeout)
    return [found[index] for index in range(len(wanted))]


def _overview(folder: Path, photo: Photo, reduction: int, timeout: float) -> Image | PhotoError:
    if photo.path is None:
        return PhotoError(f"The survey has no file for the photo {photo.view.name}.")
    path = folder / f"{reduction}-{file_name(photo.view.name)}.npy"
    if not path.exists():
        with FileLock(path.with_suffix(".lock"), timeout=timeout):
            if not path.exists():
                try:
                    image = read_photo(photo.path, photo.view.camera, grey=True, reduction=reduction)
                except PhotoError as error:
                    return error
                # Writing to a file itself, numpy would not say that the disk is full.
                np.save(content := io.BytesIO(), image)
                with replacing(path) as scratch:
                    scratch.write_bytes(content.getbuffer())
    return np.load(path, mmap_mode="r")
