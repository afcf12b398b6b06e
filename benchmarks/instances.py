"""Finding buildings, in generated scenes and in photos."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

import numpy as np
import shapely
from block_mesh import true_groups
from datasets import BLOCK, FARM, ROOT, WORK, DataSet, children_cpu, engine, print_table, use_test_weights

from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.geometry.polygons import iou
from sam_recon.methods.instances import clustered_buildings, cues_of, ids_of, masked_buildings
from sam_recon.spec.area.instances import BuildingCues

sys.path.append(str(ROOT / "tests"))
from nadir_scene import labelled_correctly, nadir_scene, with_faults

_SEEDS = range(100, 120)  # the rules were developed on 0 to 19
_GOOD = 0.95
_FOUND_IOU = 0.6


def voting() -> None:
    """On generated scenes, whose masks have known faults."""
    rows, options = [], BuildingCues()
    for title, attached, shares in (("With semi-detached pairs", True, (0, 0.2, 0.4)), ("All detached", False, (0.2,))):
        scores: dict[float, list[list[float]]] = {share: [] for share in shares}
        for seed in _SEEDS:
            made = nadir_scene(seed, attached=attached)
            cues = cues_of(made.ties.points, made.ties.colours, made.views[0].gsd_m(made.scene.origin), options)
            clustered = clustered_buildings(cues, options.smallest_building)
            for share in shares:
                given = (with_faults(made, share, seed), range(len(made.views)), made.views, made.ties, cues)
                found = [masked_buildings(*given, options.smallest_building, vote)[0] for vote in (True, False)]
                ids = [ids_of(own, len(made.ties)) for own in (*found, clustered)]
                wrong = float(np.mean(made.truth[ids[0] > 0] == 0))
                scores[share].append([*(labelled_correctly(own, made.truth) for own in ids), wrong])
        rows += [
            [title, f"{share:.0%}", sum(row[0] >= _GOOD for row in own), np.min(own, axis=0)[0], *np.mean(own, axis=0)]
            for share, own in scores.items()
        ]
    header = ["scene", "faulty masks", "scenes at 95%", "worst", "voting", "unvoted", "clustering", "of no building"]
    print_table("Building points with the right id", header, rows)


def found_in_photos() -> None:
    """Both methods on the sets that have outlines, and on the one that has none."""
    use_test_weights()
    folder = WORK / "instances"
    shutil.rmtree(folder, ignore_errors=True)
    rows = []
    for data in (FARM, BLOCK, DataSet("gps-photos", "", "", "")):
        survey = folder / f"{data.name}.gpkg"
        if data.orientation:
            delivery = ("--orientation", data.path(data.orientation), "--images", data.path("images"))
            engine("import-survey", *delivery, "--crs", data.crs, "--out", survey)
            engine("tie-points", "--survey", survey, "--out", survey.with_suffix(".laz"))
        else:
            engine("orient-photos", "--images", data.path(""), "--out", survey)
        rows += both_methods(data, survey)
    print_table("Buildings found", ["set", "method", "found", "outlines at IoU 0.6", "IoU", "CPU s"], rows)


def both_methods(data: DataSet, survey: Path) -> list[list[object]]:
    rows = list[list[object]]()
    for method in ("SAM and voting", "clustering"):
        started, out = children_cpu(), survey.with_stem(f"{survey.stem} {method}")
        choice = ["--no-sam"] if method == "clustering" else ["--workers", 1]
        engine("find-buildings", "--survey", survey, "--out", out, *choice)
        found = _outlines(out, data.crs or "EPSG:32617")
        true = _outlines(data.path(data.footprints), data.crs) if data.footprints else {}
        if data is BLOCK:  # No photo shows a party wall.
            true = {str(number): own for number, own in enumerate(true_groups())}
        ious = {name: max(iou(own, other) for other in found.values()) for name, own in true.items()}
        hits = f"{sum(own >= _FOUND_IOU for own in ious.values())} of {len(ious)}" if ious else ""
        each = ", ".join(f"{name} {own:.2f}" for name, own in ious.items())
        listed = each if len(ious) <= 5 else f"median {np.median(list(ious.values())):.2f}"
        rows.append([data.name, method, len(found), hits, listed, round(children_cpu() - started)])
    return rows


def _outlines(path: Path, crs: str) -> dict[str, shapely.Geometry]:
    return {own.id: own.outline for own in read_footprints(str(path), crs, warn=lambda _: None)}
