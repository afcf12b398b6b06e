"""COLMAP sparse models in map coordinates, binary or text, with or without rigs and frames."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.limits import COLMAP_BYTES, check_size
from ..base.listing import first_few
from .colmap_binary import read_binary_model
from .colmap_text import read_text_model
from .orientation import Orientation, is_sound

_READERS = {".bin": read_binary_model, ".txt": read_text_model}
_PARTS = ("cameras", "images", "points3d", "rigs", "frames")
_USUAL_SUBFOLDERS = ("sparse", "sparse/*", "[0-9]*")


def is_model_file(path: Path) -> bool:
    return (path.suffix.lower() in _READERS and path.stem.lower() in _PARTS) or path.name == "project.ini"


def model_folders(folder: Path) -> list[Path]:
    """The folder itself if it holds a model, else the models in it where a COLMAP project keeps them."""
    if _holds_model(folder):
        return [folder]
    return sorted(found for pattern in _USUAL_SUBFOLDERS for found in folder.glob(pattern) if _holds_model(found))


def read_colmap(path: Path) -> Orientation:
    """The model in a folder, or the one that a file belongs to. In a folder with both, binary goes first."""
    folder = path if path.is_dir() else path.parent
    forms = {suffix: _model_files(folder, suffix) for suffix in _READERS}
    suffix = path.suffix.lower()
    if path.is_dir() or suffix not in forms:
        suffix = max(forms, key=lambda suffix: len({"cameras", "images"} & set(forms[suffix])))
    for part in ("cameras", "images"):
        if part not in forms[suffix]:
            raise InputError(f"The COLMAP model in {folder} lacks {part}{suffix}. Export it again.")
    for file in forms[suffix].values():
        check_size(file, COLMAP_BYTES)
    orientation = _READERS[suffix](forms[suffix])
    _check(orientation.photos, folder)
    return orientation


def _model_files(folder: Path, suffix: str) -> dict[str, Path]:
    files = (path for path in sorted(folder.iterdir()) if path.suffix.lower() == suffix and path.is_file())
    return {path.stem.lower(): path for path in files if path.stem.lower() in _PARTS}


def _holds_model(folder: Path) -> bool:
    return folder.is_dir() and any(_model_files(folder, suffix) for suffix in _READERS)


def _check(photos: tuple[Photo, ...], folder: Path) -> None:
    if not photos:
        raise InputError(f"The COLMAP model in {folder} has no oriented photos. Choose another model.")
    if repeated := [name for name, count in Counter(p.view.name for p in photos).items() if count > 1]:
        raise InputError(f"The COLMAP model in {folder} has {first_few(repeated)} twice. Keep one pose each.")
    if unsound := [photo.view.name for photo in photos if not is_sound(photo.view)]:
        raise InputError(
            f"The COLMAP model in {folder} has an impossible pose or camera for {first_few(unsound)}. Export it again."
        )
    if spherical := [photo.view.name for photo in photos if photo.view.camera.to_colmap().is_spherical()]:
        raise InputError(
            f"The COLMAP model in {folder} has panoramas: {first_few(spherical)}. Keep frame cameras only."
        )
