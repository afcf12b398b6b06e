"""compare-meshes: any mesh against any reference."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ...formats.base.atomic import replacing
from ...formats.base.destination import destination, marked, side_destination
from ...formats.meshes.foreign_mesh import read_any_mesh, rounding_step
from ...formats.meshes.foreign_ply import ply_crs
from ...formats.meshes.ply import write_mesh
from ...formats.meshes.point_pairs import read_point_pairs
from ...geometry.meshes.mesh import Mesh
from ...geometry.similarity import Similarity
from ...methods.evaluate import alignment
from ...methods.evaluate.colouring import error_colours
from ...methods.evaluate.comparison import Comparison, compare
from ...spec.catalogue import STAGES
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.research.comparison import AlignmentOptions, ComparedMeshes, ComparisonOptions

_WORST_PAIR = 0.05  # of the points' spread: clicking is better than that, and a wrong pair worse
_IS_FIGURES = marked(b'"reference_from_mesh"')


def compare_meshes(
    files: ComparedMeshes, options: ComparisonOptions, aligning: AlignmentOptions, listener: Listener
) -> dict[str, Any]:
    inputs = [files.mesh, files.reference, aligning.pairs]
    out = destination(files.out, [".ply"], inputs)
    figures_path = side_destination(files.figures, out.with_suffix(".json"), _IS_FIGURES, [".json"], inputs)
    if aligning.pairs and aligning.align == "search":
        raise InputError("--align search would ignore the point pairs. Choose none or refine, or leave the pairs out.")
    start, residuals = _from_pairs(Path(aligning.pairs), aligning, listener) if aligning.pairs else (None, [])
    mesh, reference = (_read(Path(path), options, listener) for path in (files.mesh, files.reference))

    listener(Progress(0.3, "aligning"))
    pose = _pose(mesh, reference, start or alignment.IDENTITY, aligning)
    mesh = Mesh(pose.apply(mesh.vertices), mesh.faces)
    listener(Progress(0.6, "measuring"))
    comparison = compare(mesh, reference, options)

    colour_range = files.colour_range or 2 * options.tolerance
    coloured = Mesh(mesh.vertices, mesh.faces, error_colours(comparison.vertex_errors, colour_range))
    write_mesh(out, coloured, ply_crs(Path(files.reference)))
    figures = {
        "mesh": _described(files.mesh, mesh),
        "reference": _described(files.reference, reference),
        "parameters": {**asdict(options), **asdict(aligning), "colour_range": colour_range},
        "alignment": {"scale": pose.scale, "reference_from_mesh": pose.matrix.tolist(), "pair_residuals_m": residuals},
        **{name: value for name, value in asdict(comparison).items() if name != "vertex_errors"},
    }
    with replacing(figures_path) as scratch:
        scratch.write_text(json.dumps(figures, indent=1), encoding="utf-8")
    _summarise(comparison, options, listener)
    listener(Message(f"Results: {out} and {figures_path}"))
    known = {"out": str(out), "figures": str(figures_path), **vars(comparison.to_reference), **vars(comparison.surface)}
    return {output.name: known[output.name] for output in STAGES["compare-meshes"].outputs}


def _read(path: Path, options: ComparisonOptions, listener: Listener) -> Mesh:
    mesh = read_any_mesh(path)
    if (step := rounding_step(mesh)) > options.tolerance / 10:
        text = f"{path} has single-precision coordinates, in steps of {step:.3g} m. Smaller errors mean nothing."
        listener(Message(text, warning=True))
    return mesh


def _from_pairs(path: Path, aligning: AlignmentOptions, listener: Listener) -> tuple[Similarity, list[float]]:
    points, targets = read_point_pairs(path)
    if not (alignment.fix_a_rotation(points) and alignment.fix_a_rotation(targets)):
        raise InputError(f"The {len(points)} pairs in {path} fix no rotation. Give three or more, not on one line.")
    pose = alignment.from_pairs(points, targets, aligning.fit_scale)
    residuals = np.linalg.norm(pose.apply(points) - targets, axis=1)
    worst = f"Pair {residuals.argmax() + 1} of {len(points)} fits worst, {residuals.max():.3f} m off."
    is_wrong = residuals.max() > _WORST_PAIR * np.sqrt(targets.var(axis=0).sum())
    listener(Message(f"{worst} Check it in {path}." if is_wrong else worst, warning=bool(is_wrong)))
    return pose, residuals.tolist()


def _pose(mesh: Mesh, reference: Mesh, start: Similarity, aligning: AlignmentOptions) -> Similarity:
    if aligning.align == "search":
        return alignment.from_any_pose(mesh, reference, aligning.fit_scale)
    return alignment.refined(mesh, reference, start, aligning.fit_scale) if aligning.align == "refine" else start


def _described(path: str, mesh: Mesh) -> dict[str, str | int]:
    return {"file": str(Path(path).resolve()), "vertices": len(mesh.vertices), "faces": len(mesh.faces)}


def _summarise(comparison: Comparison, options: ComparisonOptions, listener: Listener) -> None:
    listener(Progress(1.0))
    parts = {"All": comparison.to_reference, "Denser": comparison.denser_half, "Sparser": comparison.sparser_half}
    for name, part in parts.items():
        text = f"mean {part.mean_m:.4f} m, median {part.median_m:.4f} m, Hausdorff {part.hausdorff_m:.4f} m"
        listener(Message(f"{name} vertices: {text}."))
    surface = comparison.surface
    listener(
        Message(
            f"Within {options.tolerance:g} m: precision {surface.precision:.3f}, recall {surface.recall:.3f}, "
            f"F1 {surface.f1:.3f}. Error at 90%: {surface.error_90_m:.4f} m, at 95%: {surface.error_95_m:.4f} m. "
            f"Completeness within {options.completeness_distance:g} m: {surface.completeness:.3f}."
        )
    )
    if not surface.f1:
        text = "The meshes do not meet. Check that they are in the same CRS, or align them."
        listener(Message(text, warning=True))
