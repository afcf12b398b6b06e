"""Which reader an orientation file or folder needs. Files are told apart by what they hold."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...spec.errors import InputError
from ...spec.survey.delivery import TableOptions
from ..base.documents import read_json, read_xml, well_formed
from ..base.listing import first_few, not_a_file
from ..base.text import explained, first_text
from .blocks_exchange import BULKY_ELEMENTS, read_blocks_exchange
from .colmap import is_model_file, model_folders, read_colmap
from .metashape import read_metashape
from .opensfm import compact_point, read_reconstruction, read_shots
from .opk import PhotoSizes, read_opk, with_suffix_beside
from .opk_table import has_photo_header
from .orientation import Orientation, Warn, checked_photos
from .pix4d import is_pix4d, pix4d_cameras_beside, read_pix4d
from .stac import read_stac
from .unread_formats import refuse_unread_format

_KNOWN = (
    "a .opt file or omega-phi-kappa table, or an orientation of Pix4D, Metashape, OpenSfM, OpenDroneMap, STAC, "
    "BlocksExchange or COLMAP"
)
_SUFFIXES = (".opt", ".opk", ".ori", ".eo", ".txt", ".csv", ".tsv", ".dat", ".xml", ".xmlz", ".json", ".geojson")
_UNREAD_SUFFIXES = (".prj", ".nvm", ".out", ".sfm")
_PROJECT_FILES = ("opensfm/reconstruction.json", "odm_report/shots.geojson", "1_initial/params/*", "params/*")
_JSON = re.compile(r'[\[\s]*\{\s*"')
_DOCUMENT = re.compile(r'<BlocksExchange|<chunk|"shots"\s*:|"pers:(perspective_center|omega)"|"translation"\s*:')
_NO_OPTIONS = TableOptions()


def read_orientation(
    path: Path, options: TableOptions = _NO_OPTIONS, sizes: PhotoSizes = lambda names: (), warn: Warn = warnings.warn
) -> Orientation:
    """A file in any known format, or a folder with one orientation. That may be split over tables or STAC items."""
    if not path.exists():
        raise InputError(f"The orientation {path} {not_a_file(path)}. Check the path.")
    found = _orientations_in(path) if path.is_dir() else [_main_file(path)]
    if len(found) > 1 and all(_is_stac(file) for file in found):
        return read_stac(((item, file) for file in found for item in _features(read_json(file), file)), path, warn)
    if len(found) > 1 and not all(_is_table(file) for file in found):
        raise _several(path, found)
    parts = [_read(file, options, sizes, warn) for file in found]
    if len(parts) == 1:
        return parts[0]
    photos = [photo for part in parts for photo in part.photos]
    if len({photo.view.name for photo in photos}) < len(photos) or len({part.crs for part in parts}) > 1:
        raise _several(path, found)
    pixel_sizes = {name: size for part in parts for name, size in part.pixel_sizes_mm.items()}
    return replace(parts[0], photos=checked_photos(photos, path, warn), pixel_sizes_mm=pixel_sizes)


def _read(path: Path, options: TableOptions, sizes: PhotoSizes, warn: Warn) -> Orientation:
    start = "" if path.is_dir() else first_text(path)
    refuse_unread_format(path, start, bool(options.columns))
    if path.is_dir() or _is_colmap(path):
        orientation = read_colmap(path)
    elif _is_archive(path) or (start.startswith("<") and not has_photo_header(path)):
        orientation = _read_xml(path, warn)
    elif _JSON.match(start):
        values = read_json(path, compact_point)
        if _is_shots(values):
            with well_formed(path, "OpenDroneMap's shots.geojson"):
                return read_shots(values[0]["features"], path, options.camera, warn)
        orientation = _read_json(values, path, warn)
    elif not start:
        raise InputError(f"{path} is empty. Copy it again from the delivery.")
    elif is_pix4d(start):
        orientation = read_pix4d(path, warn)
    else:
        return read_opk(path, options, sizes, warn)
    if options != _NO_OPTIONS:
        warn(f"{path} has its own cameras and rotations. The options for omega-phi-kappa tables are ignored.")
    return orientation


def _read_xml(path: Path, warn: Warn) -> Orientation:
    root = read_xml(path, BULKY_ELEMENTS)
    if root.tag == "BlocksExchange":
        with well_formed(path, "a BlocksExchange file"):
            return read_blocks_exchange(root, path, warn)
    if root.tag in ("document", "chunk"):
        with well_formed(path, "a Metashape camera export"):
            return read_metashape(root, path, warn)
    raise InputError(f"{path} is XML of the kind <{root.tag}>, without poses that can be read. Choose {_KNOWN}.")


def _read_json(values: list[Any], path: Path, warn: Warn) -> Orientation:
    with well_formed(path, "an OpenSfM reconstruction"):
        parts = values[0] if isinstance(values[0], list) else values
        if "shots" in parts[0]:
            return read_reconstruction(parts, path, warn)
    items = _features(values, path)
    if any("pers:perspective_center" in item["properties"] for item in items):
        return read_stac(((item, path) for item in items), path, warn)
    raise InputError(f"{path} is JSON without poses that can be read. Choose {_KNOWN}.")


def _features(values: list[Any], path: Path) -> list[dict[str, Any]]:
    """Of any mix of features, lists and collections."""
    with well_formed(path, "GeoJSON"):
        members = [entry for value in values for entry in (value if isinstance(value, list) else [value])]
        features = [feature for member in members for feature in member.get("features", [member])]
        return [feature for feature in features if isinstance(feature.get("properties"), dict)]


def _is_shots(values: list[Any]) -> bool:
    with suppress(LookupError, TypeError):
        return {"filename", "translation", "rotation"} <= set(values[0]["features"][0]["properties"])
    return False


def _is_archive(path: Path) -> bool:
    with explained(path), path.open("rb") as file:
        return file.read(4) == b"PK\3\4"


def _is_colmap(path: Path) -> bool:
    """Other programs call their tables cameras.txt and images.txt too."""
    return is_model_file(path) and not (path.suffix.lower() == ".txt" and has_photo_header(path))


def _is_stac(path: Path) -> bool:
    return path.is_file() and '"pers:' in first_text(path)


def _is_table(path: Path) -> bool:
    return path.is_file() and (path.suffix.lower() in (".opt", ".opk") or has_photo_header(path))


def _main_file(path: Path) -> Path:
    """A file that only completes an orientation stands for it."""
    opt = with_suffix_beside(path, ".opt") if path.suffix.lower() == ".xyz" else None
    return pix4d_cameras_beside(path) or opt or path


def _orientations_in(folder: Path) -> list[Path]:
    """The first of: a COLMAP model, its own files, a project's usual files, and the files of its sub-folders."""
    nested = _orientation_files(sorted(folder.iterdir()))
    models = model_folders(folder)
    posed = any(file.stem.lower() == "images" and _is_colmap(file) for model in models for file in model.iterdir())
    if models and (posed or not nested):
        return models
    places = (_orientation_files(sorted(folder.glob(pattern))) for pattern in (*_PROJECT_FILES, "*/*"))
    found = nested or next((files for files in places if files), [])
    if not found:
        for path in filter(Path.is_file, sorted(folder.iterdir())):
            if path.suffix.lower() in (*_SUFFIXES, *_UNREAD_SUFFIXES):
                refuse_unread_format(path, first_text(path))
        raise InputError(f"{folder} holds no orientation. Choose {_KNOWN}.")
    return found


def _orientation_files(paths: Sequence[Path]) -> list[Path]:
    """Those with their own cameras, or else the tables. OpenSfM keeps copies of its reconstruction."""
    files = [
        path
        for path in paths
        if path.suffix.lower() in _SUFFIXES and "." not in (path.name[0], path.parent.name[:1]) and path.is_file()
    ]
    documents = [path for path in files if _is_document(path)]
    main = [path for path in files if path.name == "reconstruction.json"]
    opts = [path for path in files if path.suffix.lower() == ".opt"]
    return main or documents + opts or [path for path in files if _is_table(path)]


def _is_document(path: Path) -> bool:
    start = first_text(path)
    structured = start.startswith("<") or _JSON.match(start)
    return path.suffix.lower() == ".xmlz" or bool(_DOCUMENT.search(start) if structured else is_pix4d(start))


def _several(folder: Path, found: Sequence[Path]) -> InputError:
    names = first_few(file.relative_to(folder).as_posix() for file in found)
    return InputError(f"{folder} holds several orientations: {names}. Choose one.")
