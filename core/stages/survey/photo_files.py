"""Finding each oriented photo's file."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...formats.base.listing import first_few
from ...formats.images.photo_names import FORMATS, find_photos, is_photo, namesakes, without_copies
from ...formats.images.photos import PhotoSizeError, check_photo, photo_size
from ...formats.poses.orientation import Warn
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError, PhotoError
from ...spec.events import Listener, Progress

PHOTOS_FOUND = 0.3  # progress


def with_files(photos: Sequence[Photo], folder: Path, listener: Listener, warn: Warn) -> list[Photo]:
    """Each photo with its one usable file. The others are reported together, by cause."""
    candidates, shared = find_photos(folder, [photo.view.name for photo in photos])
    missing = [photo.view.name for photo, files in zip(photos, candidates) if not files]
    near_misses = namesakes(folder, missing) if missing else {}
    problems: dict[str, list[tuple[str, str]]] = {}
    result = []
    for done, (photo, files) in enumerate(zip(photos, candidates)):
        if done % 25 == 0:
            listener(Progress(PHOTOS_FOUND * done / len(photos), "Checking the photos"))
        if files:
            path, cause, detail = _usable_file(photo.view, files, photo.view.name in shared)
        else:
            path, (cause, detail) = None, _absence(near_misses.get(photo.view.name), folder)
        if path is None:
            problems.setdefault(cause, []).append((photo.view.name, detail))
        result.append(replace(photo, path=path))
    reports = [
        f"{cause}: {len(problem)} of {len(photos)} photos ({first_few(name for name, _ in problem)}). {problem[0][1]}"
        for cause, problem in problems.items()
    ]
    if all(photo.path is None for photo in result):
        raise InputError(" ".join(["No photo can be used.", *reports]))
    for report in reports:
        warn(report)
    return result


def _absence(namesake: Path | None, folder: Path) -> tuple[str, str]:
    if namesake is None:
        return "Missing", f"No {FORMATS} under {folder} has such a name. Check the photo folder."
    if is_photo(namesake):
        return "Missing", f"{namesake} has such a name, but another folder or extension. Rename it to fit."
    return "In another format", f"{namesake} is there, but {namesake.suffix} is not read. Convert the photos to TIFF."


def _usable_file(view: View, files: list[Path], shared: bool) -> tuple[Path | None, str, str]:
    """The file, or else the cause and its explanation."""
    errors = {file: _photo_error(file, view) for file in files}
    # A thumbnail of the same name is no rival.
    fitting = without_copies([file for file, error in errors.items() if not isinstance(error, PhotoSizeError)])
    if not fitting:
        return None, "Wrong size", str(errors[files[0]])
    if len(fitting) > 1:
        return (
            None,
            "Ambiguous",
            f"{view.name} may be any of {first_few(fitting)}. Leave one in the photo folder.",
        )
    if shared:
        return (
            None,
            "Ambiguous",
            f"{fitting[0]} fits several names. Choose the folder that the names start from.",
        )
    error = errors[fitting[0]]
    return (None, "Unreadable", str(error)) if error else (fitting[0], "", "")


def _photo_error(file: Path, view: View) -> PhotoError | None:
    try:
        check_photo(file, view.camera)
    except PhotoError as error:
        return error
    return None


def photo_sizes(folder: Path, names: Sequence[str]) -> list[tuple[int, int] | None]:
    """Of the largest file that each name may mean, since a smaller one is a thumbnail."""
    return [max(filter(None, map(_size, files)), default=None) for files in find_photos(folder, names)[0]]


def _size(file: Path) -> tuple[int, int] | None:
    with suppress(PhotoError):
        return photo_size(file)
    return None
