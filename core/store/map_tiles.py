"""The tiles of a mapped area on disk, and any window of the map as joined from them."""

from __future__ import annotations

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from ..formats.base.atomic import remove_scraps, replacing
from ..formats.base.crs import is_same_survey_crs
from ..formats.base.destination import foreign
from ..geometry.arrays import Array, Points
from ..geometry.terrain.mapped import MapWindow, TileRasters
from ..geometry.terrain.patch import Patch
from ..geometry.terrain.tiling import OVERLAP, Tile, Tiling, Window
from ..spec.area.mapping import TILES
from ..spec.errors import InputError
from ..spec.project_files import decode_json

_MARK, _LAST = "sam-recon-map.txt", "last-map.json"
_ABOUT = "The tiles that SAM Recon has matched. Without them, the next run matches the area again.\n"
_SAME_SURFACE_M = 0.5
_CACHED_RASTERS = 24
_DAMAGE = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error)


@contextmanager
def locked_tiles(out: Path) -> Iterator[Path]:
    """The folder of tiles in a map folder, with other runs kept out."""
    folder = out / TILES
    if out.is_file():
        raise InputError(f"{out} is a file. Choose a folder for the map.")
    if os.path.lexists(folder) and not (folder / _MARK).is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise foreign(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _MARK).write_text(_ABOUT, encoding="utf-8")
        held = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"Another run is mapping in {out}. Wait for it, or cancel it.") from None
    except OSError as error:
        raise InputError(f"Cannot write in {out}: {error.strerror}. Choose another folder.") from error
    with held:
        remove_scraps(out)
        remove_scraps(folder)
        yield folder


@dataclass(frozen=True)
class TileFiles:
    """A tile has two files: what was `matched`, and its `terrain`, which also depends on its neighbours.

    Each holds a record of what it was made from. Rasters cover the tile and its overlap.
    """

    folder: Path
    tiling: Tiling

    def record(self, tile: Tile, kind: str) -> dict[str, Any]:
        """Empty if the file is missing or damaged, so that it is made again."""
        try:
            with zipfile.ZipFile(self._path(tile, kind)) as archive:
                if archive.testzip():
                    return {}
            return json.loads(str(self.array(tile, kind, "record")))
        except _DAMAGE:
            return {}

    def write_matched(self, tile: Tile, record: Mapping[str, Any], rasters: TileRasters | None) -> None:
        self.write(tile, "matched", record, **(vars(rasters) if rasters else {}))

    def low_points(self, tile: Tile) -> Points:
        points = self.array(tile, "matched", "low_points")
        return np.empty((0, 3)) if points is None else points

    def write(self, tile: Tile, kind: str, record: Mapping[str, Any], **arrays: Any) -> None:
        # Writing to a file itself, numpy would not say that the disk is full.
        np.savez_compressed(content := io.BytesIO(), record=json.dumps(record), **arrays)
        with replacing(self._path(tile, kind)) as scratch:
            scratch.write_bytes(content.getbuffer())

    def array(self, tile: Tile, kind: str, name: str) -> Array | None:
        with np.load(self._path(tile, kind)) as stored:
            return stored.get(name)

    def _path(self, tile: Tile, kind: str) -> Path:
        # Maps of several cell sizes can share the folder.
        return self.folder / f"{self.tiling.cell_m:g}m-{self.tiling.side}" / f"{tile[0]}_{tile[1]}.{kind}.npz"


class Mosaic:
    """Some finished tiles as one map. Where two overlap, one fades into the other."""

    def __init__(self, files: TileFiles, tiles: frozenset[Tile]) -> None:
        self.tiling, self.tiles = files.tiling, tiles
        self._array = lru_cache(_CACHED_RASTERS)(files.array)
        ramp = np.minimum(np.arange(self.tiling.side + 2 * OVERLAP, dtype=np.float32) + 0.5, 2 * OVERLAP)
        self._fade = np.outer(*[np.minimum(ramp, ramp[::-1])] * 2)

    def read(self, window: Window, step: int = 1) -> MapWindow:
        """With a `step`, the middle one of so many cells each way."""
        some, whole = np.s_[step // 2 :: step, step // 2 :: step], self.tiling.patch(window)
        colours = self.colours(window)[some]
        surface, terrain, clearance = (self.heights(window, name)[some] for name in ("surface", "terrain", "clearance"))
        x, y = whole.to_map(np.full(2, 0.5 if step % 2 == 0 else 0.0)).tolist()
        return MapWindow(Patch(x, y, step * whole.pixel_m, *colours.shape[1::-1]), surface, terrain, clearance, colours)

    def heights(self, window: Window, name: str) -> Array:
        """Tiles that disagree, as at the edge of a roof, are not averaged: the one that the cell is deepest in wins."""
        pieces = list(self._pieces(window, "terrain" if name == "terrain" else "matched", name))
        best, most, total, weight = np.zeros((4, window.height, window.width), np.float32)
        for cells, values, fade in pieces:
            wins = np.isfinite(values) & (fade > most[cells])
            best[cells][wins], most[cells][wins] = values[wins], fade[wins]
        for cells, values, fade in pieces:
            agrees = np.abs(values - best[cells]) < (np.inf if name == "terrain" else _SAME_SURFACE_M)
            total[cells] += np.where(agrees, fade * (values - best[cells]), 0)
            weight[cells] += fade * agrees
        return best + total / np.where(weight > 0, weight, np.float32("nan"))

    def colours(self, window: Window) -> Array:
        total = np.zeros((window.height, window.width, 4), np.float32)
        for cells, values, fade in self._pieces(window, "matched", "colours"):
            total[cells] += np.dstack([values, np.ones_like(fade)]) * (fade * values.any(axis=2))[..., None]
        return np.rint(total[..., :3] / np.maximum(total[..., 3:], 1e-6)).astype(np.uint8)

    def _pieces(self, window: Window, kind: str, name: str) -> Iterator[tuple[tuple[slice, slice], Array, Array]]:
        for tile in self.tiling.tiles_in(window.grown(OVERLAP)):
            if tile in self.tiles and (values := self._array(tile, kind, name)) is not None:
                covered = self.tiling.core(tile).grown(OVERLAP)
                own = covered.shared_with(window)
                yield window.shared_with(covered), values[own], self._fade[own]


def record_map(folder: Path, mosaic: Mosaic, crs: str) -> None:
    """Which tiles the rasters were written from, for `open_map`."""
    stored = {"crs": crs, "cell_m": mosaic.tiling.cell_m, "side": mosaic.tiling.side, "tiles": sorted(mosaic.tiles)}
    with replacing(folder / _LAST) as scratch:
        scratch.write_text(json.dumps(stored), encoding="utf-8")


def open_map(out: Path, crs: str) -> Mosaic:
    """The area that was last mapped in a map folder, from a survey in `crs`."""
    try:
        stored = decode_json((out / TILES / _LAST).read_bytes())
        files = TileFiles(out / TILES, Tiling(float(stored["cell_m"]), int(stored["side"])))
        tiles = frozenset((int(column), int(row)) for column, row in stored["tiles"])
        its_crs = str(stored["crs"])
    except (*_DAMAGE, TypeError):
        raise InputError(f"{out} holds no map, or its folder {TILES} was deleted. Run map-area into it.") from None
    if not is_same_survey_crs(its_crs, crs):
        raise InputError(f"The map in {out} is in {its_crs}, and the survey in {crs}. Give the map of this survey.")
    if not all(files.record(tile, kind) for tile in tiles for kind in ("matched", "terrain")):
        raise InputError(f"Tiles of the map in {out} are missing or damaged. Run map-area into it again.")
    return Mosaic(files, tiles)
