"""reconstruct with its defaults, from the delivery alone."""

from __future__ import annotations

import csv
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from datasets import (
    BLOCK,
    FARM,
    FIVE,
    ROOT,
    WORK,
    children_cpu,
    cpu_seconds,
    engine,
    print_table,
    reports,
)

from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.store.building import STAGE_ORDER

_SHIFT_M = 0.25
_DENSE = ("dense F1", "lowest", "recall on weak texture")


def block() -> None:
    project = WORK / "block"
    usage = engine("reconstruct", *BLOCK.site(project))
    count = len(reports(project))
    finished = sum(report["status"] == "ok" for report in reports(project).values())
    row = [f"{finished} of {count}", *_mean_and_lowest(BLOCK.scores(project, "mesh.ply")), *_dense_quality(project)]
    print_table("oblique-block", ("ok", "mesh F1", "lowest", *_DENSE), [row])
    header = ("seconds", "a building", "peak GB", "CPU-s matching the five")
    matching = cpu_seconds(project, "match-dense", ids=FIVE)
    cost = (f"{usage.seconds:.0f}", f"{usage.seconds / count:.1f}", f"{usage.peak_gb:.2f}", f"{matching:.1f}")
    print_table("Its cost", header, [cost])
    by_stage = [f"{cpu_seconds(project, stage) / count:.1f}" for stage in STAGE_ORDER]
    print_table("CPU-seconds a building", STAGE_ORDER, [by_stage])


def shifted() -> None:
    """The block's dense clouds again, with every footprint moved north-east."""
    info, _, geometries, columns = pyogrio.raw.read(BLOCK.path(BLOCK.footprints))
    moved = shapely.transform(shapely.from_wkb(geometries), lambda xy: xy + _SHIFT_M / np.sqrt(2))
    footprints, project = WORK / "shifted.gpkg", WORK / "shifted"
    footprints.unlink(missing_ok=True)
    layout = {name: info[name] for name in ("fields", "crs", "geometry_type")}
    pyogrio.raw.write(footprints, shapely.to_wkb(moved), columns, **layout)
    engine("link", *BLOCK.site(project, footprints))
    for stage in ("crop", "triangulate", "match-dense"):
        engine(stage, "--project", project)
    print_table(f"oblique-block, footprints moved {_SHIFT_M} m", _DENSE, [_dense_quality(project)])


def cores() -> None:
    """The whole block on one core and on two. Linux only."""
    available, seconds, cpu = os.sched_getaffinity(0), [], []
    for count in (1, 2):
        site = BLOCK.site(WORK / "cores")
        os.sched_setaffinity(0, sorted(available)[:count])
        before = children_cpu()
        seconds.append(engine("reconstruct", *site).seconds)
        cpu.append(children_cpu() - before)
        os.sched_setaffinity(0, available)
    row = (*(round(own) for own in (*seconds, *cpu)), f"{seconds[0] / seconds[1]:.2f}")
    print_table("oblique-block by cores", ("seconds on one", "on two", "CPU-s on one", "on two", "speed-up"), [row])


def cancel() -> None:
    """From pressing Cancel in the real desktop until no process is left. The desktop test measures it."""
    command = ["make", "test-qgis", "PYTEST_FLAGS=-k test_cancel_ends_the_engine_and_its_workers -rP"]
    log = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    print_table("Cancel", ("seconds",), [re.findall(r"Cancel took ([\d.]+) s", log)])


def farm() -> None:
    project = WORK / "farm"
    usage = engine("reconstruct", *FARM.site(project))
    with FARM.path("roof_checkpoints.csv").open(encoding="utf-8") as file:
        checkpoints = list(csv.DictReader(file))
    rows = []
    for name, report in reports(project).items():
        row: list[object] = [name, report["status"]]
        if report["status"] == "ok":
            points = np.array([[own[axis] for axis in "xyz"] for own in checkpoints if own["building"] == name], float)
            meshes = (Surface(read_mesh(project / name / file)) for file in ("mesh.ply", "poisson.ply"))
            medians = [float(np.median(mesh.nearest(points).distances)) for mesh in meshes]
            row += [len(points), *medians, _roof_covered(project / name, report["footprint"])]
            engine("preview", "--project", project, "--ids", name, "--out", project / f"{name}.png")
        rows.append(row)
    title = f"farm-photos ({usage.seconds:.0f} s, peak {usage.peak_gb:.2f} GB)"
    header = ("building", "status", "checkpoints", "median distance, m", "before straightening", "roof covered")
    print_table(title, header, rows)


def _dense_quality(project: Path) -> list[float]:
    scores = BLOCK.scores(project, "dense.laz")
    return [*_mean_and_lowest(scores), scores["mean"]["weak_10"]]


def _mean_and_lowest(scores: dict[str, dict[str, float]]) -> list[float]:
    return [scores["mean"]["f1_10"], min(own["f1_10"] for own in scores.values())]


def _roof_covered(folder: Path, footprint: str) -> float:
    """The share of half-metre cells, a metre or more inside the outline, that hold an upward dense point."""
    inner, cloud = shapely.from_wkt(footprint).buffer(-1), read_cloud(folder / "dense.laz")
    low, high = np.floor(np.reshape(inner.bounds, (2, 2)) * 2).astype(int)
    cells = np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T
    cells = cells[shapely.contains_xy(inner, (cells + 0.5) / 2)]
    filled = np.floor(cloud.points[cloud.normals[:, 2] > 0.5, :2] * 2).astype(int)
    return float(np.isin(cells @ [1 << 32, 1], filled @ [1 << 32, 1]).mean())
