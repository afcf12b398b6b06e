"""straighten-mesh: anyone's mesh, made flat, sharp and light, with its texture."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...formats.base.atomic import delivery, replacing
from ...formats.base.destination import destination, marked, side_destination
from ...formats.meshes.foreign_mesh import read_textured_mesh, rounding_step
from ...formats.meshes.mesh_files import MESH_SUFFIXES, write_any_mesh
from ...formats.meshes.placement import placement_of
from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from ...methods.straighten import Straightened, straightened, validity_of
from ...methods.texture import carry_over
from ...spec.building.straightening import StraightenOptions
from ...spec.city.given_mesh import MeshFiles
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress

_VERSION = 1
_is_our_figures = marked(rb'"faces_by_snapped_vertices"')
_DEFECTS = {
    "self_intersecting_faces": "Self-intersecting faces",
    "non_manifold_edges": "Non-manifold edges",
    "non_manifold_vertices": "Non-manifold vertices",
}


def straighten_mesh(files: MeshFiles, options: StraightenOptions, listener: Listener) -> dict[str, str | int]:
    path = Path(files.mesh)
    out = destination(files.out, MESH_SUFFIXES, [path])
    figures_path = side_destination(files.figures, out.with_suffix(".json"), _is_our_figures, [".json"], [path])

    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    source = read_textured_mesh(path, warn)
    listener(Progress(0.1, "straightening"))
    result = straightened(source.mesh, options, progress=lambda done: listener(Progress(0.1 + 0.7 * done)))
    if (step := rounding_step(source.mesh)) > result.settings.tolerance:
        warn(f"{path} has single-precision coordinates, in steps of {step:.3g}. Raise --snap-tolerance above that.")
    listener(Progress(0.8, "writing"))
    figures = {"version": _VERSION, "mesh": str(path.resolve()), **_figures(source.mesh, result, options)}
    with delivery(), replacing(figures_path) as scratch:
        write_any_mesh(out, carry_over(source, result.mesh), *_place(path, warn))
        scratch.write_text(json.dumps(figures, indent=1), encoding="utf-8")
    listener(Progress(1.0))
    for line in (*_summary(figures), f"Results: {out} and {figures_path}"):
        listener(Message(line))
    return {"out": str(out), "figures": str(figures_path), "faces": len(result.mesh.faces)}


def _place(path: Path, warn: Callable[[str], None]) -> tuple[str, Array | None]:
    """The CRS and origin that the result takes over, since it will not lie beside the notes of its source."""
    try:
        stated = placement_of(path, path)
    except InputError as error:
        warn(f"The result names no CRS. {error}")
        return "", None
    return (stated.crs, stated.offset) if stated and stated.crs and stated.matrix is None else ("", None)


def _figures(source: Mesh, result: Straightened, options: StraightenOptions) -> dict[str, Any]:
    distances = Surface(result.mesh).nearest(source.vertices).distances
    return {
        "parameters": asdict(options),
        "snap_tolerance": result.settings.tolerance,
        "main_planes": asdict(result.settings.main),
        "small_planes": asdict(result.settings.small),
        "planes": result.planes,
        "faces_by_snapped_vertices": list(result.faces_by_snapped_vertices),
        "share_within_tolerance": float((distances <= result.settings.tolerance).mean()),
        "largest_distance": float(distances.max()),
        "before": asdict(validity_of(source)),
        "after": asdict(validity_of(result.mesh)),
    }


def _summary(figures: dict[str, Any]) -> list[str]:
    before, after = figures["before"], figures["after"]
    snapped = ", ".join(map(str, figures["faces_by_snapped_vertices"]))
    return [
        f"Found {figures['planes']} planes. Faces with 0, 1, 2 and 3 snapped vertices: {snapped}.",
        f"Faces: {before['faces']} before, {after['faces']} after ({1 - after['faces'] / before['faces']:.0%} fewer).",
        *(f"{label}: {before[name]} before, {after[name]} after." for name, label in _DEFECTS.items()),
        f"{figures['share_within_tolerance']:.1%} of the original vertices lie within the snapping tolerance, "
        f"{figures['snap_tolerance']:.3g}, of the result.",
    ]
