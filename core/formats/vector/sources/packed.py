"""The layers' files in a download: a folder, a zip, a gzip, or one of those inside another."""

from __future__ import annotations

import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePath, PurePosixPath
from typing import TypeVar

from ....spec.errors import InputError
from ...base.listing import first_few
from ..dataset import Scratch

_PACKED = (".zip", ".gz")
# Files that stand for a layer, and not those that go with one. Of several with one name, the earliest is read: the
# shapefile, as GDAL does in a folder, then the formats that people edit, then those that they export to.
_SUFFIXES = (
    *(".shp", ".gpkg", ".sqlite", ".gdb", ".fgb", ".tab", ".mif", ".parquet", ".geoparquet"),
    *(".geojson", ".geojsonl", ".geojsons", ".cityjson", ".gml", ".citygml", ".osm", ".pbf"),
    *(".json", ".jsonl", ".ndjson", ".xml", ".csv", ".kml", ".kmz", ".dxf", ".dgn", *_PACKED),
)
_MAYBE_NO_LAYER = (".json", ".xml", ".csv", *_PACKED)
_MAX_DEPTH = 3
_MAX_BYTES = 32 << 30
_BLOCK_BYTES = 4 << 20

Name = TypeVar("Name", bound=PurePath)


def is_bundle(path: Path) -> bool:
    return path.suffix.lower() != ".gdb" if path.is_dir() else path.suffix.lower() in _PACKED


def has_word(name: str, words: Sequence[str]) -> bool:
    """As `gis_osm_buildings_a` has `buildings`, and `0344PND2025` has `pnd`."""
    return name.casefold() in words or not set(re.findall(r"[^\W\d_]+", name.casefold())).isdisjoint(words)


class Unpacker:
    """Where some files have one of `words` in their name, the others are passed over."""

    def __init__(self, scratch: Scratch, words: Sequence[str]) -> None:
        self._scratch, self._words, self._bytes = scratch, words, 0
        self.passed_over: list[str] = []
        self.doubles: list[str] = []  # not read, since a file of their name is in a better format

    def files(self, path: Path, shown: str, depth: int = 0) -> Iterator[tuple[Path, str]]:
        """Each with the name that the user knows it by."""
        if not is_bundle(path):
            yield path, shown
            return
        if depth > _MAX_DEPTH:
            raise InputError(f"{shown} lies {depth} archives deep. Unpack it.")
        try:
            if path.is_dir():
                found = self._wanted(_in_folder(path))
            else:
                found = self._unzipped(path, shown) if path.suffix.lower() == ".zip" else self._gunzipped(path, shown)
        except NotImplementedError:  # Deflate64, in which Windows packs large files, and which GDAL knows
            yield path, shown
            return
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise InputError(f"{shown} cannot be unpacked: {error}. Download it again, or unpack it.") from None
        unpacked = {_stem(file) for file in found if file.suffix.lower() not in _MAYBE_NO_LAYER}
        for file in _by_preference(found):
            if file.suffix.lower() in _PACKED and _stem(file) in unpacked:
                self.doubles.append(file.name)
                continue
            yield from self.files(file, shown if path.suffix.lower() == ".gz" else f"{shown}/{file.name}", depth + 1)

    def _wanted(self, names: Sequence[Name]) -> list[Name]:
        named = [name for name in names if has_word(name.stem, self._words)]
        # A description of the data has the data's name, in one of the formats that any program writes.
        if not named or (all(name.suffix.lower() in (".xml", ".json") for name in named) and len(named) == 1):
            return list(names)
        self.passed_over += [name.name for name in names if not has_word(name.stem, self._words)]
        return named

    def _gunzipped(self, path: Path, shown: str) -> list[Path]:
        target = self._scratch.folder() / path.stem
        with gzip.open(path) as packed:
            self._copy(packed.read, target, shown)
        return [target]

    def _unzipped(self, path: Path, shown: str) -> list[Path]:
        folder = self._scratch.folder()
        with zipfile.ZipFile(path) as archive:
            files = (entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\")))
            members = {_safe_name(entry.filename): entry for entry in files}
            members = {name: entry for name, entry in members.items() if name.parts and not _is_hidden(name)}
            layers = sorted({layer for name in members if (layer := _layer_of(name))})
            if not layers and len(members) != 1:
                raise InputError(f"{shown} holds no file of a layer. It has: {first_few(members)}.")
            wanted = self._wanted(layers or list(members))
            stems = {name.with_suffix("") for name in wanted}
            for name, entry in members.items():
                if (_layer_of(name) or name).with_suffix("") in stems:
                    with archive.open(entry) as packed:
                        self._copy(packed.read, folder / name, shown)
        return [folder / name for name in wanted]

    def _copy(self, read: Callable[[int], bytes], target: Path, shown: str) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            while block := read(_BLOCK_BYTES):
                # A database may have empty pages, but not at its start.
                blank = b" \t\r\n" if file.tell() else b" \t\r\n\0"
                if len(block) == _BLOCK_BYTES and not block.lstrip(blank):
                    raise InputError(f"{shown} unpacks to megabytes of blanks, so it is no layer. Check the file.")
                self._bytes += file.write(block)
                if self._bytes > _MAX_BYTES:
                    raise InputError(f"{shown} unpacks to over {_MAX_BYTES >> 30} GiB. Give the part that you need.")


def _stem(file: Path) -> Path:
    """`a` of `a.shp`, `a.zip` and `a.geojson.gz`."""
    inner = file.with_suffix("")
    return inner.with_suffix("") if file.suffix.lower() in _PACKED and inner.suffix.lower() in _SUFFIXES else inner


def _by_preference(files: Sequence[Path]) -> list[Path]:
    """Only those of one stem change places."""
    ranks = {suffix: rank for rank, suffix in enumerate(_SUFFIXES)}
    groups: dict[Path, list[Path]] = {}
    for file in files:
        groups.setdefault(file.with_suffix(""), []).append(file)
    return [
        file for group in groups.values() for file in sorted(group, key=lambda file: ranks.get(file.suffix.lower(), 0))
    ]


def _in_folder(folder: Path) -> list[Path]:
    """The layers in the folder itself, else those further down."""
    for pattern in ("*", "**/*"):
        names = (path.relative_to(folder) for path in folder.glob(pattern))
        if layers := {layer for name in names if not _is_hidden(name) and (layer := _layer_of(name))}:
            return [folder / name for name in sorted(layers)]
    return []


def _layer_of(name: Name) -> Name | None:
    """A file geodatabase is a folder. `a.shp.xml` and `a.aux.xml` describe another file."""
    if geodatabase := next((folder for folder in name.parents if folder.suffix.lower() == ".gdb"), None):
        return geodatabase
    is_description = name.name.lower().endswith((".shp.xml", ".aux.xml"))
    return name if name.suffix.lower() in _SUFFIXES and not is_description else None


def _is_hidden(name: PurePath) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in name.parts)


def _safe_name(name: str) -> PurePosixPath:
    """One that stays inside the folder, and that every system and pyogrio take for a plain path."""
    parts = (re.sub(r'[\x00-\x1f<>:"|?*!;]', "_", part) for part in re.split(r"[\\/]", name))
    return PurePosixPath(*(part for part in parts if part.strip(". ")))
