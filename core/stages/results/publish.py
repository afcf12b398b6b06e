"""publish: a project's result layers, to PostGIS."""

from __future__ import annotations

from pathlib import Path

from ...geometry.cameras.no_scale import warn_of_no_scale
from ...run.batch import Outputs
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.results.database import Publication
from ...store.postgis import Schema
from ...store.project import Project
from ...store.publication import publish_results
from ...store.results import Results
from .chosen_buildings import handed_on


def publish(publication: Publication, listener: Listener) -> Outputs:
    project, schema = Project.open(Path(publication.project)), Schema(publication.database, publication.schema)
    warn_of_no_scale(project.crs, listener)
    with project.locked():
        wanted, outdated = handed_on(project, publication.ids, listener)
        ids = [building.id for building in project.each_building(wanted)] if publication.ids else wanted
        if not ids:
            raise InputError(f"The project in {project.folder} has no buildings yet. Reconstruct some first.")
        Results(project).complete()
        count = publish_results(
            project, ids, schema, lambda fraction: listener(Progress(fraction, "Publishing")), outdated
        )
    listener(Message(f"Published {count} building(s) to {schema}."))
    return {"project": str(project.folder), "published": count}
