"""reconstruct with its defaults on buildings that are no extruded footprints, and its reviews under poor input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from datasets import HILL_TOWN, QUARTER, TOWERS, WORK, DataSet, cpu_seconds, engine, print_table, reports
from scipy.spatial.transform import Rotation

from sam_recon.formats.poses.opt import write_opt
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.store.building import STAGE_ORDER
from sam_recon.store.surveys.survey import read_survey

_PIXEL_MM = 0.00752
_TRIED = tuple(f"09990011000000{number}" for number in ("01", "07", "10", "14"))
_POOR, _GOOD = 0.85, 0.97


def quarter() -> None:
    project = _reconstructed(QUARTER)
    truth, found = np.load(QUARTER.path("truth/truth.npz")), _figures(project)
    volumes = [found[name]["volume_m3"] / true for name, true in zip(truth["ids"], truth["volumes"]) if name in found]
    parts = QUARTER.scores(project, "mesh.ply")["parts"]
    print_table("Recall of its parts at 15 cm", list(parts), [[f"{recall:.2f}" for recall in parts.values()]])
    misses = np.abs(np.array(volumes) - 1)
    print_table("Its volumes", ("within 5%", "worst"), [[f"{(misses <= 0.05).sum()} of {len(misses)}", misses.max()]])


def hill_town() -> None:
    _reconstructed(HILL_TOWN)


def towers() -> None:
    project = WORK / TOWERS.name
    usage = engine("reconstruct", *TOWERS.site(project))
    rows = [[name, own["roof_z"], own["faces"], own["review"]] for name, own in _figures(project).items()]
    title = f"{TOWERS.name} ({usage.seconds:.0f} s, peak {usage.peak_gb:.2f} GB)"
    print_table(title, ("building", "top, m", "faces", "review"), rows)


def review() -> None:
    """Whether poor models get a review, and good ones none."""
    QUARTER.site(WORK / "review")
    photos = read_survey(WORK / f"{QUARTER.name}.gpkg").photos
    one_side = [photo for photo in photos if photo.view.axis[:2] @ photos[0].view.axis[:2] > 0.3]
    trials: dict[str, Callable[[], Sequence[Photo]]] = {
        "3 px off": lambda: _turned(photos, 3),
        "10 px off": lambda: _turned(photos, 10),
        "20 px off": lambda: _turned(photos, 20),
        "five photos": lambda: photos[3::10],
        "one side": lambda: one_side,
    }
    rows = []
    for label, delivery in trials.items():
        project = WORK / f"review-{label.replace(' ', '-')}"
        write_opt(project.with_suffix(".opt"), delivery(), _PIXEL_MM)
        disturbed = replace(QUARTER, orientation=str(project.with_suffix(".opt")))
        engine("reconstruct", *disturbed.site(project), "--ids", *_TRIED)
        scores, found = QUARTER.scores(project, "mesh.ply", _TRIED), _figures(project)
        f1 = np.array([scores[name]["f1_25"] for name in _TRIED])
        told = np.array([name not in found or bool(found[name]["review"]) for name in _TRIED])
        counts = (f"{told[chosen].sum()} of {chosen.sum()}" for chosen in (f1 < _POOR, f1 > _GOOD))
        rows.append([label, f"{len(found)} of {len(_TRIED)}", float(f1.mean()), float(f1.min()), *counts])
    header = ("input", "meshes", "F1 at 25 cm", "lowest", f"told, of those under {_POOR}", f"of those over {_GOOD}")
    print_table("Reviews", header, rows)


def _reconstructed(data_set: DataSet) -> Path:
    project = WORK / data_set.name
    usage = engine("reconstruct", *data_set.site(project))
    dense, mesh = (data_set.scores(project, name) for name in ("dense.laz", "mesh.ply"))
    found = _figures(project)
    rows = [
        [
            name,
            dense[name]["f1_10"],
            own["f1_10"],
            own["f1_25"],
            *(found.get(name, {}).get(k, "") for k in ("faces", "review")),
        ]
        for name, own in mesh.items()
        if name != "parts"
    ]
    title = f"{data_set.name} ({usage.seconds:.0f} s, peak {usage.peak_gb:.2f} GB)"
    print_table(title, ("building", "dense F1", "mesh F1", "at 25 cm", "faces", "review"), rows)
    by_stage = [f"{cpu_seconds(project, stage) / len(found):.1f}" for stage in STAGE_ORDER]
    print_table("CPU-seconds a building", STAGE_ORDER, [by_stage])
    return project


def _figures(project: Path) -> dict[str, dict[str, Any]]:
    """Of the buildings that have a mesh."""
    finished = {name: own["figures"] for name, own in reports(project).items() if own["status"] == "ok"}
    return {name: own["mesh"] | own["straighten"] for name, own in finished.items()}


def _turned(photos: Sequence[Photo], error_px: float) -> list[Photo]:
    """Each photo tilted a random way, so that its picture moves by `error_px`."""
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, len(photos))
    turned = []
    for photo, angle in zip(photos, angles):
        tilt = Rotation.from_rotvec(np.array([np.cos(angle), np.sin(angle), 0]) * error_px / photo.view.camera.focal_px)
        turned.append(replace(photo, view=replace(photo.view, rotation=tilt.as_matrix() @ photo.view.rotation)))
    return turned
