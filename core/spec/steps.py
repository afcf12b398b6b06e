"""What the stages that take a project folder and hand it on have in common."""

from __future__ import annotations

from .inputs import ProjectInput
from .options import Execution
from .parameters import Kind, Output, Record, Stage

RECONSTRUCTION = "Reconstruction"
STEPS = "Stage by stage"
EVERY_RUN = (
    Output("project", Kind.FOLDER, "Project folder"),
    Output("buildings_layer", Kind.POLYGONS, "Buildings"),
    Output("failed", Kind.INTEGER, "Buildings that failed"),
)


def project_step(name: str, label: str, help: str, options: type[Record], *outputs: Output) -> Stage:
    return Stage(name, label, STEPS, help, (ProjectInput, options, Execution), (*EVERY_RUN, *outputs))
