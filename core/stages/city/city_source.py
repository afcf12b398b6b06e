"""The city mesh that a stage reads: its tiles, one at a time, in map coordinates."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from ...formats.base.destination import destination
from ...formats.meshes.city_tiles import tile_files
from ...formats.meshes.foreign_mesh import EmptyMeshError, read_mesh_as_stored, rounding_step
from ...formats.meshes.placed_tiles import Tile, placed_tiles, upright_turn
from ...geometry.arrays import Array
from ...geometry.meshes.textured import TexturedMesh
from ...spec.city.city_mesh import CityMesh
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.project_files import MANIFEST

_COARSE_STEP_M = 0.1
_LOCAL_M = 20_000.0  # a mesh further from its origin is in map coordinates already
_WIDEST_M = 100_000.0


@dataclass(frozen=True, eq=False)
class CitySource:
    path: Path
    files: list[Path]
    crs: str | None
    offset: Array  # of the first tile
    note: Path | None  # the file that it was taken from
    listener: Listener
    placed: Sequence[Tile] = ()

    @classmethod
    def open(cls, given: CityMesh, listener: Listener) -> CitySource:
        """What the user gives goes before what the delivery says."""
        path, warn = Path(given.mesh), _warning_once(listener)
        files = tile_files(path, warn)
        tiles, crs = placed_tiles(path, files, given.crs, given.offset, warn)
        first = tiles[0]
        if first.note and len({tile.note for tile in tiles}) > 1:
            listener(Message(f"Each tile's offset is taken from its own note, such as {first.note}."))
        elif first.note:
            listener(Message(f"The offset {', '.join(map(str, first.offset.tolist()))} is taken from {first.note}."))
        return cls(path, files, crs, first.offset, first.note, listener, tiles)

    @property
    def stamp(self) -> str:
        """Changes with the tiles and their places."""
        states = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in self.files]
        others = [tile.stamp for tile in self.placed if not tile.is_only_moved_by(self.offset)]
        return hashlib.sha256(repr((states, self.offset.tolist(), *others)).encode()).hexdigest()[:16]

    def mesh_destination(self, given: str, suffixes: Sequence[str], inputs: Sequence[Path] = ()) -> Path:
        """Not among the tiles, unless in a project, which the search for tiles passes by."""
        out, tiles = destination(given, suffixes, [*self.files, *inputs]), self.path.resolve()
        between = (folder for folder in out.parents if tiles in folder.parents)
        if tiles in out.parents and not any((folder / MANIFEST).exists() for folder in between):
            raise InputError(f"The output {out} would be read as one more tile of {self.path}. Choose another folder.")
        return out

    def tiles(self) -> Iterator[TexturedMesh]:
        """An empty tile is passed by, as exporters write them for the sea."""
        found, turn, warn = 0, None, _warning_once(self.listener)
        for tile in self.placed or [Tile(file, self.offset, self.note) for file in self.files]:
            try:
                model = read_mesh_as_stored(tile.file, warn)
            except EmptyMeshError:
                if not found and tile.file == self.files[-1]:
                    raise
                warn(f"{tile.file} has no faces, and is left out.")
                continue
            if not found and (step := rounding_step(model.mesh)) > _COARSE_STEP_M:
                warn(
                    f"{tile.file} has single-precision coordinates, in steps of {step:.2g} m. Export it with an offset."
                )
            if not found and tile.may_lie_on_its_side:
                turn = upright_turn(model.mesh, [file for file in self.files if file != tile.file])
                if turn is not None:
                    warn(f"{self.path} lies on its side, to judge by its ground and roofs, and is turned upright.")
            vertices = model.mesh.vertices if turn is None else model.mesh.vertices @ turn.T
            self._check(tile, vertices)
            found += 1
            yield replace(model, mesh=replace(model.mesh, vertices=tile.on_the_map(vertices)))

    def _check(self, tile: Tile, vertices: Array) -> None:
        if (width := np.ptp(vertices, axis=0).max()) > _WIDEST_M:
            raise InputError(f"{tile.file} is {width:,.0f} units across. Export it in metres, without stray vertices.")
        if tile.note and np.abs(vertices[0, :2]).max() > _LOCAL_M and np.abs(tile.offset[:2]).max() > _LOCAL_M:
            raise InputError(
                f"{tile.file} seems to be in map coordinates already, but {tile.note} has an offset. "
                "Say which holds with --offset: 0,0,0 for none."
            )


def within(listener: Listener, start: float, end: float) -> Listener:
    """For a part of a run, whose progress fills this part of the bar."""
    return lambda event: listener(
        Progress(start + (end - start) * event.fraction, event.text) if isinstance(event, Progress) else event
    )


def _warning_once(listener: Listener) -> Callable[[str], None]:
    return cache(lambda text: listener(Message(text, warning=True)))
