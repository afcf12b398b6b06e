"""index-clouds: the dense clouds in a form that every QGIS can draw."""

from __future__ import annotations

from pathlib import Path

from ...formats.clouds.ept import write_ept
from ...formats.clouds.laz import read_cloud
from ...spec.events import Listener, Progress
from ...spec.inputs import ProjectInput
from ...spec.results.inspection import CLOUD_INDEX
from ...store.project import Project


def index_clouds(source: ProjectInput, listener: Listener) -> dict[str, str | int]:
    project = Project.open(Path(source.project))
    buildings = [
        building for building in project.buildings(source.ids or project.selection) if building.has("match-dense")
    ]
    for done, building in enumerate(buildings, 1):
        index = building.folder / CLOUD_INDEX
        if not index.is_file() or index.stat().st_mtime < building.dense_path.stat().st_mtime:
            write_ept(index.parent, read_cloud(building.dense_path), project.crs)
        listener(Progress(done / len(buildings)))
    return {"project": str(project.folder), "clouds": len(buildings)}
