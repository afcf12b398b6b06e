"""The main panel: settings, Reconstruct, and a row per building."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget, QgsScrollArea
from qgis.PyQt.QtCore import QSize, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QTabWidget, QToolBar, QToolButton, QVBoxLayout, QWidget

from ..bridge.manual import manual_url
from ..bridge.translation import tr
from ..core.spec.events import BuildingState, Event
from . import estimate
from .building_table import BuildingTable
from .connections import Connections
from .exporting import Exporting
from .footprints import Footprints, footprints_of
from .form import Form
from .jobs import Request
from .notices import plain_label, warn
from .project_folder import Outcome, ProjectFolder
from .result_group import ResultGroup
from .run_panel import RunPanel
from .viewing import MOST_CLOUDS, Viewing

_REFRESH_MS = 1000
_WIDTH_DIGITS = 50


@dataclass
class _Run:
    folder: ProjectFolder
    known: int  # buildings that had results before
    nominal_s: float | None  # if it is fit to learn from
    ids: list[str] | None = None  # once the engine has named them


class Dock(QgsDockWidget):
    inspection_asked = pyqtSignal(object, list)  # Footprints, ids
    results_changed = pyqtSignal()

    def __init__(self, iface: Any, banner: Callable[[QWidget], QWidget]) -> None:
        super().__init__("SAM Recon", iface.mainWindow())
        self.setObjectName("SamReconDock")
        self._iface, self._project = iface, QgsProject.instance()
        self._run: _Run | None = None
        self.form, self.panel, self.table = Form(self._project), RunPanel(iface), BuildingTable()
        self.viewing = Viewing(iface, self)
        self.exporting, self.export_button = Exporting(iface, self.form, self.panel), QPushButton(tr("Export…"))
        self.selection = plain_label()
        self._refresh = QTimer(self)
        self._refresh.setSingleShot(True)
        self._refresh.setInterval(_REFRESH_MS)
        self._stamp = 0
        self._connections, self._layer_connections = Connections(), Connections()
        self._lay_out(banner)

        self.form.changed.connect(self._follow_layer)
        self.form.folder_changed.connect(self._open_folder)
        self.form.restored.connect(self._open_folder)
        self.panel.start_button.clicked.connect(self._reconstruct)
        self.panel.job.happened.connect(self._hear)
        self.export_button.clicked.connect(self._export)
        self.panel.started.connect(self._update_controls)
        self.panel.ended.connect(self._end)
        self._refresh.timeout.connect(self._update_layers)
        self.table.selectionModel().selectionChanged.connect(self._update_actions)
        self.table.buildings.dataChanged.connect(self._update_actions)
        self.table.buildings.modelReset.connect(self._update_actions)
        self.table.doubleClicked.connect(self.row_actions["zoom"].trigger)
        self._connections.add(QgsApplication.taskManager().allTasksFinished, self._catch_up)
        self.form.restore()

    def start(self, request: Request, nominal_s: float | None = None) -> None:
        """Run reconstruct or link in the project folder."""
        folder = self.form.folder
        if self._is_busy:
            warn(self._iface, tr("Another run is at work. Wait for it, or cancel it."))
        if folder is None or self._is_busy:
            return
        self._run = _Run(folder, len(self.table.buildings.rows), nominal_s)
        self.viewing.abandon()
        self.panel.start(request)

    def unload(self) -> None:
        self._refresh.stop()
        self._connections.clear()
        self._layer_connections.clear()
        self.form.unload()
        self.panel.job.close()
        self.viewing.unload()

    @property
    def _is_busy(self) -> bool:
        return self._run is not None or self.panel.job.running

    def _lay_out(self, banner: Callable[[QWidget], QWidget]) -> None:
        tools = QToolBar()
        tools.setIconSize(self._iface.iconSize(True))
        self.row_actions = {}
        for name, icon, text, act in (
            ("zoom", "mActionZoomToSelected", tr("Zoom to building"), self.viewing.zoom),
            ("3d", "mActionNew3DMap", tr("Show in 3D"), self._show_in_3d),
            ("polygons", "mIconPolygonLayer", tr("Show polygon model in 3D"), partial(self._show_in_3d, polygons=True)),
            ("cloud", "mIconPointCloudLayer", tr("Show dense cloud"), self.viewing.load_clouds),
            ("photos", "mActionAddImage", tr("Inspect photos"), self._inspect),
            ("report", "mActionNewReport", tr("Open report"), self.viewing.open_reports),
            ("again", "mActionRefresh", tr("Run again"), self._run_again),
        ):
            action = self.row_actions[name] = tools.addAction(QgsApplication.getThemeIcon(f"/{icon}.svg"), text)
            action.triggered.connect(lambda _=False, act=act: self._act(act))
            self.table.addAction(action)
        tools.widgetForAction(self.row_actions["3d"]).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.panel.buttons.addWidget(self.export_button, 1)
        tabs, page, body = QTabWidget(), _column(tools, self.table), _Body()
        self.help_button = QToolButton()
        self.help_button.setText(tr("Help"))
        self.help_button.setAutoRaise(True)
        self.help_button.clicked.connect(lambda: QDesktopServices.openUrl(manual_url("guide.md#the-dock")))
        tabs.setCornerWidget(self.help_button)
        page.layout().setContentsMargins(2, 0, 2, 2)
        tabs.addTab(page, tr("Buildings"))
        tabs.addTab(self.panel.log, tr("Log"))
        body.setFrameShape(QFrame.Shape.NoFrame)
        body.setWidgetResizable(True)
        body.setWidget(_column(banner(self), self.form, self.selection, self.panel, tabs))
        body.widget().layout().setStretchFactor(tabs, 1)
        self.setWidget(body)

    def _follow_layer(self) -> None:
        self._layer_connections.clear()
        if self.form.layer is not None:
            self._layer_connections.add(self.form.layer.selectionChanged, self._update_controls)
        self._update_controls()

    def _update_controls(self) -> None:
        layer, lacking = self.form.layer, self.form.lacking()
        count = layer.selectedFeatureCount() if layer is not None else 0
        if lacking or not count:
            self.selection.setText(lacking or tr("Select buildings on the map."))
        else:
            duration = estimate.duration_text(estimate.expected_seconds(self._nominal_seconds(layer)))
            self.selection.setText(
                tr("Selected buildings: {count}. Time: {duration}.").format(count=count, duration=duration)
            )
        self.form.setEnabled(not self._is_busy)
        self.panel.start_button.setEnabled(not self._is_busy and not lacking and count > 0)
        self._update_actions()

    def _update_actions(self) -> None:
        rows = self.table.chosen()
        modelled = any(row.status in ("ok", "fallback") for row in rows)
        ready = not self.form.lacking()
        enabled = {
            "3d": modelled,
            "polygons": modelled,
            "cloud": modelled,
            "photos": ready and len(rows) == 1,
            "again": ready and bool(rows) and not self._is_busy,
        }
        for name, action in self.row_actions.items():
            action.setEnabled(enabled.get(name, bool(rows)))
        self.export_button.setEnabled(bool(self.table.buildings.rows) and not self._is_busy)

    def _nominal_seconds(self, layer: QgsVectorLayer) -> float:
        return estimate.nominal_seconds(layer, layer.selectedFeatureIds(), self.form.preset.currentData())

    def _open_folder(self) -> None:
        folder = self.form.folder
        self.viewing.abandon()
        self.panel.say("")
        self._read_rows()
        if folder and not ResultGroup(folder, self._project).is_loaded:
            ResultGroup(folder, self._project).update()

    def _read_rows(self) -> None:
        folder = self.form.folder
        self.table.buildings.reset(folder.outcomes() if folder else [])
        self._stamp = folder.stamp if folder else 0

    def _catch_up(self) -> None:
        """A Processing algorithm may have worked in the same folder."""
        if self._run is None and self.form.folder and self.form.folder.stamp != self._stamp:
            chosen = [row.id for row in self.table.chosen()]
            self._read_rows()
            self.table.choose(chosen)
            ResultGroup(self.form.folder, self._project).drop_textured(only_outdated=True)

    def _update_layers(self) -> None:
        if self.form.folder:
            ResultGroup(self.form.folder, self._project).update()

    def _reconstruct(self) -> None:
        if (layer := self.form.layer) is not None:
            request = self.form.request("reconstruct", Footprints(layer, layer.selectedFeatureIds()))
            self.start(request, self._nominal_seconds(layer))

    def _hear(self, event: Event) -> None:
        run = self._run
        # Another QGIS project may have been opened meanwhile.
        if run is None or run.folder != self.form.folder or not isinstance(event, BuildingState):
            return
        if run.ids is None:
            run.ids = run.folder.selection()
            self.table.buildings.queue(run.ids)
            group = ResultGroup(run.folder, self._project)
            group.drop_textured()
            group.drop_clouds(run.folder.outcomes(run.ids))
        self.table.buildings.show(event)
        if event.status != "running" and not self._refresh.isActive():
            self._refresh.start()

    def _end(self, finished: bool) -> None:
        run, self._run = self._run, None
        if run is not None and run.folder == self.form.folder:
            self._refresh.stop()
            self._update_layers()
            outcomes = run.folder.outcomes(run.ids or [])
            self.table.buildings.settle(outcomes)
            self.table.buildings.follow_outdated(run.folder)
            self._stamp = run.folder.stamp
            fresh = (
                len(self.table.buildings.rows) - run.known
                == sum(outcome.status == "ok" for outcome in outcomes)
                == len(outcomes)
                > 0
            )
            if finished and fresh and run.nominal_s:
                estimate.learn(run.nominal_s, self.panel.seconds)
            if finished and len(outcomes) <= MOST_CLOUDS:
                self.viewing.load_clouds(run.folder, outcomes, visible=False)
            if finished and len(outcomes) <= MOST_CLOUDS and not self.table.chosen():
                self.table.choose(run.ids or [])
            self.results_changed.emit()
        self._update_controls()

    def _act(self, act: Callable[[ProjectFolder, list[Outcome]], None]) -> None:
        if folder := self.form.folder:
            act(folder, folder.outcomes([row.id for row in self.table.chosen()]))

    def _show_in_3d(self, folder: ProjectFolder, outcomes: list[Outcome], polygons: bool = False) -> None:
        # The textured copy would hide the buildings that finish after it was made.
        self.viewing.show_in_3d(folder, outcomes, self._run is None, polygons, self.form.terrain_model())

    def _export(self) -> None:
        if folder := self.form.folder:
            self.exporting.ask([row.id for row in self.table.chosen()], folder.crs)

    def _inspect(self, folder: ProjectFolder, outcomes: list[Outcome]) -> None:
        self.inspection_asked.emit(*self._chosen_footprints(outcomes))

    def _run_again(self, folder: ProjectFolder, outcomes: list[Outcome]) -> None:
        footprints, ids = self._chosen_footprints(outcomes)
        self.start(self.form.request("reconstruct", footprints, ids=ids))

    def _chosen_footprints(self, outcomes: list[Outcome]) -> tuple[Footprints, list[str]]:
        layer, ids = self.form.layer, [row.id for row in self.table.chosen()]
        # A run that was stopped early leaves rows of which the results know nothing.
        return footprints_of(outcomes, layer) if len(outcomes) == len(ids) else Footprints(layer, None), ids


class _Body(QgsScrollArea):
    def minimumSizeHint(self) -> QSize:
        """Wide enough for the table."""
        return QSize(_WIDTH_DIGITS * self.fontMetrics().horizontalAdvance("0"), super().minimumSizeHint().height())


def _column(*widgets: QWidget) -> QWidget:
    column = QWidget()
    rows = QVBoxLayout(column)
    for widget in widgets:
        rows.addWidget(widget)
    return column
