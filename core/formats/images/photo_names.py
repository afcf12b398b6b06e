"""Matching an orientation's photo names to files, or to the rows of a flight plan."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ...spec.errors import InputError
from ..base.listing import not_a_folder

FORMATS = "JPEG, PNG or TIFF (or JPEG 2000, WebP or BMP)"
_RARE = "jp2|j2k|j2c|jpf|jpx|webp|bmp"
_EXTENSION = re.compile(rf"((\.jpg)?\.cog\.tiff?|\.(jpe?g|jpe|jfif|png|tiff?|{_RARE}))$", re.IGNORECASE)
# Pictures that only their makers' programs decode. Other files under a photo's name are its sidecars.
_UNREAD = re.compile(
    r"\.(ecw|sid|iiq|dng|arw|cr[23]|nef|orf|raf|rw2|3fr|raw|hei[cf]|avif|jxl|exr|img|ntf|pix|psd|gif)$", re.IGNORECASE
)

_Parts = tuple[str, ...]


class NameIndex:
    """Finds names whatever their letter case, extension or leading folders."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_stem: dict[str, list[tuple[str, _Parts]]] = {}
        for name in names:
            if parts := _parts(name):
                self._by_stem.setdefault(_stem(parts), []).append((name, parts))

    def matches(self, wanted: str) -> list[str]:
        """The names that fit equally well. One must end in the other: left/1.jpg is never right/1.jpg."""
        parts = _parts(wanted)
        fitting = [
            (name, folders)
            for name, folders in (self._by_stem.get(_stem(parts), []) if parts else [])
            if all(a == b for a, b in zip(folders[-2::-1], parts[-2::-1]))
        ]
        for closer in (
            [name for name, _ in fitting if name == wanted],
            [name for name, folders in fitting if folders == parts],
            [name for name, folders in fitting if folders[-len(parts) :] == parts],
            [name for name, folders in fitting if len(folders) >= len(parts)],
        ):
            if closer:
                return closer
        return [name for name, _ in fitting]


def find_photos(folder: Path, names: Sequence[str]) -> tuple[list[list[Path]], set[str]]:
    """For each name the files under `folder` that it may mean; and the names that share a file."""
    index = NameIndex(path.relative_to(folder).as_posix() for path in photo_files(folder))
    found = [index.matches(name) for name in names]
    claims = Counter(file for files in found for file in files)
    shared = {name for name, files in zip(names, found) if name not in files and any(claims[f] > 1 for f in files)}
    return [[folder / file for file in files] for files in found], shared


def without_copies(files: Sequence[Path]) -> list[Path]:
    """Leaves out a JPEG 2000, WebP or BMP file that has the name of one in a commoner format."""
    rare = {file for file in files if re.fullmatch(_RARE, file.suffix[1:], re.IGNORECASE)}
    common = {_stem(_parts(file.name)) for file in files if file not in rare}
    return [file for file in files if file not in rare or _stem(_parts(file.name)) not in common]


def namesakes(folder: Path, names: Sequence[str]) -> dict[str, Path]:
    """For names that fit no photo: a picture that has the name all the same, in another folder or format."""
    pictures = (file for file in _files(folder) if is_photo(file) or _UNREAD.search(file.name))
    by_stem = {_stem(_parts(_UNREAD.sub("", file.name) or "_")): file for file in pictures}
    stems = {name: _stem(_parts(_UNREAD.sub("", name)) or ("",)) for name in names}
    return {name: by_stem[stem] for name, stem in stems.items() if stem in by_stem}


def is_photo(file: Path) -> bool:
    return _EXTENSION.search(file.name) is not None


def photo_files(folder: Path) -> Iterator[Path]:
    """Linked folders are followed, each once. Hidden ones hold thumbnails and deleted files."""
    return filter(is_photo, _files(folder))


def _files(folder: Path) -> Iterator[Path]:
    if not folder.is_dir():
        raise InputError(f"The photo folder {folder} {not_a_folder(folder)}. Check the path.")
    seen = {folder.resolve()}
    for root, folders, files in os.walk(folder, followlinks=True):
        fresh = []
        for name in sorted(folders):
            real = Path(root, name).resolve()
            if not name.startswith(".") and real not in seen:
                seen.add(real)
                fresh.append(name)
        folders[:] = fresh
        yield from (Path(root, name) for name in sorted(files))


def _parts(name: str) -> _Parts:
    # macOS stores an accent apart from its letter.
    folded = unicodedata.normalize("NFC", name).casefold()
    return tuple(part for part in re.split(r"[\\/]", folded) if part not in ("", "."))


def _stem(parts: _Parts) -> str:
    """Only a photo's extension is dropped, since ids hold dots too."""
    return _EXTENSION.sub("", parts[-1])
