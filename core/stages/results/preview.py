"""preview: one picture of a project's models."""

from __future__ import annotations

from pathlib import Path

from ...formats.base.destination import destination
from ...formats.images.photos import write_png
from ...methods.render import contact_sheet
from ...spec.errors import InputError
from ...spec.events import Listener
from ...spec.inputs import PreviewOutput, ProjectInput
from ...store.models import has_model, read_model
from ...store.project import Project


def preview(source: ProjectInput, output: PreviewOutput, _listener: Listener) -> dict[str, str | int]:
    project = Project.open(Path(source.project))
    models = [
        read_model(building).finest
        for building in project.buildings(source.ids or project.selection)
        if has_model(building)
    ]
    if not models:
        raise InputError(f"The buildings in {project.folder} have no mesh or proxy yet. Reconstruct them first.")
    path = Path(output.out).resolve()
    if path.suffix.lower() != ".png":
        raise InputError(f"The picture is a PNG, so {path.name} must end in .png.")
    destination(path, [".png"], [])
    textured = models if any(model.texture for model in models) else []
    write_png(path, contact_sheet([model.mesh for model in models], textured))
    return {"out": str(path)}
