"""The points of a whole scene, from any number of LAS, LAZ, PLY and EPT files, with their classes and building ids."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from pyproj import CRS

from ...geometry.arrays import Array, Points
from ...geometry.terrain.height_grid import Bounds
from ...spec.errors import InputError
from ..base.crs import label
from ..base.crs_notes import prj_beside
from ..base.listing import first_few
from ..base.map_points import is_on_earth, parsed_crs, to_map
from ..base.text import first_text
from ..meshes.foreign_ply import ply_crs, positions
from ..meshes.ply_tables import Table, read_tables
from .ept_nodes import DESCRIPTION, NODE_SUFFIX, description_of, node_crs, node_files, read_binary_node
from .foreign_cloud import LAS_SUFFIXES
from .las_crs import las_crs, las_height_unit_m
from .las_files import chunks_of, open_las

_SUFFIXES = (*LAS_SUFFIXES, ".ply")
_ID_NAMES = ("building_id", "instance_id", "instance")
_GROUND, _PLANTS, _BUILDING, _NOISE = (2,), (3, 4, 5), (6,), (7, 18)  # ASPRS classes
# Where OpenDroneMap and Pix4D keep the cloud in a project's folder.
_KNOWN_PLACES = ("odm_georeferencing", "entwine_pointcloud", "2_densification/point_cloud")
_ODM_CLOUD = "odm_georeferenced_model.la[sz]"  # its other formats lie beside it
_Chunk = tuple[Points, Array, "Array | None"]  # points, classes, ids


@dataclass(frozen=True, eq=False)
class SceneCloud:
    points: Points
    classes: Array  # 0 where the file has none
    ids: Array  # 0 for no building

    @classmethod
    def plain(cls, points: Points) -> SceneCloud:
        return cls(points, np.zeros(len(points), np.uint8), np.zeros(len(points), np.int64))

    def __getitem__(self, selection: Array) -> SceneCloud:
        return SceneCloud(self.points[selection], self.classes[selection], self.ids[selection])

    @property
    def is_ground(self) -> Array:
        return np.isin(self.classes, _GROUND)

    @property
    def is_building(self) -> Array:
        return np.isin(self.classes, _BUILDING) | (self.ids > 0)

    @property
    def may_be_building(self) -> Array:
        return ~np.isin(self.classes, _GROUND + _PLANTS) | (self.ids > 0)


def cloud_files(sources: Sequence[str]) -> list[Path]:
    """The files that are named, the clouds directly in the folders that are, and the nodes of EPT."""
    files = []
    for path in (Path(source).resolve() for source in sources):
        if path.is_dir():
            found = next(filter(None, (_clouds_in(path / place) for place in ("", *_KNOWN_PLACES))), None)
            if not found:
                inside = [entry.name for entry in sorted(path.iterdir()) if _holds_clouds(entry)]
                cure = f"Give one of its folders that do: {first_few(inside)}" if inside else "Check the path"
                raise InputError(f"The folder {path} holds no LAS, LAZ or PLY file, and no {DESCRIPTION}. {cure}.")
            files += found
        elif not path.is_file():
            raise InputError(f"{path} is not a file. Check the path.")
        elif path.name == DESCRIPTION:
            files += node_files(path)
        elif path.suffix.lower() not in _SUFFIXES:
            raise InputError(f"{path} is not a cloud that can be read. Save it as LAS, LAZ or PLY.")
        else:
            files.append(path)
    return list(dict.fromkeys(files))


def stated_crs(path: Path) -> CRS | None:
    """In the file, its ept.json or a .prj beside it. None also for one that cannot be made sense of."""
    return _crs_of(path)[0]


def has_unknown_crs(path: Path) -> bool:
    """Whether it states one that cannot be made sense of."""
    return _crs_of(path)[1]


def first_place(path: Path) -> Array:
    """The position of some point, as the file has it."""
    with _explained(path):
        return next((points[0] for points, _, _ in _chunks(path, None) if len(points)), np.zeros(3))


def read_scene_cloud(
    files: Sequence[Path],
    crs: str,
    id_attribute: str | None,
    within: Bounds | None,
    warn: Callable[[str], None],
    assumed: CRS | None = None,
) -> SceneCloud:
    """In `crs` and in metres, without noise and withheld points.

    A file that states no CRS is taken to be in `assumed`, else in that of the other files, else in `crs`.
    """
    parts = [SceneCloud.plain(np.empty((0, 3)))]
    for path, convert in zip(files, _conversions(files, crs, assumed, cache(warn))):
        with _explained(path):
            for points, classes, ids in _chunks(path, id_attribute):
                part = SceneCloud(convert(points), classes, _whole_ids(ids, len(points), path))
                kept = np.isfinite(part.points).all(axis=1)
                if not kept.any() and np.isfinite(points).all(axis=1).any():
                    raise InputError(f"The points of {path} have no place in its CRS. Assign the right one to it.")
                kept &= ~np.isin(classes, _NOISE)
                if within:
                    kept &= ((part.points[:, :2] >= within[:2]) & (part.points[:, :2] <= within[2:])).all(axis=1)
                parts.append(part[kept])
    cloud = SceneCloud(*(np.concatenate(column) for column in zip(*(vars(part).values() for part in parts))))
    if not len(cloud.points):
        where = " near the extent. Check the extent and its CRS" if within else ", or only noise. Check the export"
        raise InputError(f"{first_few(files)} holds no points{where}.")
    return cloud


def _clouds_in(folder: Path) -> list[Path]:
    if (folder / DESCRIPTION).is_file():
        return node_files(folder / DESCRIPTION)
    if folder.name == "ept-data" and (folder.parent / DESCRIPTION).is_file():
        return node_files(folder.parent / DESCRIPTION)
    entries = sorted(folder.glob(_ODM_CLOUD))[-1:] or sorted(folder.glob("[!.]*"))
    return [entry for entry in entries if entry.suffix.lower() in _SUFFIXES]


def _holds_clouds(folder: Path) -> bool:
    return any(entry.name == DESCRIPTION or entry.suffix.lower() in _SUFFIXES for entry in folder.glob("[!.]*"))


def _crs_of(path: Path) -> tuple[CRS | None, bool]:
    """And whether it states one that is unknown."""
    with _explained(path):
        text = node_crs(path) or ply_crs(path)
        if not text and path.suffix.lower() in LAS_SUFFIXES:
            with open_las(path) as reader:
                text = las_crs(reader.header)
        if not text and (beside := prj_beside(path)):
            text = first_text(beside)
    try:
        return parsed_crs(text, path) if text else None, False
    except InputError:
        return None, True


def _chunks(path: Path, id_attribute: str | None) -> Iterator[_Chunk]:
    if path.suffix.lower() == ".ply":
        vertex = read_tables(path).get("vertex", Table())
        if not vertex.count:
            raise ValueError("it has no points")
        yield _from_columns(path, positions(vertex), vertex.scalars, id_attribute)
    elif path.suffix == NODE_SUFFIX:
        columns = read_binary_node(path)
        yield _from_columns(path, np.column_stack([columns[axis] for axis in "XYZ"]), columns, id_attribute)
    else:
        with open_las(path) as reader:
            name = _id_name(path, list(reader.header.point_format.dimension_names), id_attribute)
            for chunk in chunks_of(reader):
                classes = np.where(np.asarray(chunk.withheld), _NOISE[0], chunk.classification).astype(np.uint8)
                yield np.column_stack([chunk.x, chunk.y, chunk.z]), classes, np.asarray(chunk[name]) if name else None


def _from_columns(path: Path, points: Points, columns: dict[str, Array], id_attribute: str | None) -> _Chunk:
    id_name, class_name = _id_name(path, list(columns), id_attribute), _among(list(columns), ["classification"])
    classes = columns[class_name] if class_name else np.zeros(len(points))
    return points, np.nan_to_num(classes).astype(np.uint8), columns[id_name] if id_name else None


def _id_name(path: Path, names: list[str], given: str | None) -> str | None:
    found = _among(names, [given] if given else _ID_NAMES)
    if given and not found:
        raise InputError(f"{path} has no attribute {given!r}. Its attributes: {first_few(names, 40)}.")
    return found


def _among(names: list[str], wanted: Sequence[str]) -> str | None:
    """In any letter case, and also as CloudCompare spells it."""
    known = {
        spelling: name for name in names for spelling in (name.casefold().removeprefix("scalar_"), name.casefold())
    }
    return next((known[spelling.casefold()] for spelling in wanted if spelling.casefold() in known), None)


def _whole_ids(values: Array | None, count: int, path: Path) -> Array:
    if values is None:
        return np.zeros(count, np.int64)
    values = np.nan_to_num(values)
    if values.ndim != 1 or (values % 1).any():
        raise InputError(f"The building ids in {path} are not whole numbers. Choose another --id-attribute.")
    return np.maximum(values.astype(np.int64), 0)


def _conversions(
    files: Sequence[Path], crs: str, assumed: CRS | None, warn: Callable[[str], None]
) -> list[Callable[[Points], Points]]:
    """Heights keep their datum. Files that state the same share a conversion, and its warnings."""
    stated, unknown = zip(*map(_crs_of, files)) if files else ((), ())
    placed = next((system for system in stated if system and is_on_earth(system)), None)
    fallback = assumed or placed or CRS.from_user_input(crs)
    if doubtful := [path.name for path, is_unknown in zip(files, unknown) if is_unknown]:
        warn(f"The CRS that {first_few(doubtful)} states is not understood. It is taken to be {label(fallback)}.")
    if placed and (silent := [path.name for path, *said in zip(files, stated, unknown) if not any(said)]):
        warn(f"{first_few(silent)} states no CRS, though other files do. It is taken to be {label(fallback)}.")
    known: dict[tuple[str, float | None], Callable[[Points], Points]] = {}
    conversions = []
    for path, system in zip(files, stated):
        system = system if system and (is_on_earth(system) or not assumed) else fallback
        unit_m = None
        if path.suffix.lower() in LAS_SUFFIXES:
            with _explained(path), open_las(path) as reader:
                unit_m = las_height_unit_m(reader.header)
        if (key := (system.srs, unit_m)) not in known:
            known[key] = to_map(system, crs, description_of(path) or path, warn, unit_m)
        conversions.append(known[key])
    return conversions


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (MemoryError, InputError):
        raise
    except Exception as error:  # the parsers raise whatever a damaged file runs them into
        raise InputError(f"{path} cannot be read as a point cloud ({error}). Export it again.") from None
