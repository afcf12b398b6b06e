"""The stage that takes results to PostGIS."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs import CONNECTION_HELP
from ..parameters import Kind, Output, Record, Stage, parameter


@dataclass(frozen=True)
class Publication(Record):
    project: str = parameter(Kind.FOLDER, "Project folder", "The folder that the previous stage handed on.")
    database: str = parameter(Kind.DATABASE, "PostGIS connection", CONNECTION_HELP)
    schema: str = parameter(
        Kind.TEXT, "Schema", "Where the tables go. It is made if it does not exist.", "sam_recon_results"
    )
    ids: tuple[str, ...] = parameter(
        Kind.TEXT_LIST,
        "Building ids",
        "Publish these buildings only. By default: all that are not outdated.",
        (),
        advanced=True,
    )


STAGES = (
    Stage(
        "publish",
        "Publish to PostGIS",
        "Reconstruction",
        "Copies a project's result layers to PostGIS, in one transaction. A building that was published before is "
        "replaced, and the others stay, so several projects can fill one schema.",
        (Publication,),
        (Output("project", Kind.FOLDER, "Project folder"), Output("published", Kind.INTEGER, "Published buildings")),
    ),
)
