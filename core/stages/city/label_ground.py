"""label-ground: which faces of a city mesh are the ground."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...formats.base.atomic import delivery
from ...formats.meshes.mesh_files import MESH_SUFFIXES, write_any_mesh
from ...formats.meshes.ply import write_labelled_mesh
from ...methods.citymesh import find_ground
from ...methods.citymesh.mending import mended
from ...methods.citymesh.pieces import joined, taken
from ...spec.city.city_mesh import CityMesh, GroundFiles, GroundOptions
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from .city_source import CitySource

_LABELS = {"other": (235, 200, 90), "ground": (140, 95, 60)}  # numbered from 0


def label_ground(
    mesh: CityMesh, files: GroundFiles, options: GroundOptions, listener: Listener
) -> dict[str, str | int]:
    source = CitySource.open(mesh, listener)
    out = source.mesh_destination(files.out, [".ply"])
    rest = source.mesh_destination(files.without_ground, MESH_SUFFIXES) if files.without_ground else None
    if rest == out:
        raise InputError(f"Both results are to be {out}. Give each a file of its own.")
    model = mended(joined([tile if rest else replace(tile, texture=None) for tile in source.tiles()]))
    listener(Progress(0.3, "labelling"))
    ground = find_ground(model.mesh.moved(-np.round(model.mesh.vertices.mean(axis=0))), options)
    listener(Progress(0.9, "writing"))
    with delivery():
        write_labelled_mesh(out, model.mesh, ground.faces, _LABELS, source.crs or "")
        if rest and not ground.faces.all():
            write_any_mesh(rest, taken(model, ~ground.faces), source.crs or "")
    outputs: dict[str, str | int] = {
        "out": str(out),
        "faces": len(ground.faces),
        "ground_faces": int(ground.faces.sum()),
    }
    if ground.terrain is None:
        listener(Message(f"{source.path} shows no ground. Check that it is in metres, with z up.", warning=True))
    if rest and ground.faces.all():
        listener(Message(f"All of the mesh is ground, so {rest} is not written.", warning=True))
    elif rest:
        outputs["without_ground"] = str(rest)
    listener(Progress(1.0))
    listener(
        Message(
            f"{outputs['ground_faces']} of {outputs['faces']} faces are ground, with cells of "
            f"{ground.slicing.cell_m:.1f} m, layers of {ground.slicing.layer_m:.1f} m and a tolerance of "
            f"{ground.tolerance_m:.2f} m. Result: {out}"
        )
    )
    return outputs
