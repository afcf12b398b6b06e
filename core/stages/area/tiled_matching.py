"""Takes the tiles of an area through the workers, chunk by chunk, and skips those that are done."""

from __future__ import annotations

import hashlib
import json
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from ...formats.base.atomic import remove
from ...geometry.cameras.survey import Photo, Survey
from ...geometry.terrain.tiling import BLOCK, OVERLAP, Tile, Tiling
from ...geometry.volume import Volume
from ...methods.views.coverage import Coverage
from ...methods.views.height_search import search_volume
from ...run.chunks import spatial_chunks
from ...run.cluster import Cluster, wait_for_stray_jobs
from ...run.room import is_out_of_room
from ...run.workers import StoppedError, Worker, WorkerCrashError, Workers
from ...spec.area.mapping import MapOptions, TileExecution
from ...spec.errors import PhotoError
from ...spec.events import Listener, Message, Progress
from ...store.map_tiles import Mosaic, TileFiles
from ..building.crop import photo_stamp
from .tile_jobs import TilePlan, cut_photo, find_terrain, match_tile, plan_tile

Value = TypeVar("Value")

_METHOD = 1  # raise it when stored tiles must be matched again
_MOST_BLOCKS, _FEWEST_BLOCKS = 24, 6  # along a tile's side
_MARGIN = OVERLAP + 8  # cells that are matched around a tile
_CHUNK, _CHUNK_PER_WORKER = 16, 4
_SHARES = {"plan": 0.06, "crop": 0.06, "match": 0.85, "terrain": 0.03}  # of a tile's time


@dataclass
class _Job:
    tile: Tile
    outline: shapely.Geometry
    level: float
    photos: list[Photo]
    record: dict[str, Any]
    plan: TilePlan | None = None
    crops: dict[str, Path] = field(default_factory=dict)


def matched_area(
    survey: Survey,
    area: shapely.Geometry,
    folder: Path,
    options: MapOptions,
    execution: TileExecution,
    listener: Listener,
) -> tuple[Mosaic, int]:
    """The map of the area from the tiles in a locked `folder`, and the number that had to be matched."""
    photos = [photo for photo in survey.photos if photo.path is not None]
    files = TileFiles(folder, tiling_for(photos, options.cell_size))
    tiles = files.tiling.tiles_over(area)
    wait_for_stray_jobs(folder, listener)
    scheduler = execution.scheduler
    workers = Cluster(scheduler, execution.workers, folder, listener) if scheduler else Workers(execution.workers)
    try:
        with closing(workers):
            run = _Run(files, Coverage(photos), survey.crs, options, workers, listener, len(tiles))
            for rows in spatial_chunks(np.array(tiles), max(_CHUNK, _CHUNK_PER_WORKER * workers.count)):
                run.match([tiles[row] for row in rows], area)
            finished = run.find_terrains()
    except Exception as error:
        if not is_out_of_room(folder, error):
            raise
        raise OSError(
            f"the disk that holds {folder} is full. Make room and run again: finished tiles are kept."
        ) from error
    wait_for_stray_jobs(folder, listener)
    return Mosaic(files, finished), run.matched


def tiling_for(photos: Sequence[Photo], cell_m: float) -> Tiling:
    """Tiles are at most half as wide as a photo's ground, so that most of a tile's photos show all of it."""
    widths_m = [
        (photo.view.centre[2] - photo.ground_z) / max(-photo.view.axis[2], 0.3) * camera.width / camera.focal_px
        for photo in photos
        if photo.ground_z is not None and (camera := photo.view.camera)
    ]
    blocks = np.median(widths_m) / 2 / (BLOCK * cell_m) if widths_m else _MOST_BLOCKS
    return Tiling(cell_m, BLOCK * int(np.clip(blocks, _FEWEST_BLOCKS, _MOST_BLOCKS)))


class _Run:
    def __init__(
        self,
        files: TileFiles,
        coverage: Coverage,
        crs: str,
        options: MapOptions,
        workers: Workers,
        listener: Listener,
        count: int,
    ) -> None:
        self._files, self._coverage, self._crs, self._options = files, coverage, crs, options
        self._workers, self._listener, self._count = workers, listener, count
        self._scratch = files.folder / ".photos"
        self._stamp = cache(photo_stamp)
        self._versions: dict[Tile, str] = {}  # of the tiles that are matched
        self._done, self._warned, self._lock = 0.0, set[str](), threading.Lock()
        self.matched = 0

    def match(self, tiles: Sequence[Tile], area: shapely.Geometry) -> None:
        """The tiles share one decoding of each photo."""
        jobs = [job for tile in tiles if (job := self._job(tile, area))]
        self._advance(("plan", "crop", "match"), len(tiles) - len(jobs))
        remove(self._scratch)
        self._scratch.mkdir()
        try:
            self._workers.each(self._plan, jobs)
            self._cut([job for job in jobs if job.plan])
            self._workers.each(self._match, sorted(jobs, key=lambda job: -job.outline.area))
        finally:
            remove(self._scratch)

    def find_terrains(self) -> frozenset[Tile]:
        """Gives the tiles that are finished."""
        tiling, widest_m, finished = self._files.tiling, self._options.widest_building, set()

        def find(worker: Worker, tile: Tile) -> None:
            reach = tiling.core(tile).grown(round(widest_m / tiling.cell_m))
            around = [other for other in tiling.tiles_in(reach) if other in self._versions]
            record = {"from": _digest([widest_m, *map(self._versions.get, around)])}
            if self._files.record(tile, "terrain") != record:
                self._attempt(worker, tile, find_terrain, self._files, tile, record, around, widest_m)
            if self._files.record(tile, "terrain") == record:
                finished.add(tile)
            self._advance(["terrain"])

        self._workers.each(find, self._versions)
        return frozenset(finished)

    def _job(self, tile: Tile, area: shapely.Geometry) -> _Job | None:
        """None if no photo shows the tile, or if it is done."""
        tiling = self._files.tiling
        whole = tiling.patch(tiling.core(tile).grown(_MARGIN)).outline
        level = self._coverage.rough_level(*shapely.get_coordinates(whole.centroid)[0])
        photos = list(self._coverage.boxes(Volume(whole, level - 30, level + 30)))
        photos = list(self._coverage.boxes(search_volume(whole, level, photos))) if photos else []
        stored, blocks = self._files.record(tile, "matched"), tiling.blocks_over(tile, area)
        if len(photos) < 2 or not blocks:
            return None
        views = [(p.view.name, repr(p.view.camera), p.view.rotation.tolist(), p.view.centre.tolist()) for p in photos]
        inputs = _digest([_METHOD, self._crs, self._options.photos_per_place, views])
        paths = {photo.view.name: photo.path for photo in photos}
        # A photo that has gone missing changes nothing; one that was mended or replaced does.
        if stored.get("inputs") == inputs and all(
            self._stamp(paths[name]) in ("", stamp) for name, stamp in stored["photos"].items()
        ):
            is_covered = blocks <= set(stored["blocks"])
            lost = [name for name, stamp in stored["photos"].items() if stamp and not self._stamp(paths[name])]
            if lost and not is_covered:
                self._warn(f"{paths[lost[0]]} is missing, so a tile that was made from it stays as it was.")
            if lost or is_covered:
                self._versions[tile] = _digest(stored)
                return None
            blocks |= set(stored["blocks"])
        record = {"inputs": inputs, "blocks": sorted(blocks)}
        return _Job(tile, tiling.outline_of(tile, blocks, _MARGIN), level, photos, record)

    def _plan(self, worker: Worker, job: _Job) -> None:
        settings = self._options.cell_size, self._options.photos_per_place, self._scratch / "overviews"
        job.plan = self._attempt(worker, job.tile, plan_tile, job.outline, job.level, job.photos, *settings)
        for problem in job.plan.unreadable.values() if job.plan else ():
            self._warn(problem)
        self._advance(["plan"], text="Looking at the tiles")

    def _cut(self, jobs: Sequence[_Job]) -> None:
        users: dict[Photo, list[tuple[_Job, TilePlan, Path]]] = defaultdict(list)
        for job in jobs:
            for number, photo in enumerate(job.photos):
                if job.plan and photo.view.name in job.plan.views:
                    users[photo].append((job, job.plan, self._scratch / f"{job.tile[0]}_{job.tile[1]}_{number}.png"))

        def cut(worker: Worker, photo: Photo) -> None:
            name = photo.view.name
            try:
                worker.call(cut_photo, photo, {path: (plan.origin, plan.views[name]) for _, plan, path in users[photo]})
            except PhotoError as error:
                self._warn(str(error))
            except (WorkerCrashError, MemoryError) as error:
                self._warn(f"Reading {photo.path} crashed ({str(error) or 'out of memory'}). Try fewer workers.")
                for job, _, _ in users[photo]:
                    job.plan = None
            else:
                for job, _, path in users[photo]:
                    job.crops[name] = path
            self._advance(["crop"], len(jobs) / len(users), f"crop {name}")

        self._workers.each(cut, users)

    def _match(self, worker: Worker, job: _Job) -> None:
        if plan := job.plan:
            tried = {*plan.views, *plan.unreadable}
            stamps = {photo.view.name: self._stamp(photo.path) for photo in job.photos if photo.view.name in tried}
            record, crops = {**job.record, "photos": stamps}, dict(sorted(job.crops.items()))
            arguments = (self._files, job.tile, record, plan, crops, self._workers.threads)
            self._attempt(worker, job.tile, match_tile, *arguments)
            if self._files.record(job.tile, "matched") == record:
                with self._lock:
                    self._versions[job.tile] = _digest(record)
                    self.matched += 1
        self._advance(["match"], text="Matching the tiles")

    def _attempt(self, worker: Worker, tile: Tile, work: Callable[..., Value], *arguments: Any) -> Value | None:
        """A tile that fails is left out, and the next run tries it again."""
        try:
            return worker.call(work, *arguments)
        except (WorkerCrashError, MemoryError) as error:
            problem = f"crashed ({str(error) or 'out of memory'}). Run again, with fewer workers."
        except (StoppedError, OSError):
            raise
        except Exception as error:
            problem = f"hit an unexpected {type(error).__name__}: {error}. Please report it."
        tiling = self._files.tiling
        x, y = shapely.get_coordinates(tiling.patch(tiling.core(tile)).outline.centroid)[0]
        self._warn(f"The tile around {x:.0f}, {y:.0f} is left out. Its work {problem}")
        return None

    def _advance(self, steps: Iterable[str], tiles: float = 1, text: str = "") -> None:
        with self._lock:
            self._done += tiles * sum(_SHARES[step] for step in steps)
            self._listener(Progress(min(self._done / max(self._count, 1), 1), text))

    def _warn(self, text: str) -> None:
        with self._lock:
            if text not in self._warned:
                self._warned.add(text)
                self._listener(Message(text, warning=True))


def _digest(values: object) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]
