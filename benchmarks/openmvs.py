"""Our matcher and OpenMVS's, on the same `<id>/colmap` folders."""

from __future__ import annotations

import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import laspy
import numpy as np
import pymeshlab
from datasets import (
    BLOCK,
    FARM,
    FIVE,
    HILL_TOWN,
    QUARTER,
    WORK,
    DataSet,
    children_cpu,
    cpu_seconds,
    engine,
    print_table,
    reports,
)

_COMPARED = (
    (HILL_TOWN, ("corner-house", "white-house")),
    (QUARTER, ("0999001100000003",)),
    (BLOCK, FIVE),
    (FARM, ("shed", "workshop")),
)
_FLAGS = ("--resolution-level", "0", "--estimate-roi", "0", "--tower-mode", "0", "--process-priority", "0")
# Its tolerance is a share of the depth. The default of 0.01 is 6 m on the block, and suits the kite photos.
_DEPTH_TOLERANCE = {BLOCK.name: 0.0003, QUARTER.name: 0.0003, HILL_TOWN.name: 0.0003, FARM.name: 0.01}


def compare(binaries: Path) -> None:
    for data_set, ids in _COMPARED:
        _compare_on(data_set, ids, binaries.resolve())


def _compare_on(data_set: DataSet, ids: Sequence[str], binaries: Path) -> None:
    project = data_set.triangulated(WORK / f"openmvs-{data_set.name}", ids)
    engine("match-dense", "--project", project)
    rows = []
    for name in ids:
        ours = cpu_seconds(project, "match-dense", ids=[name])
        # As a plain workspace, every photo gets a depth map and nothing is masked. Start-up is included.
        before = children_cpu()
        engine("match-dense", "--project", project / name / "colmap")
        unmasked = children_cpu() - before
        rows.append([_run_peer(project / name, _DEPTH_TOLERANCE[data_set.name], binaries), ours, unmasked])
        _to_laz(project / name, np.array(reports(project)[name]["origin"]))
    table: list[list[object]] = [
        [name, f"{peer:.0f}", f"{ours:.1f}", f"{peer / ours:.0f}", f"{unmasked:.1f}", f"{peer / unmasked:.0f}"]
        for name, (peer, ours, unmasked) in zip([*ids, "all"], [*rows, np.sum(rows, axis=0)])
    ]
    header = ["building", "OpenMVS CPU-s", "ours", "ratio", "ours, all views and pixels", "ratio"]
    if data_set is not FARM:
        header += ["dense F1: OpenMVS", "ours"]
        for file in ("openmvs.laz", "dense.laz"):
            for row, scores in zip(table, data_set.scores(project, file, ids).values()):
                row.append(scores["f1_10"])
    print_table(f"OpenMVS on {data_set.name}", header, table)


def _run_peer(folder: Path, depth_tolerance: float, binaries: Path) -> float:
    """The CPU-seconds of matching and fusion."""
    work = folder / "openmvs"
    shutil.copytree(folder / "colmap", work)
    (work / "dense.ini").write_text(f"Depth Diff Threshold = {depth_tolerance}\n", encoding="ascii")
    convert = [str(binaries / "InterfaceCOLMAP"), "-i", ".", "-o", "scene.mvs"]
    subprocess.run(convert, cwd=work, check=True, stdout=sys.stderr)
    before = children_cpu()
    densify = [str(binaries / "DensifyPointCloud"), "scene.mvs", "--dense-config-file", "dense.ini", *_FLAGS]
    subprocess.run(densify, cwd=work, check=True, stdout=subprocess.DEVNULL)
    return children_cpu() - before


def _to_laz(folder: Path, origin: np.ndarray) -> None:
    """Its cloud in map coordinates, for scoring."""
    clouds = pymeshlab.MeshSet()
    clouds.load_new_mesh(str(folder / "openmvs" / "scene_dense.ply"))
    cloud = laspy.create()
    cloud.header.offsets, cloud.header.scales = origin, np.full(3, 0.001)
    cloud.xyz = clouds.current_mesh().vertex_matrix() + origin
    cloud.write(folder / "openmvs.laz")
