"""The data sets beside the checkout, and running the engine on them."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from sam_recon.spec.building.masks import CHECKPOINT_VARIABLE

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
WORK = ROOT / "build" / "bench"
WEIGHTS = ROOT / ".weights_cache"
# Two of plaster, two of brick, and a garage.
FIVE = ("1711100000009650", "1711100000009651", "1711100000010011", "1711100000010013", "1711100000023094")


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_gb: float  # resident memory, summed over the engine and its workers


def engine(*words: object) -> Usage:
    """Its log goes to standard error, so that standard output holds the tables alone."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "sam_recon", *map(str, words)], stdout=sys.stderr)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(own.memory_info().rss for own in [process, *process.children(recursive=True)]))
        time.sleep(0.25)
    if process.returncode:
        sys.exit(f"sam-recon {words[0]} ended with status {process.returncode}.")
    return Usage(time.perf_counter() - started, peak / 1e9)


def children_cpu() -> float:
    """CPU-seconds of the child processes that have ended."""
    return os.times().children_user + os.times().children_system


def use_test_weights() -> None:
    """Those of `make sam`, unless the environment names a checkpoint."""
    os.environ.setdefault(CHECKPOINT_VARIABLE, str(WEIGHTS / "sam2_tiny.safetensors"))


@dataclass(frozen=True)
class DataSet:
    name: str
    orientation: str
    crs: str
    footprints: str
    id_field: str = ""

    def path(self, name: str) -> Path:
        if not (SHARED / "data" / self.name).is_dir():
            sys.exit(f"This benchmark needs the data set {SHARED / 'data' / self.name}.")
        return SHARED / "data" / self.name / name

    def site(self, project: Path, footprints: Path | None = None) -> list[object]:
        """Import the survey, and give the words that start a new project on it."""
        survey = WORK / f"{self.name}.gpkg"
        delivery = ("--orientation", self.path(self.orientation), "--images", self.path("images"), "--crs", self.crs)
        engine("import-survey", *delivery, "--out", survey)
        shutil.rmtree(project, ignore_errors=True)
        layer = ["--buildings", footprints or self.path(self.footprints)]
        named = ["--id-field", self.id_field] if self.id_field and not footprints else []
        return ["--survey", survey, *layer, *named, "--out", project]

    def scores(self, project: Path, name: str, ids: Sequence[str] = ()) -> dict[str, dict[str, float]]:
        """The figures of the shared score.py for a file of each building, their "mean", and any "parts"."""
        words = [SHARED / "tools" / "score.py", self.path("truth/truth.npz"), project, "--json", "--name", name]
        command = [sys.executable, "-W", "ignore", *map(str, words), *(["--ids", *ids] if ids else [])]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    def triangulated(self, project: Path, ids: Sequence[str] = ()) -> Path:
        engine("link", *self.site(project), *(["--ids", *ids] if ids else []))
        engine("crop", "--project", project)
        engine("triangulate", "--project", project)
        return project


BLOCK = DataSet("oblique-block", "block.opt", "EPSG:28992", "bag.gpkg")
FARM = DataSet("farm-photos", "colmap", "EPSG:2180", "buildings.gpkg")
QUARTER = DataSet("quarter", "block.opt", "EPSG:28992", "bag.gpkg")
HILL_TOWN = DataSet("hill-town", "block.opt", "EPSG:28992", "bag.gpkg", "id")
TOWERS = DataSet("tower-photos", "colmap", "EPSG:32614", "buildings.geojson", "name")


def reports(project: Path) -> dict[str, dict[str, Any]]:
    return {path.parent.name: json.loads(path.read_bytes()) for path in sorted(project.glob("*/report.json"))}


def cpu_seconds(project: Path, *stages: str, ids: Sequence[str] = ()) -> float:
    """Summed over the buildings, and over all stages if none is named."""
    chosen = [report["cpu_seconds"] for name, report in reports(project).items() if not ids or name in ids]
    return sum(seconds for own in chosen for stage, seconds in own.items() if not stages or stage in stages)


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """In Markdown, as the docs hold it."""
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    sys.stdout.flush()
