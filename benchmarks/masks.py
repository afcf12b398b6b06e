"""Every kind of building mask against the labels of oblique-block, and the time of the importance maps."""

from __future__ import annotations

import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from datasets import BLOCK, WORK, engine, print_table, use_test_weights

from sam_recon.formats.base.atomic import remove
from sam_recon.formats.images.photos import read_png
from sam_recon.geometry.arrays import Array
from sam_recon.geometry.cameras.camera import View
from sam_recon.methods.importance.entropy import kernel_entropy
from sam_recon.methods.views.cropping import labels_in
from sam_recon.stages.building.shared_tiles import tile_volume
from sam_recon.store.building import Building
from sam_recon.store.crops import read_crop_views
from sam_recon.store.masks import read_mask_scores, read_masks
from sam_recon.store.project import Project
from sam_recon.store.source_photos import source_photos

LEAST_PIXELS = 6000
CELL_M = 24
UNGUIDED = "--no-guide-masks --least-agreement 0"

# A building's true mask in each crop, packed; only for the photos where it covers enough pixels.
Truth = dict[str, dict[str, Array]]


@dataclass(frozen=True)
class Case:
    """`buildings` names one of the samples. A `cold` run starts without embeddings."""

    flags: str
    buildings: str = "all"
    cold: bool = False


CASES = (
    Case("geometry"),
    Case("relief"),
    Case("sam", cold=True),
    Case("sam", "every ninth"),
    Case(f"sam {UNGUIDED}", "every ninth"),
    Case("sam-box", "every ninth"),
    Case("sam-point", "every ninth"),
    Case("sam-automatic", "every ninth"),
    Case(f"sam-box --fixed-buffers {UNGUIDED}", "every ninth"),
    Case("sam", "fullest cell"),
    Case(f"sam --shared-cell {CELL_M}", "fullest cell", cold=True),
)


def masks() -> None:
    use_test_weights()
    project = Project.open(BLOCK.triangulated(WORK / "masks"))
    buildings = project.buildings(sorted(project.selection))
    truth, chosen, rows = true_masks(buildings), samples(buildings), []
    for case in CASES:
        ids = [building.id for building in chosen[case.buildings]]
        forget(project, ids, case.cold)
        engine("segment", "--project", project.folder, "--mask-mode", *case.flags.split(), "--ids", *ids)
        rows.append([f"`{case.flags}`", f"{case.buildings} ({len(ids)})", *scored(project.buildings(ids), truth)])
    header = ("mask mode", "buildings", "masks", "mean IoU", "recall", "worst building", "SAM's score", "rejected")
    print_table("Building masks", (*header, "CPU-s a crop"), rows)


def entropy() -> None:
    rows = [[name, f"{entropy_seconds(labels):.2f}"] for name, labels in entropy_cases().items()]
    print_table("Kernel entropy, 4 megapixels and 50 segments", ("segments", "CPU-s"), rows)


def samples(buildings: list[Building]) -> dict[str, list[Building]]:
    """The slow cases run on buildings chosen by rule, without a look at any result."""
    cells = defaultdict(list)
    for building in buildings:
        if tile := tile_volume(building.volume.moved(building.origin), CELL_M):
            cells[tile.outline.bounds, tile.bottom].append(building)
    return {"all": buildings, "every ninth": buildings[::9], "fullest cell": max(cells.values(), key=len)}


def forget(project: Project, ids: Sequence[str], cold: bool) -> None:
    for building in project.buildings(ids):
        building.begin("segment")
        if cold:
            remove(building.cache_path)
            remove(project.folder / building.cache_path.name)


def true_masks(buildings: Sequence[Building]) -> Truth:
    ids = np.load(BLOCK.path("truth/truth.npz"))["ids"].tolist()
    users: dict[str, list[tuple[Building, View, View]]] = defaultdict(list)
    for building in buildings:
        photos = source_photos(building)
        for crop in read_crop_views(building):
            users[photos[crop.name].view.name].append((building, crop, photos[crop.name].view))
    truth: Truth = defaultdict(dict)
    for name, crops in users.items():
        labels = read_png(BLOCK.path(f"truth/labels/{name}.png"))
        areas = np.bincount(labels[labels > 0], minlength=len(ids) + 1)
        for building, crop, photo in crops:
            label = ids.index(building.id) + 1
            if areas[label] > LEAST_PIXELS:
                truth[building.id][crop.name] = np.packbits(labels_in(crop, photo, labels) == label)
    return truth


def scored(buildings: Sequence[Building], truth: Truth) -> list[str]:
    ious, recalls, entries = defaultdict(list), [], []
    for building in buildings:
        views = [view for view in read_crop_views(building) if view.name in truth[building.id]]
        masks, scores = read_masks(building, views), read_mask_scores(building)
        if masks is None:
            sys.exit(f"{building.id} has no masks: {building.report.reason}")
        for view, mask in zip(views, masks):
            true = np.unpackbits(truth[building.id][view.name], count=mask.size).reshape(mask.shape) > 0
            ious[building.id].append((mask & true).sum() / (mask | true).sum())
            recalls.append((mask & true).sum() / true.sum())
            entries.append(scores[view.name])
    own_scores = [entry["score"] for entry in entries if "score" in entry]
    return [
        str(len(entries)),
        f"{np.mean(np.concatenate(list(ious.values()))):.3f}",
        f"{np.mean(recalls):.3f}",
        f"{min(map(np.mean, ious.values())):.3f}",
        f"{np.mean(own_scores):.3f}" if own_scores else "",
        str(sum(entry["source"] == "rejected" for entry in entries)) if own_scores else "",
        f"{seconds_per_crop(buildings, 'segment'):.3f}",
    ]


def seconds_per_crop(buildings: Sequence[Building], stage: str) -> float:
    crops = sum(building.report.figures["crop"]["photos_used"] for building in buildings)
    return sum(building.report.cpu_seconds[stage] for building in buildings) / crops


def entropy_cases() -> dict[str, Array]:
    """Segments as parts are, and the worst case: each of them spread over the whole picture."""
    rng = np.random.default_rng(0)
    seeds = np.ones((2000, 2000), np.uint8)
    seeds[tuple(rng.integers(2000, size=(2, 50)))] = 0
    _, nearest = cv2.distanceTransformWithLabels(seeds, cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL)
    return {"compact": nearest - 1, "scattered": rng.integers(50, size=seeds.shape)}


def entropy_seconds(labels: Array) -> float:
    """The median of three runs."""
    runs = []
    for _ in range(3):
        started = time.process_time()
        kernel_entropy(labels.astype(np.uint16), max(labels.shape) // 8)
        runs.append(time.process_time() - started)
    return float(np.median(runs))
