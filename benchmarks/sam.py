"""SAM's models against each other, and the papers' uses of SAM and their priors on real shapes."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from datasets import (
    BLOCK,
    FARM,
    HILL_TOWN,
    QUARTER,
    WEIGHTS,
    WORK,
    DataSet,
    engine,
    print_table,
    reports,
    use_test_weights,
)
from masks import true_masks

from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.formats.poses.workspace import read_views
from sam_recon.geometry.cameras.crop import Crop
from sam_recon.geometry.cameras.sight import Sight, nearest_sight
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.methods.segment.masking import BuildingMask
from sam_recon.methods.segment.model_prompts import mask_from_model
from sam_recon.methods.segment.remote import RemoteModel
from sam_recon.native.library_process import cpu_seconds
from sam_recon.spec.building.masks import ModelOptions
from sam_recon.stages.setup.sam_setup import set_up_sam
from sam_recon.store.crops import read_crops
from sam_recon.store.project import Project
from sam_recon.store.sights import read_sights

_MODELS = (
    ("sam2_tiny.safetensors", "512"),
    ("sam2_tiny.safetensors", "1024"),
    ("vit_b.safetensors", "1024"),
    ("mobile_sam.pt", "512"),
)
_BUILDINGS = ((QUARTER, "0999001100000014"), (HILL_TOWN, "small-house"), (FARM, "shed"))
_PHOTOS = 12
# The flags of segment, of importance and of match-dense.
_METHODS = (
    ("", "", ""),
    ("", "", "--no-triangulation-prior"),
    ("", "", "--no-cost-aggregation"),
    *((f"--mask-mode {mode}", "", "") for mode in ("sam", "sam-box", "sam-point", "sam-automatic")),
    *(("", f"--importance {name} --keep-share 0.4", "") for name in ("canny", "sam-edges", "sam-entropy")),
    ("", "--importance sam-edges --keep-share 1 --part-preset facades", ""),
)


def models() -> None:
    project = WORK / "models"
    engine("reconstruct", *BLOCK.site(project))
    print_table("SAM's models", ("model", "px", "masks", "mean IoU", "lowest", "CPU-s a photo"), model_rows(project))


def model_rows(project: Path) -> list[list[object]]:
    """As `vote` prompts them. Each second building gives one crop, and each from another photo."""
    opened, cases = Project.open(project), []
    buildings = opened.buildings(sorted(opened.selection)[::2])
    truth = true_masks(buildings)
    for number, building in enumerate(buildings):
        sights, _ = read_sights(building) or ([], None)
        views = [v for v in read_views(building.sparse_path) if v.name in truth[building.id]]
        views = [view for view in views if nearest_sight(sights, view).is_of(view)]
        (crop,) = read_crops(building, [views[5 * number % len(views)]])
        true = np.unpackbits(truth[building.id][crop.view.name], count=crop.grey.size).reshape(crop.grey.shape) > 0
        mesh = read_mesh(building.poisson_path).moved(-building.origin)
        cases.append(((crop, mesh, nearest_sight(sights, crop.view)), true))
    rows: list[list[object]] = []
    for name, size in (own for own in _MODELS if (WEIGHTS / own[0]).is_file()):
        model = set_up_sam(ModelOptions(str(WEIGHTS / name), "cpu", size), "this benchmark").load()
        started = cpu_seconds()
        found = model.each(partial(_masked, model), [case for case, _ in cases], 1)
        ious = [(own.mask & true).sum() / (own.mask | true).sum() for own, (_, true) in zip(found, cases) if own]
        rows.append([name, size, len(ious), np.mean(ious), min(ious), f"{(cpu_seconds() - started) / len(cases):.1f}"])
    return rows


def _masked(model: RemoteModel, case: tuple[Crop, Mesh, Sight]) -> BuildingMask | None:
    return mask_from_model(model, *case)


def methods() -> None:
    use_test_weights()
    for data_set, name in _BUILDINGS:
        project = WORK / f"methods-{data_set.name}"
        engine("link", *data_set.site(project), "--ids", name)
        engine("crop", "--project", project, "--max-views", _PHOTOS)
        engine("triangulate", "--project", project)
        rows = [_method_row(data_set, project, name, flags) for flags in _METHODS]
        scores = ("checkpoints' median distance, m",) if data_set is FARM else ("dense F1", "mesh F1")
        print_table(f"{data_set.name}, {name}", ("flags", "masks and maps, CPU-s", "matching", *scores), rows)


def _method_row(data_set: DataSet, project: Path, name: str, flags: Sequence[str]) -> list[object]:
    """SAM's embeddings and parts are cached, so only the first row that needs them pays for them."""
    for stage, own in zip(("segment", "importance", "match-dense", "mesh"), (*flags, "")):
        engine(stage, "--project", project, "--workers", 1, *own.split())
    seconds = reports(project)[name]["cpu_seconds"]
    row: list[object] = [" ".join(flags).strip() or "default"]
    row += [f"{seconds['segment'] + seconds['importance']:.1f}", f"{seconds['match-dense']:.1f}"]
    if data_set is not FARM:
        return row + [data_set.scores(project, file, [name])["mean"]["f1_10"] for file in ("dense.laz", "poisson.ply")]
    with FARM.path("roof_checkpoints.csv").open(encoding="utf-8") as file:
        points = np.array([[own[axis] for axis in "xyz"] for own in csv.DictReader(file) if own["building"] == name])
    distances = Surface(read_mesh(project / name / "poisson.ply")).nearest(points.astype(float)).distances
    return [*row, float(np.median(distances))]
