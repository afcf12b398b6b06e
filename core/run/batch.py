"""Runs stages over a project's buildings, chunk by chunk: skips what is done, records failures, reports progress."""

from __future__ import annotations

import errno
import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..formats.base.held_files import FileHeldError
from ..geometry.cameras.no_scale import warn_of_no_scale
from ..native.library_process import cpu_seconds
from ..spec.catalogue import STAGES
from ..spec.errors import BuildingError, InputError, path_too_long
from ..spec.events import BuildingState, Listener, Message, Progress
from ..spec.inputs import ProjectInput
from ..spec.options import Execution
from ..spec.parameters import Record
from ..spec.passwords import without_passwords
from ..store.building import STAGE_ORDER, Building, Effort
from ..store.cache import Cache
from ..store.project import Project
from ..store.result_layers import LAYERS
from ..store.results import Results
from .chunks import spatial_chunks
from .cluster import Cluster, wait_for_stray_jobs
from .room import is_out_of_room
from .workers import StoppedError, Worker, WorkerCrashError, Workers

Value = TypeVar("Value")
Figures = dict[str, Any]
Outputs = dict[str, "str | int"]

# Rough shares of a building's time, to keep the progress bar steady.
_WEIGHTS = {
    "link": 3,
    "crop": 1,
    "triangulate": 3,
    "segment": 0.2,
    "importance": 0.2,
    "match-dense": 16,
    "vote": 1,
    "mesh": 2,
    "straighten": 2,
    "texture": 1,
    "polygonize": 0.5,
    "proxy": 0.3,
    "report": 0.5,
}
_CHUNK_SIZE, _CHUNK_PER_WORKER = 200, 10


@dataclass(frozen=True)
class Step:
    """A stage that works on one building at a time: `work(building, options, threads)` writes its files."""

    stage: str
    work: Callable[[Building, Any, int], Figures]
    options: Record
    needs: str
    inputs: Callable[[Building], dict[str, Any]] | None = None  # what else a building's result depends on

    def parameters(self, building: Building) -> dict[str, Any]:
        return asdict(self.options) | (self.inputs(building) if self.inputs else {})

    def is_done(self, building: Building) -> bool:
        """Also if its files were discarded since."""
        parameters = self.parameters(building)
        return building.is_current(self.stage, parameters) or building.was_discarded(self.stage, parameters)


class Batch:
    """One run of some stages. Of its `count` buildings it holds one chunk at a time, as `buildings`."""

    def __init__(
        self,
        project: Project,
        buildings: list[Building],
        stages: Sequence[str],
        workers: Workers,
        listener: Listener,
        results: Results | None = None,
        count: int = 0,
        chunk_size: int = 0,
    ) -> None:
        self.project, self.buildings, self.workers = project, buildings, workers
        self.chunk_size = chunk_size or max(_CHUNK_SIZE, _CHUNK_PER_WORKER * workers.count)
        self._results = results
        self._statuses: Counter[str] = Counter()
        self._to_review: Counter[str] = Counter()  # by status. Every fallback has a review, so those are left out.
        self._listener = listener
        self._total = sum(_WEIGHTS[stage] for stage in stages) * max(count, len(buildings), 1)
        self._done = 0.0
        self._warned: set[str] = set()
        self._announced: set[str] = set()
        self._spared: set[str] = set()
        self._lock = threading.RLock()

    @contextmanager
    def holding(self, buildings: list[Building]) -> Iterator[None]:
        """Work on this chunk, and let go of it afterwards."""
        self.buildings = buildings
        try:
            yield
        except KeyboardInterrupt:
            self.show(buildings)  # those that were being redone have lost their models
            raise
        self._announce([building for building in buildings if building.id not in self._announced])
        self._statuses.update(building.report.status for building in buildings)
        self._to_review.update(
            building.report.status for building in buildings if building.review and building.report.status != "fallback"
        )
        self.buildings = []
        self._announced.clear()

    def spare(self, building: Building) -> None:
        """No later stage of this run touches it."""
        self._spared.add(building.id)

    def can_work_on(self, building: Building, needs: str) -> bool:
        return building.has(needs) and building.id not in self._spared

    def show(self, buildings: Sequence[Building]) -> None:
        """Bring their features in the result layers up to date."""
        if self._results:
            self._results.update(buildings)

    def advance(self, stage: str, buildings: float = 1, text: str = "") -> None:
        with self._lock:
            self._done += _WEIGHTS[stage] * buildings
            self._listener(Progress(min(self._done / self._total, 1), text or stage))

    def tell(self, text: str) -> None:
        with self._lock:
            self._listener(Message(text))

    def warn(self, text: str) -> None:
        """Say it once, however many buildings run into it."""
        with self._lock:
            if text not in self._warned:
                self._warned.add(text)
                self._listener(Message(text, warning=True))

    def attempt(
        self, worker: Worker, building: Building, stage: str, work: Callable[..., Value], *arguments: Any
    ) -> tuple[Value, Effort] | None:
        """Run a building's work in a worker. If it goes wrong, the building fails and the run goes on."""
        with self._lock:
            self._listener(BuildingState(building.id, stage, "running"))
        try:
            done = worker.call(timed, work, *arguments)
        except (BuildingError, InputError, FileHeldError) as error:
            reason = str(error)
        except (WorkerCrashError, MemoryError) as error:
            reason = (
                f"The {stage} stage crashed ({str(error) or 'out of memory'}). "
                "Run it again, with fewer workers or a smaller largest crop."
            )
        except StoppedError:
            raise
        except Exception as error:
            if is_out_of_room(self.project.folder, error):
                raise
            print(without_passwords(traceback.format_exc()), end="", file=sys.stderr)
            unexpected = f"The {stage} stage hit an unexpected {type(error).__name__}: {error}. Please report it."
            reason = path_too_long(error) or unexpected
        else:
            self.check_room()
            return done
        self.check_room()
        building.fail(stage, reason)
        return None

    def check_room(self) -> None:
        """On a full disk some libraries write half a file and say nothing, so what was just made cannot be trusted."""
        if is_out_of_room(self.project.folder):
            raise OSError(errno.ENOSPC, "No space left on device")

    def run(self, steps: Sequence[Step], discard: bool = False) -> None:
        """Take each building through the steps. The largest start first, so that the run ends evenly."""

        def carry(worker: Worker, building: Building) -> None:
            for step in steps:
                if self.can_work_on(building, step.needs) and not building.lacks_input_of(step.stage):
                    self._run_step(worker, building, step)
                self.advance(step.stage, text=f"{step.stage} {building.id}")
            if discard and building.id not in self._spared:
                building.discard_intermediates()
            self._announce([building])

        def size(building: Building) -> float:
            return building.report.figures.get("crop", {}).get("megapixels", 0)

        self.workers.each(carry, sorted(self.buildings, key=size, reverse=True))
        if discard:
            Cache(self.project.folder / ".cache").clear()

    def summarise(self, seconds: float) -> None:
        counts = self._statuses
        words = {
            "ok": "ok",
            "fallback": "fallback",
            "pending": "ready for the next stage",
            "failed": "failed",
        }
        words.update({status: f"{words[status]} ({count} to review)" for status, count in self._to_review.items()})
        tally = ", ".join(f"{counts[status]} {word}" for status, word in words.items() if counts[status])
        self._listener(Progress(1.0))
        self._listener(Message(f"Finished in {seconds:.0f} s: {tally}. Results: {self.project.results_path}"))

    def outputs(self, stage: str) -> Outputs:
        """What the stage declares."""
        known: Outputs = {
            **dict.fromkeys(("out", "project"), str(self.project.folder)),
            **{status: self._statuses[status] for status in ("ok", "fallback", "failed")},
            "to_review": self._to_review["ok"],
            **{f"{layer.name}_layer": f"{self.project.results_path}|layername={layer.name}" for layer in LAYERS},
        }
        return {output.name: known[output.name] for output in STAGES[stage].outputs if output.name in known}

    def _run_step(self, worker: Worker, building: Building, step: Step) -> None:
        parameters = step.parameters(building)
        if building.is_current(step.stage, parameters):
            building.keep(step.stage)
            return
        if not building.was_discarded(step.stage, parameters):
            building.begin(step.stage)
        if done := self.attempt(worker, building, step.stage, step.work, building, step.options, self.workers.threads):
            building.finish(step.stage, parameters, *done)

    def _announce(self, buildings: Sequence[Building]) -> None:
        """The layers come first: a listener reloads them when it hears of a building."""
        self.show(buildings)
        with self._lock:
            for building in buildings:
                self._announced.add(building.id)
                report = building.report
                stage = report.failed_stage or next(filter(building.made, reversed(STAGE_ORDER)), "link")
                self._listener(BuildingState(building.id, stage, report.status, report.reason, building.review or ""))


def timed(work: Callable[..., Value], *arguments: Any) -> tuple[Value, Effort]:
    cpu, clock = cpu_seconds(), time.perf_counter()
    value = work(*arguments)
    return value, Effort(cpu_seconds() - cpu, time.perf_counter() - clock)


@contextmanager
def running(
    project: Project, count: int, stages: Sequence[str], execution: Execution, listener: Listener
) -> Iterator[Batch]:
    """A batch of `count` buildings, in a project that the caller has locked."""
    started = time.perf_counter()
    wait_for_stray_jobs(project.folder, listener)
    if execution.scheduler:
        workers: Workers = Cluster(execution.scheduler, execution.workers, project.folder, listener)
    else:
        workers = Workers(execution.workers)
    try:
        with closing(workers):
            results = Results(project)
            batch = Batch(project, [], stages, workers, listener, results, count, execution.chunk_size)
            yield batch
        results.complete()
    except Exception as error:
        if not is_out_of_room(project.folder, error):
            raise
        raise OSError(
            f"the disk that holds {project.folder} is full. Make room and run again: finished work is kept."
        ) from error
    wait_for_stray_jobs(project.folder, listener)
    batch.summarise(time.perf_counter() - started)


def run_in_project(
    source: ProjectInput,
    stage: str,
    needs: str,
    work: Callable[[Batch], None],
    execution: Execution,
    listener: Listener,
) -> Outputs:
    """One stage in an existing project. `work` takes a chunk through it."""
    project = Project.open(Path(source.project))
    project.check_stage(stage)
    warn_of_no_scale(project.crs, listener)
    with project.locked():
        ids, places, hindrances = [], [], {}
        for building in project.each_building(source.ids or project.selection):
            ids.append(building.id)
            places.append(building.report.origin[:2])
            if hindrance := _hindrance(building, stage, needs):
                hindrances[building.id] = hindrance
        if len(hindrances) == len(ids):
            cause = next(iter(hindrances.values()), f"not been through {needs}. Run that first.")
            raise InputError(f"The buildings in {project.folder} have {cause}")
        with running(project, len(ids), [stage], execution, listener) as batch:
            for building_id, hindrance in hindrances.items():
                batch.warn(f"{building_id} is skipped: it has {hindrance}")
            for rows in spatial_chunks(np.array(places), batch.chunk_size):
                with batch.holding(project.buildings([ids[row] for row in rows])):
                    work(batch)
    return batch.outputs(stage)


def run_alone(step: Step, source: ProjectInput, execution: Execution, listener: Listener) -> Outputs:
    """One step as a command of its own."""
    return run_in_project(source, step.stage, step.needs, lambda batch: batch.run([step]), execution, listener)


def _hindrance(building: Building, stage: str, needs: str) -> str:
    if building.lacks_input_of(stage):
        return f"had intermediate files discarded that {stage} needs. Run reconstruct, which makes them again."
    if not building.has(needs) and not building.report.failed_stage:
        return f"not been through {needs}. Run that first."
    return ""
