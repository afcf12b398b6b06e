"""One building in a sweep: its scratch copy, and the rows that its runs leave."""

from __future__ import annotations

import copy
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...formats.base.atomic import replacing
from ...methods.evaluate.ratios import ratios
from ...run.batch import Batch, Figures
from ...run.workers import Worker
from ...spec.research.comparison import ComparisonOptions
from ...spec.research.sweep import POISSON, UNMASKED, Run
from ...store.building import Building, Effort
from .sweep_figures import mesh_figures, sparse_figures


class Trial:
    def __init__(self, original: Building, scratch: Path, kept_meshes: Path | None) -> None:
        """The copy has the crops, tie points and masks. It starts without SAM's cache, whose time counts."""
        folder = scratch / original.folder.name
        shutil.copytree(original.folder, folder, ignore=shutil.ignore_patterns(original.cache_path.name))
        self.building = Building(folder, copy.deepcopy(original.report))
        self.rows: list[Figures] = []
        self._reference = folder / "unmasked.ply"
        self._kept_meshes = kept_meshes / folder.name if kept_meshes else None
        self._sam_effort = Effort()
        self.clear()

    def clear(self) -> None:
        """Forget the rows and the results that the runs make, so that none is taken as done."""
        self.rows.clear()
        self.building.begin("importance" if self.building.has("segment") else "segment")

    def kept_mesh(self, run: Run) -> Path | None:
        return self._kept_meshes and self._kept_meshes / f"{run.name.replace(' ', '_')}.ply"

    def record(self, run: Run, batch: Batch, worker: Worker, options: ComparisonOptions, sparse: bool) -> None:
        """Add the row of the run that has just ended. One that failed keeps the figures that it got to."""
        building, report = self.building, self.building.report
        problems = [report.reason] if report.failed_stage else []
        row = {**first_columns(building, run), **self._stage_figures(run)}

        def measure(name: str, work: Callable[..., Figures], *arguments: Any) -> None:
            # A copy takes the blame for a measurement that goes wrong, so that the next run is not held up.
            stand_in = Building(building.folder / "measuring", copy.deepcopy(report))
            if done := batch.attempt(worker, stand_in, name, work, *arguments):
                row.update(done[0])
            else:
                problems.append(stand_in.report.reason)

        if building.has("mesh"):
            row |= self._save_mesh(run)
            measure("compare-meshes", mesh_figures, building.poisson_path, self._reference, options)
            if not self._reference.exists():
                problems.append("The unmasked run has no mesh to compare with.")
        if sparse and run.method != POISSON and building.has("importance"):
            measure("triangulate", sparse_figures, building)
        row |= ratios(row, self.rows[0] if self.rows else row)
        self.rows.append({**row, "status": "failed" if problems else "ok", "reason": " ".join(problems)})

    def _stage_figures(self, run: Run) -> Figures:
        building, report = self.building, self.building.report
        figures: Figures = {}
        if building.has("importance"):
            effort = self._preprocessing(run)
            figures["kept_share"] = report.figures["importance"].get("kept_share", 1.0)
            figures["preprocessing_cpu_s"], figures["preprocessing_clock_s"] = effort.cpu_seconds, effort.seconds
        if building.has("match-dense"):
            figures["dense_points"] = report.figures["match-dense"]["dense_points"]
            figures["dense_bytes"] = building.dense_path.stat().st_size
            figures["matching_cpu_s"] = report.cpu_seconds["match-dense"]
            figures["total_cpu_s"] = figures["matching_cpu_s"] + figures["preprocessing_cpu_s"]
        if building.has("mesh"):
            figures["meshing_cpu_s"] = report.cpu_seconds["mesh"]
        return figures

    def _preprocessing(self, run: Run) -> Effort:
        """Later runs find SAM's work in the cache, but on their own they would cost what the first did."""
        report = self.building.report
        effort = Effort(report.cpu_seconds["importance"], report.seconds["importance"])
        if not run.importance.needs_parts:
            return effort
        if not self._sam_effort.seconds:
            self._sam_effort = effort
        return max(effort, self._sam_effort, key=lambda effort: effort.cpu_seconds)

    def _save_mesh(self, run: Run) -> Figures:
        if run.method == UNMASKED:
            shutil.copyfile(self.building.poisson_path, self._reference)
        if (path := self.kept_mesh(run)) is None:
            return {}
        with replacing(path) as scratch:
            shutil.copyfile(self.building.poisson_path, scratch)
        return {"mesh_file": str(path)}


def first_columns(building: Building, run: Run) -> Figures:
    """What tells a row from the others."""
    return {"id": building.id, "run": run.name, "method": run.method, "setting": run.setting, "value": run.value}
