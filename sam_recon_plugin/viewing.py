"""The ways to look at a building's results: on the map, in 3D, as a cloud, as a report."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsCsException, QgsProject
from qgis.PyQt.QtCore import QObject, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..bridge.errors import CancelledError, EngineError
from ..bridge.translation import tr
from ..core.spec.project_files import DENSE_CLOUD, OUTDATED
from .compatibility import HAS_TILED_SCENES
from .jobs import Job, Request
from .notices import warn
from .project_folder import Outcome, ProjectFolder, report_of
from .result_group import ResultGroup
from .view3d import No3DError, Target, show_in_3d

MOST_CLOUDS = 25  # each is a layer
_MAX_TEXTURED = 60
_MAX_REPORTS = 10


class Viewing(QObject):
    def __init__(self, iface: Any, parent: QObject) -> None:
        super().__init__(parent)
        self._iface = iface
        self.clouds, self.tiles = Job(self, quiet=True), Job(self, quiet=True)
        self._then: dict[Job, Callable[[dict[str, Any]], None]] = {}
        for job in (self.clouds, self.tiles):
            job.succeeded.connect(self._prepared)
            job.failed.connect(self._complain)

    def zoom(self, folder: ProjectFolder, outcomes: Sequence[Outcome]) -> None:
        outcomes = [outcome for outcome in outcomes if not outcome.outline.isEmpty()]
        if not outcomes:
            warn(self._iface, tr("The results have no footprint of this building."))
            return
        canvas = self._iface.mapCanvas()
        target = Target.around(outcomes).seen_in(canvas.mapSettings().destinationCrs())
        canvas.setExtent(target.extent.scaled(2.5))
        canvas.refresh()
        canvas.flashGeometries([outcome.outline for outcome in outcomes], outcomes[0].crs)

    def show_in_3d(self, folder: ProjectFolder, outcomes: Sequence[Outcome], textured: bool = True) -> None:
        outcomes = _modelled(outcomes)
        if not outcomes:
            warn(self._iface, tr("This building has no model yet."))
            return
        group, target = ResultGroup(folder, QgsProject.instance()), Target.around(outcomes)
        self.tiles.abandon()
        if not group.is_loaded:
            group.update()
        group.show_models(outcomes)
        try:
            scene_crs = show_in_3d(self._iface, target)
        except (No3DError, QgsCsException) as error:
            warn(self._iface, str(error))
            return
        if textured and HAS_TILED_SCENES:
            self._texture(folder, outcomes, target, scene_crs)

    def load_clouds(self, folder: ProjectFolder, outcomes: Sequence[Outcome], visible: bool = True) -> None:
        outcomes = [outcome for outcome in outcomes if (outcome.folder / DENSE_CLOUD).is_file()][:MOST_CLOUDS]
        if outcomes:
            group = ResultGroup(folder, QgsProject.instance())
            self._then[self.clouds] = lambda _: group.add_clouds(outcomes, visible)
            self.clouds.start(
                Request("index-clouds", {"project": str(folder.path), "ids": [outcome.id for outcome in outcomes]})
            )
        elif visible:
            warn(self._iface, tr("This building has no dense cloud."))

    def open_reports(self, folder: ProjectFolder, outcomes: Sequence[Outcome]) -> None:
        reports = [report for outcome in outcomes[:_MAX_REPORTS] if (report := report_of(outcome.folder))]
        if not reports:
            warn(self._iface, tr("This building has no report yet."))
        for report in reports:
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(report))):
                warn(self._iface, tr("No program on this computer opens {path}.").format(path=report))

    def abandon(self) -> None:
        self.clouds.abandon()
        self.tiles.abandon()

    def unload(self) -> None:
        self.clouds.close()
        self.tiles.close()

    def _texture(
        self, folder: ProjectFolder, chosen: Sequence[Outcome], target: Target, scene_crs: QgsCoordinateReferenceSystem
    ) -> None:
        """The view shows plain meshes until the engine has written the scene's buildings as 3D Tiles."""
        group = ResultGroup(folder, QgsProject.instance())
        ids = {outcome.id for outcome in chosen}
        for box in (target.scene, target.extent):
            # An outdated building may stand where its successor does, so it is shown only on request.
            nearby = _modelled(folder.outcomes(near=box))
            outcomes = [outcome for outcome in nearby if outcome.id in ids or not outcome.review.startswith(OUTDATED)]
            if len(outcomes) <= _MAX_TEXTURED:
                break
        if len(outcomes) > _MAX_TEXTURED or group.show_textured(outcomes):
            return
        group.drop_textured()
        try:
            values = {
                "project": str(folder.path),
                "ids": [outcome.id for outcome in outcomes],
                "out": _new_tile_folder(folder),
            }
        except OSError:
            warn(self._iface, tr("The models have no texture here, because the output folder is read-only."))
            return
        self._then[self.tiles] = lambda outputs: group.add_textured(Path(outputs["file"]), outcomes, scene_crs)
        self.tiles.start(Request("export", {**values, "format": "3dtiles", "height_offset": 0}))

    def _prepared(self, outputs: dict[str, Any]) -> None:
        self._then.pop(self.sender())(outputs)

    def _complain(self, error: EngineError) -> None:
        if not isinstance(error, CancelledError):
            warn(self._iface, str(error).partition("\n")[0])


def _modelled(outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.status in ("ok", "fallback")]


def _new_tile_folder(folder: ProjectFolder) -> str:
    """In the project folder, so that a saved project finds it. Of a new name, since QGIS caches tiles by address."""
    parent = folder.path / ".tiles"
    shutil.rmtree(parent, ignore_errors=True)
    parent.mkdir(exist_ok=True)
    return tempfile.mkdtemp(prefix="", dir=parent)
