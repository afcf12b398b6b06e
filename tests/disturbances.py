"""Runs that are killed, run out of disk or lose a Dask worker, and what they must still end with.

The tests take a few of each, and benchmarks/scale.py many.
"""

from __future__ import annotations

import hashlib
import json
import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from unittest import mock

import numpy as np

from sam_recon.formats.vector.layers import write_layer
from sam_recon.methods.synthetic import build_scene, bungalow, oblique_views
from sam_recon.spec.events import BuildingState, Event, Failure, decode
from sam_recon.stages.survey.generate_demo import write_delivery
from sam_recon.store.result_layers import LAYERS

ENGINE = (sys.executable, "-m", "sam_recon")
_OWN_MOUNTS = ("unshare", "--mount", "--map-root-user")
# The project is copied out, since the disk ends with the command.
_ON_SMALL_DISK = """
disk=$1 copy=$2; shift 2
mount -t tmpfs -o size=48m tmpfs "$disk" || exit 99
"$@" --out "$disk/project"; status=$?
cp -a "$disk/project" "$copy"; exit $status"""
_START_WAIT_S = 120
_COUNTING = """
import sam_recon.formats.images.photos as photos

def read_photo(path, camera, read=photos.read_photo, **how):
    with open({log!r}, "a") as log:
        print("overview" if how.get("grey") else "full", path.name, file=log)
    return read(path, camera, **how)

photos.read_photo = read_photo
"""


def deliver_hamlet(folder: Path, houses: int = 2) -> list[str]:
    """The smallest survey that still gives models, and the words that import it. The first house has no roof height."""
    scene = build_scene([bungalow(13 * number, 0) for number in range(houses)])
    files = write_delivery(scene, folder, lambda event: None, oblique_views(scene, 3, 0.16, (200, 150)))
    heights = np.array([(own.ground_z, own.roof_z) for own in scene.buildings], float)
    heights[0, 1] = np.nan
    columns = {"name": np.array([f"house{n}" for n in range(houses)]), "low": heights[:, 0], "high": heights[:, 1]}
    write_layer(
        files.buildings, "buildings", scene.crs, "MultiPolygon", [b.footprint for b in scene.buildings], columns
    )
    return ["--orientation", str(files.orientation), "--images", str(files.images), "--crs", scene.crs]


def hamlet_site(folder: Path) -> list[str]:
    files = ["--survey", str(folder / "survey.gpkg"), "--buildings", str(folder / "buildings.gpkg")]
    return [*files, "--ground-field", "low", "--roof-field", "high"]


def outcome(project: Path) -> dict[str, object]:
    """Every file and feature of a project, without the times that the work took."""
    found: dict[str, object] = {}
    for path in sorted(own for own in project.rglob("*") if own.is_file() and own.parent != project):
        if path.name == "report.json":
            content: object = {**json.loads(path.read_bytes()), "cpu_seconds": None, "seconds": None}
        else:  # a page shows the times
            content = path.suffix == ".html" or hashlib.sha256(path.read_bytes()).hexdigest()
        found[path.relative_to(project).as_posix()] = content
    with closing(sqlite3.connect(project / "buildings.gpkg")) as results:
        for layer in LAYERS:
            columns = ", ".join(name for name in ("id", "geom", *layer.columns) if name not in ("seconds", "revision"))
            rows = results.execute(f"SELECT {columns} FROM {layer.name} ORDER BY id, fid").fetchall()
            found[layer.name] = hashlib.sha256(repr(rows).encode()).hexdigest()
    return {**found, "top": sorted(own.name for own in project.iterdir() if own.name != ".lock")}


@contextmanager
def counting_decodings(folder: Path) -> Iterator[Counter[tuple[str, ...]]]:
    """Afterwards: how often the processes that the block started decoded each photo, in `full` or as an `overview`."""
    folder.mkdir()
    log, counts = folder / "decoded", Counter[tuple[str, ...]]()
    (folder / "sitecustomize.py").write_text(_COUNTING.format(log=str(log)))
    paths = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    with mock.patch.dict(os.environ, PYTHONPATH=paths):
        yield counts
    counts.update(tuple(line.split(" ", 1)) for line in log.read_text().splitlines())


def watched(words: Sequence[object], on_event: Callable[[subprocess.Popen, Event], None]) -> tuple[int, str]:
    """Run a command that reports events. Gives its exit status and its failure, if any."""
    failure = ""
    with subprocess.Popen([*map(str, words), "--json"], stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            for event in filter(None, (decode(line.decode()) for line in process.stdout)):
                failure = event.text if isinstance(event, Failure) else failure
                on_event(process, event)
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    return process.returncode, failure


def at_random(
    rng: random.Random, most_stages: int, act: Callable[[subprocess.Popen], None]
) -> Callable[[subprocess.Popen, Event], None]:
    """Acts once, up to half a second into one of the first stages that the run starts."""
    left, delay_s = rng.randint(1, most_stages), rng.uniform(0, 0.5)

    def on_event(process: subprocess.Popen, event: Event) -> None:
        nonlocal left
        if isinstance(event, BuildingState) and event.status == "running":
            left -= 1
            if left == 0:
                time.sleep(delay_s)
                act(process)

    return on_event


def run_killed(words: Sequence[object], rng: random.Random, most_stages: int) -> bool:
    """Kill the engine and its workers without warning. False if the run was over before that."""
    kill = at_random(rng, most_stages, lambda process: os.killpg(process.pid, signal.SIGKILL))
    return watched([*ENGINE, *words], kill)[0] == -signal.SIGKILL


def can_make_a_disk() -> bool:
    with suppress(FileNotFoundError):
        probe = [*_OWN_MOUNTS, "mount", "-t", "tmpfs", "tmpfs", "/tmp"]
        return subprocess.run(probe, capture_output=True).returncode == 0
    return False


def run_out_of_disk(words: Sequence[object], project: Path, rng: random.Random, most_stages: int) -> tuple[int, str]:
    """Start a project on a small disk that only the run sees, and fill that to the brim. It ends up in `project`."""
    disk = project.with_name(f"{project.name}-disk")
    disk.mkdir()

    def fill(process: subprocess.Popen) -> None:
        with suppress(OSError), Path(f"/proc/{process.pid}/root{disk}/filler").open("wb", buffering=0) as filler:
            for _ in range(1024):
                filler.write(bytes(1 << 16))

    command = [*_OWN_MOUNTS, "sh", "-c", _ON_SMALL_DISK, "sh", disk, project, *ENGINE, *words]
    return watched(command, at_random(rng, most_stages, fill))


@contextmanager
def dask_on_loopback(folder: Path, workers: int) -> Iterator[tuple[str, list[subprocess.Popen]]]:
    """A scheduler's address, and its workers. They have no nanny, so one that is killed stays dead."""
    from distributed import Client

    folder.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", str(folder / "scheduler.json")]
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "TMPDIR": str(folder)}
    with ExitStack() as stack:
        log = stack.enter_context((folder / "log").open("w"))

        def start(*words: str) -> subprocess.Popen:
            command = [sys.executable, "-m", "dask", *words, *local]
            process = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log, env=environment))
            stack.callback(process.kill)
            return process

        scheduler, deadline = start("scheduler", "--port", "0"), time.monotonic() + _START_WAIT_S
        started = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        while not (folder / "scheduler.json").exists():
            if scheduler.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError((folder / "log").read_text())
            time.sleep(0.05)
        with Client(scheduler_file=str(folder / "scheduler.json"), set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=_START_WAIT_S)
            address = client.scheduler.address
        yield address, started


def run_losing_a_worker(words: Sequence[object], folder: Path, stage: str) -> tuple[int, str]:
    """On two Dask workers. The one that is at work on `stage` is killed."""
    import psutil

    with dask_on_loopback(folder, 2) as (address, workers):

        def on_event(_: subprocess.Popen, event: Event) -> None:
            if isinstance(event, BuildingState) and event.stage == stage and all(w.poll() is None for w in workers):
                busiest = max(workers, key=lambda worker: psutil.Process(worker.pid).cpu_percent(0.1))
                busiest.kill()
                busiest.wait()

        result = watched([*ENGINE, *words, "--scheduler", address], on_event)
        assert sum(worker.poll() is None for worker in workers) == 1, "one worker is killed, and one lives"
        return result
