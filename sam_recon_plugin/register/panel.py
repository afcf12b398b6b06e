"""The panel in which an analyst checks the register, steps through the findings and gives each a verdict."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsCoordinateTransform, QgsCsException, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import (
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...bridge.finding_styles import COLOURS, finding_labels, verdict_labels
from ...bridge.translation import tr
from ...core.spec.area.mapping import MapOptions
from ...core.spec.area.register import ACCEPTED, REJECTED, SHIFTED, VERDICT
from ..connections import Connections
from ..footprints import Footprints
from ..form import Form
from ..inspector.panel import Inspector
from ..notices import plain_label, warn
from ..run_panel import RunPanel
from .layers import RegisterLayers, Row

_CELL_SIZE = next(declared for declared in MapOptions.parameters() if declared.name == "cell_size")
_CELL_SIZES_M = (0.05, 0.3)
_AROUND_M = 12.0
_SWATCH_PX = 10
_VERDICT_COLUMN = 2


class RegisterReview(QgsDockWidget):
    """It takes the survey, the footprints and the folder from the dock's form."""

    def __init__(self, iface: Any, form: Form, inspector: Inspector) -> None:
        super().__init__(tr("Check the register"), iface.mainWindow())
        self.setObjectName("SamReconRegister")
        self._iface, self._form, self._inspector, self._project = iface, form, inspector, QgsProject.instance()
        self._rows: list[Row] = []
        self._connections, self._layer_connections = Connections(), Connections()
        self.run, self.table, self.scope, self.tally = RunPanel(iface), QTreeWidget(), plain_label(), plain_label()
        self.cell_size = _cell_size_box()
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self.run.start_button.clicked.connect(self._check)
        self.run.ended.connect(self._end)
        self.table.currentItemChanged.connect(self._show_current)
        self._connections.add(form.changed, self._follow_layer)
        self._connections.add(form.folder_changed, self._read)
        self._connections.add(form.restored, self._read)
        self._connections.add(self._project.layersRemoved, lambda _: self._read())
        iface.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self)
        self.hide()
        self._read()

    def open(self) -> None:
        """With the findings of an earlier check, if the folder has any."""
        self.setUserVisible(True)
        self._load()

    def unload(self) -> None:
        self._connections.clear()
        self._layer_connections.clear()
        self.run.job.close()
        self._iface.removeDockWidget(self)
        sip.delete(self)

    @property
    def _layers(self) -> RegisterLayers | None:
        folder = self._form.folder
        return RegisterLayers(folder.path, self._project) if folder else None

    @property
    def _current(self) -> int:
        return self.table.indexOfTopLevelItem(self.table.currentItem())

    def _lay_out(self) -> None:
        self.run.start_button.setText(tr("Check"))
        self.table.setHeaderLabels([tr("Finding"), tr("Change"), tr("Verdict"), tr("Building"), tr("Confidence")])
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        tabs, steps = QTabWidget(), QHBoxLayout()
        tabs.addTab(self.table, tr("Findings"))
        tabs.addTab(self.run.log, tr("Log"))
        for name, icon, text, act in (
            ("previous", "mActionArrowUp", tr("Previous"), lambda: self._step(-1)),
            ("next", "mActionArrowDown", tr("Next"), lambda: self._step(1)),
            ("accept", "mIconSuccess", tr("Accept"), lambda: self._mark(ACCEPTED)),
            ("reject", "mIconDelete", tr("Reject"), lambda: self._mark(REJECTED)),
            ("undo", "mActionUndo", tr("No verdict"), lambda: self._mark(None)),
        ):
            is_verdict = name in ("accept", "reject")
            button = self.buttons[name] = QPushButton(QgsApplication.getThemeIcon(f"/{icon}.svg"), text * is_verdict)
            button.setToolTip(text)
            button.setAccessibleName(text)
            button.clicked.connect(lambda _=False, act=act: act())
            steps.addWidget(button, int(is_verdict))
        body = QWidget()
        rows = QVBoxLayout(body)
        rows.addWidget(self.scope)
        settings = QFormLayout()
        settings.addRow(tr(_CELL_SIZE.label), self.cell_size)
        rows.addLayout(settings)
        rows.addWidget(self.run)
        rows.addWidget(tabs, 1)
        rows.addLayout(steps)
        rows.addWidget(self.tally)
        self.setWidget(body)

    def _follow_layer(self) -> None:
        self._layer_connections.clear()
        if (layer := self._form.layer) is not None:
            self._layer_connections.add(layer.selectionChanged, lambda *_: self._update_controls())
        if (layers := self._layers) and (findings := layers.findings) is not None:
            self._layer_connections.add(findings.editingStopped, self._read)
        self._update_controls()

    def _hindrance(self) -> str:
        if (layers := self._layers) and layers.holds(self._form.layer):
            return tr("Choose your register as the building layer.")
        return self._form.lacking()

    def _update_controls(self) -> None:
        layer, hindrance, running = self._form.layer, self._hindrance(), self.run.job.running
        if hindrance or layer is None:
            self.scope.setText(tr("In the SAM Recon panel:") + " " + hindrance)
        elif count := layer.selectedFeatureCount():
            self.scope.setText(tr("Checks the {count} selected of {layer}.").format(count=count, layer=layer.name()))
        else:
            self.scope.setText(tr("Checks all of {layer}, as far as the photos reach.").format(layer=layer.name()))
        self.run.start_button.setEnabled(not hindrance and not running)
        for name, button in self.buttons.items():
            button.setEnabled(bool(self._rows) if name in ("previous", "next") else self._current >= 0 and not running)
        done = sum(bool(row.values[VERDICT]) for row in self._rows)
        self.tally.setText(tr("{done} of {count} have a verdict.").format(done=done, count=len(self._rows)))
        self.tally.setVisible(bool(self._rows))

    def _check(self) -> None:
        layer, layers = self._form.layer, self._layers
        if layers and layers.findings is not None and layers.findings.isEditable():
            warn(self._iface, tr("Save or discard your edits of the findings first."))
        elif layer is not None:
            footprints = Footprints(layer, layer.selectedFeatureIds() or None)
            self.run.start(self._form.request("check-register", footprints, cell_size=self.cell_size.value()))
            self._update_controls()

    def _end(self, finished: bool) -> None:
        if finished:
            self._load()
            self._step(1)
        if finished and not self._rows and not self.run.notice.text():
            self.run.say(tr("The photos agree with the register."))
        self._update_controls()

    def _load(self) -> None:
        if (layers := self._layers) and layers.exist:
            register = self._form.layer
            layers.load()
            if register is not None:
                self._form.buildings.setLayer(register)
        self._read()

    def _read(self) -> None:
        layers = self._layers
        self.table.blockSignals(True)
        self.table.clear()
        self._rows = layers.rows() if layers else []
        self.table.addTopLevelItems([_item(row) for row in self._rows])
        self.table.blockSignals(False)
        for column in range(self.table.columnCount()):
            self.table.resizeColumnToContents(column)
        self._follow_layer()

    def _step(self, by: int) -> None:
        if self._rows:
            self.table.setCurrentItem(self.table.topLevelItem(min(max(self._current + by, 0), len(self._rows) - 1)))

    def _mark(self, verdict: str | None) -> None:
        """A verdict moves on to the next finding that has none."""
        layers, index = self._layers, self._current
        if not layers or not layers.mark(self._rows[index], verdict):
            warn(self._iface, tr("The verdict could not be saved. The file is read-only, or another program edits it."))
            return
        self.table.currentItem().setText(_VERDICT_COLUMN, verdict_labels().get(verdict or "", ""))
        self.table.resizeColumnToContents(_VERDICT_COLUMN)
        later = (*range(index + 1, len(self._rows)), *range(index))
        if verdict and (left := [row for row in later if not self._rows[row].values[VERDICT]]):
            self._step(left[0] - index)
        self._update_controls()

    def _show_current(self, *_: object) -> None:
        self._update_controls()
        layers = self._layers
        if self._current < 0 or not layers or (layer := layers.findings) is None:
            return
        row, canvas = self._rows[self._current], self._iface.mapCanvas()
        if row.outline.isEmpty():
            return
        to_map = QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), self._project)
        try:
            canvas.setExtent(to_map.transformBoundingBox(row.outline.boundingBox().buffered(_AROUND_M)))
        except QgsCsException:
            warn(self._iface, tr("The finding has no place in the map's CRS."))
        canvas.refresh()
        values = row.values
        heights = values["ground_z"], values["roof_z"]
        self._inspector.inspect(
            Footprints(layer, [row.fid]), (), values["photo"] or "", layers.registered(row), heights
        )


def _cell_size_box() -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setRange(*_CELL_SIZES_M)
    box.setSingleStep(_CELL_SIZES_M[0])
    box.setValue(_CELL_SIZE.default)
    box.setSuffix(" m")
    box.setToolTip(tr(_CELL_SIZE.help))
    return box


def _item(row: Row) -> QTreeWidgetItem:
    values, kind = row.values, row.values["finding"]
    changes = [f"{sign}{values[name]:.0f} m²" for sign, name in (("+", "gained_m2"), ("-", "lost_m2")) if values[name]]
    change = f"{values['shift_m'] or 0:.1f} m" if kind == SHIFTED else ", ".join(changes)
    verdict = verdict_labels().get(values[VERDICT], values[VERDICT] or "")
    confidence = f"{values['confidence']:.2f}" if values["confidence"] else ""
    item = QTreeWidgetItem([finding_labels().get(kind, kind), change, verdict, values["id"], confidence])
    swatch = QPixmap(_SWATCH_PX, _SWATCH_PX)
    swatch.fill(QColor(COLOURS.get(kind, "#000000")))
    item.setIcon(0, QIcon(swatch))
    return item
