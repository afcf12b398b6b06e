"""sweep: importance methods and Poisson settings, each against the unmasked run."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from ...formats.base.destination import claim, destination, marked, side_destination
from ...formats.reports.sweep_report import write_sweep_report
from ...formats.reports.sweep_table import LAYER, check_replaceable, write_sweep_table
from ...formats.vector.layers import layer_source
from ...run.batch import Batch, Figures, Outputs, Step
from ...run.workers import Workers
from ...spec.building.importance import ImportanceOptions, PartOptions
from ...spec.building.masks import ModelOptions
from ...spec.building.matching import DenseOptions
from ...spec.errors import InputError
from ...spec.events import Event, Listener, Message, Progress
from ...spec.options import MeshOptions, Parallelism
from ...spec.research.comparison import ComparisonOptions
from ...spec.research.sweep import POISSON, Grid, MapOptions, MatchOptions, Run, SweepOutput, SweptProject
from ...store.building import Building
from ...store.project import Project
from ..building.importance import importance_step
from ..building.match_dense import match_dense_step
from ..building.mesh import mesh_step
from .sweep_trial import Trial, first_columns

# A cheap match that compiles or loads the kernels. Otherwise the unmasked run would pay for that.
_WARMING_UP = Run("warming up", "", None, ImportanceOptions(importance="canny", keep_share=0.1), MeshOptions())
_IS_REPORT = marked(b"<title>SAM Recon sweep</title>")
_IS_OUR_MESH = marked(rb"\Aply\nformat binary_little_endian 1.0\ncomment crs ")


def sweep(
    source: SweptProject,
    output: SweepOutput,
    grid: Grid,
    comparison: ComparisonOptions,
    maps: MapOptions,
    parts: PartOptions,
    model: ModelOptions,
    dense: MatchOptions,
    mesh: MeshOptions,
    execution: Parallelism,
    listener: Listener,
) -> Outputs:
    project = Project.open(Path(source.project))
    project.check_stage("sweep")
    table, report = _destinations(output, project)
    kept_meshes = table.with_name(f"{table.stem}_meshes") if output.keep_meshes else None
    runs = grid.runs(maps, mesh, model)
    steps = [_steps(run, parts, model, dense) for run in runs]
    settings = {
        parameter.name: getattr(record, parameter.name)
        for record in (comparison, maps, dense, mesh)
        for parameter in record.parameters()
    }
    if any(run.importance.needs_parts for run in runs):
        settings |= asdict(parts.settled())

    with TemporaryDirectory(prefix="sam-recon-sweep-") as scratch, closing(Workers(execution.workers)) as workers:
        with project.locked():
            buildings = project.buildings(source.ids or project.selection)
            trials = [
                Trial(building, Path(scratch), kept_meshes) for building in buildings if building.has("triangulate")
            ]
        if not trials:
            raise InputError(f"The buildings in {project.folder} have not been through triangulate. Run that first.")
        for path in filter(None, (trial.kept_mesh(run) for trial in trials for run in runs)):
            claim(path, _IS_OUR_MESH)
        rows = [_left_out(building, runs[0], listener) for building in buildings if not building.has("triangulate")]
        methods = ", ".join(dict.fromkeys(run.method for run in runs))
        listener(Message(f"{len(runs)} runs for each of {len(trials)} building(s): {methods}."))

        def carry_out(run: Run, own_steps: Sequence[Step], number: int) -> None:
            relay = partial(_relay, listener, run.name, number, len(runs) + 1)
            copies, stages = [trial.building for trial in trials], [step.stage for step in own_steps]
            batch = Batch(replace(project, folder=Path(scratch)), copies, stages, workers, relay)
            batch.run(own_steps)
            workers.each(lambda worker, trial: trial.record(run, batch, worker, comparison, grid.sparse), trials)

        carry_out(_WARMING_UP, _steps(_WARMING_UP, parts, model, replace(dense, source_views=2, sweeps=1))[:-1], 0)
        for trial in trials:
            trial.clear()
        for number, (run, own_steps) in enumerate(zip(runs, steps), 1):
            carry_out(run, own_steps, number)
            for trial in trials:
                listener(_outcome(trial.rows[-1]))

    rows = [row for trial in trials for row in trial.rows] + rows
    write_sweep_table(table, rows, {building.id: building.report.footprint for building in buildings}, project.crs)
    write_sweep_report(report, rows, settings)
    failed = sum(row["status"] == "failed" for row in rows)
    listener(Progress(1.0))
    listener(Message(f"{len(rows) - failed} runs ok, {failed} failed. Results: {table} and {report}"))
    return {
        "out": str(table),
        "report": str(report),
        "sweep_layer": layer_source(table, LAYER),
        "runs": len(rows),
        "failed": failed,
    }


def _destinations(output: SweepOutput, project: Project) -> tuple[Path, Path]:
    table = destination(output.out, [".gpkg"], [project.results_path, project.survey])
    if table == project.results_path:
        raise InputError(f"The output {table} is where the project keeps its results. Choose another name.")
    check_replaceable(table)
    return table, side_destination(output.report, table.with_suffix(".html"), _IS_REPORT, [".html", ".htm"], [])


def _steps(run: Run, parts: PartOptions, model: ModelOptions, dense: DenseOptions) -> list[Step]:
    if run.method == POISSON:
        return [mesh_step(run.mesh)]
    return [importance_step(run.importance, parts, model), match_dense_step(dense), mesh_step(run.mesh)]


def _left_out(building: Building, unmasked: Run, listener: Listener) -> Figures:
    reason = f"It has not been through triangulate. {building.report.reason}".strip()
    row = {**first_columns(building, unmasked), "status": "failed", "reason": reason}
    listener(_outcome(row))
    return row


def _relay(listener: Listener, name: str, number: int, count: int, event: Event) -> None:
    """The states of the copies are not passed on: they would be taken for those of the project's buildings."""
    if isinstance(event, Progress):
        listener(Progress((number + 0.9 * event.fraction) / count, name))
    elif isinstance(event, Message):
        listener(event)


def _outcome(row: Figures) -> Message:
    if row["status"] == "failed":
        return Message(f"{row['id']}, {row['run']}: {row['reason']}", warning=True)
    figures = f"F1 {row['f1']:.3f}, {row['faces']} faces, {row['matching_cpu_s']:.1f} CPU-seconds of matching"
    return Message(f"{row['id']}, {row['run']}: {figures}.")
