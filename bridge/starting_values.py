"""What an algorithm's dialog opens with: the dock's settings, the project's CRS, and a lasting place for a survey.

They are no defaults: a script or a model that leaves a parameter out is not affected.
"""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtCore import QStandardPaths

from ..core.spec.parameters import Kind, Stage
from ..core.spec.results.handing_over import RUN_REPORT
from .compatibility import METRES

_MAKE_A_SURVEY = ("import-survey", "orient-photos")
_WORK_IN_THE_DOCKS_FOLDER = ("reconstruct", "link", "map-area", "check-register")
# Elsewhere these names have another meaning: the buildings of a city mesh, or the database to publish to.
_SURVEY = ("survey", "database", "schema")
_SITE = ("buildings", "id_field", "ground_field", "roof_field", "terrain", "preset", "sam")
_docks: list[Callable[[], dict[str, Any]]] = []


def follow_dock(settings: Callable[[], dict[str, Any]] | None) -> None:
    """`settings` gives the dock's values by the names of Reconstruct's parameters."""
    _docks[:] = [settings] if settings else []


def starting_values(stage: Stage) -> dict[str, Any]:
    """By the name of the parameter. Call it on the main thread. Without a dock there are none."""
    if not _docks:
        return {}
    dock, project = _docks[0](), QgsProject.instance()
    kinds = {declared.name: declared.kind for declared in stage.parameters}
    values = {"project": dock.get("out")}
    if stage.name in _MAKE_A_SURVEY:
        values.update(out=str(unused_path(work_folder(project) / "survey.gpkg")), crs=_fit_for_a_survey(project.crs()))
    elif "survey" in kinds and kinds.get("cloud", Kind.NEW_FILE) is Kind.NEW_FILE:  # A cloud would compete with it.
        values.update({name: dock.get(name) for name in (*_SURVEY, *_SITE)})
    if stage.name in _WORK_IN_THE_DOCKS_FOLDER:
        values["out"] = dock.get("out")
    elif stage.name in ("package", "export") and dock.get("out"):
        values.update(out=str(beside(Path(dock["out"]), stage.name)), terrain=dock.get("terrain"))
    elif stage.name == "report-run" and dock.get("out"):
        values["out"] = str(Path(dock["out"], RUN_REPORT))
    return {name: value for name, value in values.items() if name in kinds and value}


def beside(project_folder: Path, kind: str) -> Path:
    """Where an export goes unless the user says otherwise."""
    return project_folder.parent / f"{project_folder.name}-{kind}"


def work_folder(project: QgsProject) -> Path:
    """Beside the QGIS project, or among the user's documents while that is not saved."""
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return Path(project.homePath() or (documents if documents.is_dir() else Path.home()))


def unused_path(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())


def _fit_for_a_survey(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem | None:
    """A project often has the CRS of its web basemap, in which no survey is delivered."""
    return crs if crs.isValid() and crs.mapUnits() == METRES and crs.projectionAcronym() != "merc" else None
