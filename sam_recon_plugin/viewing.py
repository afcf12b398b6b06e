"""The ways to look at a building's results: on the map, in 3D, as a cloud, as a report."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsCsException, QgsProject
from qgis.PyQt.QtCore import QObject, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..bridge.errors import CancelledError, EngineError
from ..bridge.saved_view import Target
from ..bridge.translation import tr
from ..core.spec.project_files import DENSE_CLOUD, OUTDATED
from .compatibility import HAS_TILED_SCENES
from .ground import GroundPlan
from .jobs import Job, Request
from .notices import warn
from .project_folder import Outcome, ProjectFolder, report_of
from .result_group import ResultGroup
from .view3d import No3DError, aim_open_view, show_in_3d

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
        self.ground = Job(self, quiet=True)
        self._laid: GroundPlan | None = None
        self.ground.succeeded.connect(self._prepared)
        self.ground.failed.connect(self._without_ground)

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

    def show_in_3d(
        self,
        folder: ProjectFolder,
        outcomes: Sequence[Outcome],
        textured: bool = True,
        polygons: bool = False,
        terrain: str | None = None,
    ) -> None:
        """`polygons` shows the polygon models in place of the meshes. `terrain` is the user's terrain model."""
        outcomes = _modelled(outcomes)
        if not outcomes:
            warn(self._iface, tr("This building has no model yet."))
            return
        if polygons and not any(outcome.lod for outcome in outcomes):
            warn(self._iface, tr("This building has no polygon model yet. Run it again."))
            return
        group, target = ResultGroup(folder, QgsProject.instance()), Target.around(outcomes)
        self.tiles.abandon()
        self.ground.abandon()
        if not group.is_loaded:
            group.update()
        group.show_models(outcomes, polygons)

        def paint(scene_crs: QgsCoordinateReferenceSystem) -> None:
            if textured and not polygons and HAS_TILED_SCENES:
                self._texture(folder, outcomes, target, scene_crs)

        self._view(GroundPlan.under(folder, target, terrain), outcomes, paint)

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
        for job in (self.clouds, self.tiles, self.ground):
            job.abandon()

    def unload(self) -> None:
        for job in (self.clouds, self.tiles, self.ground):
            job.close()

    def _view(self, ground: GroundPlan, chosen: Sequence[Outcome], then: Callable[[Any], None]) -> None:
        """In the open view if its ground will do. Otherwise the engine first lays one."""
        target, laid = Target.around(chosen), self._laid

        def open_view(outputs: dict[str, Any]) -> None:
            self._laid = ground
            with self._explained():
                then(show_in_3d(self._iface, replace(target, ground=outputs.get("out", "")), ground.name))

        with self._explained():
            if laid and laid.serves(ground, chosen) and (crs := aim_open_view(self._iface, target, laid.name)):
                then(crs)
            else:
                self._then[self.ground] = open_view
                self.ground.start(ground.request(target))

    def _without_ground(self, error: EngineError) -> None:
        if not isinstance(error, CancelledError):
            warn(self._iface, tr("The 3D view has level ground.") + " " + str(error).partition("\n")[0])
            self._then.pop(self.ground)({})
            self._laid = None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (No3DError, QgsCsException) as error:
            warn(self._iface, str(error))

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
            warn(self._iface, tr("The models have no texture here, because the project folder is read-only."))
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
