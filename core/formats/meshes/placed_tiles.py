"""From the coordinates in a city mesh's files to one map in metres, with z up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from pyproj import CRS

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...spec.errors import InputError
from ..base.crs import height_unit_m, is_defined, label, survey_crs
from ..base.listing import first_few
from ..base.map_points import is_metric_map, is_on_earth, is_same_map, metric_crs, parsed_crs, to_map
from .collada import collada_unit_m
from .foreign_mesh import EmptyMeshError, read_any_mesh
from .gltf_reader import Z_UP_FROM_Y_UP
from .placement import Placement, placements_of, read_offset

_MAX_HEIGHT_M, _FURTHEST_M = 10_000.0, 1e9
_DOMINANCE, _MIN_PLAN_SHARE = 3.0, 0.15


@dataclass(frozen=True, eq=False)
class Tile:
    """A vertex goes through `matrix`, gets `offset` added, is converted from `crs`, and gets `shift` added."""

    file: Path
    offset: Array
    note: Path | None = None  # the file that the offset was taken from
    matrix: Array | None = None
    crs: CRS | None = None
    convert: Callable[[Points], Points] | None = None
    shift: tuple[float, ...] = (0.0, 0.0, 0.0)

    @property
    def may_lie_on_its_side(self) -> bool:
        return self.matrix is None and not (self.crs and (self.crs.is_geocentric or self.crs.is_geographic))

    @property
    def stamp(self) -> object:
        matrix = None if self.matrix is None else self.matrix.tolist()
        return self.offset.tolist(), matrix, self.crs.srs if self.crs and self.convert else None, self.shift

    def is_only_moved_by(self, offset: Array) -> bool:
        return self.matrix is None and self.convert is None and bool((self.offset == offset).all())

    def in_its_crs(self, vertices: Points) -> Points:
        if self.matrix is not None:
            vertices = vertices @ self.matrix[:3, :3].T + self.matrix[:3, 3]
        elif self.crs and self.crs.is_geographic and np.ptp(vertices[:, :2], axis=0).max() > 1:
            raise InputError(
                f"{self.file} is said to be in degrees, and is more than a degree across. "
                "Give the CRS that it is in as --crs, and its --offset."
            )
        elif self.crs and self.crs.is_projected and collada_unit_m(self.file) != 1:
            # COLLADA that names its own unit has been read in metres already.
            vertices = vertices / self.crs.axis_info[0].unit_conversion_factor
        return vertices + self.offset

    def on_the_map(self, vertices: Points) -> Points:
        points = self.in_its_crs(vertices)
        points = self.convert(points) + self.shift if self.convert else points
        if not (np.abs(points) < _FURTHEST_M).all():
            raise InputError(f"The vertices of {self.file} have no place on the map. Check its CRS and offset.")
        return points


def placed_tiles(
    path: Path, files: Sequence[Path], crs: str | None, offset: str | None, warn: Callable[[str], None]
) -> tuple[list[Tile], str | None]:
    """The tiles, and the CRS that they come out in. `crs` and `offset` are the user's, and go before any note."""
    given, shift = parsed_crs(crs, "--crs") if crs else None, read_offset(offset, "--offset") if offset else None
    try:
        notes = placements_of(path, files)
    except InputError:
        if not (crs and offset):
            raise
        notes = [None] * len(files)
    tiles = [_tile(file, note, given, shift, warn) for file, note in zip(files, notes)]
    target = _target(tiles, notes, given)
    stated = next((tile for tile in tiles if tile.crs and is_on_earth(tile.crs)), None)
    if stated and stated.crs and target and not is_metric_map(stated.crs) and not (notes[0] and notes[0].exported_from):
        warn(f"{path} is in {label(stated.crs)}, and is converted to {label(CRS(target))}.")
    if stated and (unplaced := [tile.file.name for tile in tiles if tile.crs is None]):
        warn(f"Other tiles have a CRS, but none was found for {first_few(unplaced)}. They are taken as they stand.")

    @cache
    def converter(system: CRS, is_ours: bool) -> Callable[[Points], Points] | None:
        if target and is_metric_map(system) and height_unit_m(system) in (None, 1):
            if system.to_2d().equals(CRS(target).to_2d(), ignore_axis_order=True):
                return None
        elif not is_on_earth(system) and all(axis.unit_conversion_factor == 1 for axis in system.axis_info):
            return None
        return to_map(system, target, path, (lambda _: None) if is_ours else warn)

    return [
        replace(tile, convert=converter(tile.crs, bool(note and note.exported_from))) if tile.crs else tile
        for tile, note in zip(tiles, notes)
    ], target


def upright_turn(mesh: Mesh, other_files: Sequence[Path]) -> Array | None:
    """The rotation that stands a city mesh up if y is its vertical, whatever its format prescribes.

    The walls of a piece of land cancel out, so its faces' area vectors add up to one that points upwards. One tile
    may hold just a facade, so the others are asked before anything is turned.
    """
    totals = _area_sums(mesh)
    if not _is_along_y(totals) or np.abs(mesh.vertices[:, 1]).max() > _MAX_HEIGHT_M:
        return None
    for file in other_files:
        with suppress(EmptyMeshError):
            totals += _area_sums(read_any_mesh(file))
    if not _is_along_y(totals):
        return None
    return Z_UP_FROM_Y_UP[:3, :3] if totals[1] > 0 else Z_UP_FROM_Y_UP[:3, :3].T


def _area_sums(mesh: Mesh) -> Array:
    vectors = mesh.area_vectors
    return np.r_[vectors.sum(axis=0), np.linalg.norm(vectors, axis=1).sum()]


def _is_along_y(sums: Array) -> bool:
    x, y, z, area = sums
    return bool(abs(y) > max(_DOMINANCE * np.hypot(x, z), _MIN_PLAN_SHARE * area))


def _tile(
    file: Path, note: Placement | None, given: CRS | None, offset: Array | None, warn: Callable[[str], None]
) -> Tile:
    note = note or Placement(None, None, file)
    try:
        stated = parsed_crs(note.crs, note.path) if note.crs else None
    except InputError:
        if given is None:
            raise
        stated = None
    if stated and stated.is_geocentric and note.matrix is not None:
        shift = (np.zeros(3) if offset is None else offset) - (0, 0, note.exported_from[1] if note.exported_from else 0)
        return Tile(file, np.zeros(3), None, note.matrix, stated, shift=tuple(shift.tolist()))
    if given and stated and is_on_earth(stated) and not is_same_map(given, stated):
        # A frame that no map is drawn in cannot be a slip for the given one: the user asks for a conversion.
        if offset is None and is_metric_map(given) and (not is_metric_map(stated) or stated.name == "unknown"):
            given = None
        else:
            warn(f"The mesh is taken to be in {label(given)}, as --crs says, though {note.path} says {label(stated)}.")
    if offset is not None or note.offset is None:
        return Tile(file, np.zeros(3) if offset is None else offset, None, note.matrix, given or stated)
    return Tile(file, note.offset, note.path, note.matrix, given or stated)


def _target(tiles: Sequence[Tile], notes: Sequence[Placement | None], given: CRS | None) -> str | None:
    """None for a local frame."""
    first = next((tile for tile in tiles if tile.crs and is_on_earth(tile.crs)), None)
    if first is None or first.crs is None:
        return None
    if not given and notes[0] and notes[0].exported_from:
        return survey_crs(notes[0].exported_from[0])

    def some_point() -> Array:
        for tile in tiles:
            with suppress(EmptyMeshError):
                return tile.in_its_crs(read_any_mesh(tile.file).vertices)[0]
        return first.offset

    crs = metric_crs(given if given and is_metric_map(given) else first.crs, some_point, first.file)
    return crs if is_defined(crs) else None
