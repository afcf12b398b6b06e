"""The sweep, on a rendered and on a real building."""

from __future__ import annotations

from collections.abc import Sequence

from datasets import BLOCK, FARM, WORK, engine, print_table, use_test_weights

from sam_recon.formats.reports.sweep_report import topic_tables
from sam_recon.formats.reports.sweep_table import Row, read_sweep_table

_METHODS = ("--methods=canny,sam-entropy,sam-edges", "--shares=0.4,1", "--thresholds=0.7")
_POISSON = ("--poisson-depths=6", "--poisson-samples=50", "--poisson-weights=1")
_BUILDINGS = ((BLOCK, "1711100000009650"), (FARM, "shed"))


def sweep() -> None:
    use_test_weights()
    for data_set, name in _BUILDINGS:
        project = data_set.triangulated(WORK / f"sweep-{data_set.name}", [name])
        table = project / "sweep.gpkg"
        engine("segment", "--project", project)
        flags = ("--exclude-underside", "--keep-meshes", *_METHODS, *_POISSON)
        engine("sweep", "--project", project, "--out", table, *flags)
        rows = read_sweep_table(table)
        for topic, headings, cells in topic_tables(rows):
            print_table(f"{name}: {topic}", headings, cells)
        if failed := [(row["run"], row["reason"]) for row in rows if row["status"] == "failed"]:
            print_table(f"{name}: runs that failed", ("run", "reason"), failed)
        if data_set is BLOCK:
            _print_true_scores(name, rows)


def _print_true_scores(name: str, rows: Sequence[Row]) -> None:
    scores = {row["run"]: BLOCK.scores(row["mesh_file"], "", [name])[name] for row in rows if "mesh_file" in row}
    cells = [[run, own["precision_10"], own["recall_10"], own["f1_10"]] for run, own in scores.items()]
    print_table(f"{name}: against the truth, at 10 cm", ("run", "precision", "recall", "F1"), cells)
