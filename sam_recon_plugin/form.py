"""The dock's settings, which are saved with the QGIS project."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from qgis.gui import (
    QgsCollapsibleGroupBoxBasic,
    QgsFieldComboBox,
    QgsFileWidget,
    QgsMapLayerComboBox,
    QgsProviderConnectionComboBox,
)
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QToolButton, QWidget

from ..bridge.starting_values import follow_dock, unused_path
from ..bridge.translation import tr
from ..core.spec.catalogue import STAGES
from ..core.spec.parameters import DEFAULT_PRESET
from .compatibility import POLYGON_LAYERS, RASTER_LAYERS
from .connections import Connections
from .footprints import Footprints
from .ground import mapped_terrain
from .jobs import Request
from .project_folder import ProjectFolder
from .result_group import result_layers

_SCOPE = "SamRecon"
_DECLARED = {parameter.name: parameter for parameter in STAGES["reconstruct"].parameters}


class Form(QWidget):
    changed = pyqtSignal()
    folder_changed = pyqtSignal()
    restored = pyqtSignal()

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project = project
        self._restoring = False
        self.survey, self.out = QgsFileWidget(), QgsFileWidget()
        self.survey.setFilter("GeoPackage (*.gpkg *.GPKG)")
        self.out.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.buildings, self.terrain = QgsMapLayerComboBox(), QgsMapLayerComboBox()
        self.buildings.setFilters(POLYGON_LAYERS)
        self.terrain.setFilters(RASTER_LAYERS)
        self.terrain.setExcludedProviders(["wms", "wcs", "arcgismapserver", "postgresraster", "virtualraster"])
        self.terrain.setAllowEmptyLayer(True)
        self.preset = QComboBox()
        for name, label in (("fast", tr("Fast")), (DEFAULT_PRESET, tr("Balanced")), ("best", tr("Best"))):
            self.preset.addItem(label, name)
        self.sam = QCheckBox(tr(_DECLARED["sam"].label))
        self.fields = {name: QgsFieldComboBox() for name in ("id_field", "ground_field", "roof_field")}
        for box in self.fields.values():
            box.setAllowEmptyFieldName(True)
        self.database, self.schema = QgsProviderConnectionComboBox("postgres"), QLineEdit()
        self.database.setAllowEmptyConnection(True)
        self.schema.setPlaceholderText(_DECLARED["schema"].default)
        self._lay_out()
        self._connect()
        follow_dock(self.dialog_values)

    @property
    def layer(self) -> QgsVectorLayer | None:
        return self.buildings.currentLayer()

    @property
    def folder(self) -> ProjectFolder | None:
        path = path_in(self.out)
        return ProjectFolder(Path(path)) if path else None

    def lacking(self) -> str:
        """What has to be chosen before the engine can look at a building. Empty if nothing."""
        if not path_in(self.survey) and not self.database.currentConnection():
            return tr("Choose a survey, or import one.")
        if self.layer is None:
            return tr("Add a layer of building footprints to the map.")
        return "" if self.folder else tr("Choose a project folder.")

    def request(self, stage: str, footprints: Footprints, **more: Any) -> Request:
        """A run of a stage that starts from a survey and footprints."""
        terrain = self.terrain.currentLayer()
        values = {
            "survey": path_in(self.survey),
            "out": path_in(self.out),
            "preset": self.preset.currentData(),
            "sam": self.sam.isChecked(),
            "terrain": terrain.source() if terrain else None,
            **{name: box.currentField() for name, box in self.fields.items()},
        }
        if values["survey"]:
            return Request(stage, {**values, **more}, footprints)
        values["schema"] = self.schema.text().strip()
        return Request(stage, {**values, **more}, footprints, self.database.currentConnection())

    def terrain_model(self) -> str | None:
        """For the ground of a 3D view."""
        chosen = self.terrain.currentLayer()
        return chosen.source() if chosen else mapped_terrain(self._project)

    def dialog_values(self) -> dict[str, Any]:
        """The settings as the widgets of Processing take them."""
        layer, terrain, survey = self.layer, self.terrain.currentLayer(), path_in(self.survey)
        layer_id, has_selection = ("", False) if layer is None else (layer.id(), layer.selectedFeatureCount() > 0)
        return {
            "survey": survey,
            "buildings": QgsProcessingFeatureSourceDefinition(layer_id, True) if has_selection else layer_id,
            "out": path_in(self.out),
            "preset": self.preset.currentData(),
            "sam": self.sam.isChecked(),
            "terrain": terrain.id() if terrain else None,
            **{name: box.currentField() for name, box in self.fields.items()},
            **({} if survey else {"database": self.database.currentConnection(), "schema": self.schema.text().strip()}),
        }

    def import_survey(self) -> None:
        import processing

        if path := (processing.execAlgorithmDialog("samrecon:importsurvey") or {}).get("OUT"):
            self.survey.setFilePath(path)
            if self.folder is None:
                self.out.setFilePath(str(unused_path(Path(path).with_name("models"))))

    def restore(self) -> None:
        def entry(name: str) -> str:
            return self._project.readEntry(_SCOPE, name)[0]

        self._restoring = True
        self._exclude_results()
        self.survey.setFilePath(self._project.readPath(entry("survey")))
        self.out.setFilePath(self._project.readPath(entry("out")))
        if layer := self._project.mapLayer(entry("buildings")):
            self.buildings.setLayer(layer)
        self.terrain.setLayer(self._project.mapLayer(entry("terrain")))
        self.preset.setCurrentIndex(max(0, self.preset.findData(entry("preset") or DEFAULT_PRESET)))
        self.sam.setChecked(entry("sam") == "yes")
        for name, box in self.fields.items():
            box.setLayer(self.layer)
            box.setField(entry(name))
        self.database.setConnection(entry("database"))
        self.schema.setText(entry("schema"))
        self._restoring = False
        self.restored.emit()
        self.changed.emit()

    def store(self) -> None:
        """Paths are written as the project writes its layers', so that they move with it."""
        entries = {
            "survey": self._project.writePath(path_in(self.survey)),
            "out": self._project.writePath(path_in(self.out)),
            "database": self.database.currentConnection(),
        }
        if not any(entries.values()) and not self._project.entryList(_SCOPE, "/"):
            return
        entries.update({name: box.currentField() for name, box in self.fields.items()})
        entries.update(preset=self.preset.currentData(), schema=self.schema.text(), sam="yes" * self.sam.isChecked())
        for name, box in (("buildings", self.buildings), ("terrain", self.terrain)):
            entries[name] = box.currentLayer().id() if box.currentLayer() else ""
        for name, value in entries.items():
            self._project.writeEntry(_SCOPE, name, value)

    def unload(self) -> None:
        follow_dock(None)
        self.store()
        self._connections.clear()

    def _lay_out(self) -> None:
        more = QgsCollapsibleGroupBoxBasic(tr("More settings"))
        main_rows, more_rows = QFormLayout(self), QFormLayout(more)
        main_rows.setContentsMargins(0, 0, 0, 0)
        importing = QToolButton()
        importing.setText(tr("Import…"))
        importing.setToolTip(tr(STAGES["import-survey"].help))
        importing.clicked.connect(self.import_survey)
        survey, quality = _side_by_side(self.survey, importing), _side_by_side(self.preset, self.sam)
        self.sam.setToolTip(tr(_DECLARED["sam"].help))
        labels = {"buildings": tr("Building layer")}
        for rows, widgets in (
            (main_rows, {"survey": survey, "buildings": self.buildings, "out": self.out, "preset": quality}),
            (more_rows, {**self.fields, "terrain": self.terrain, "database": self.database, "schema": self.schema}),
        ):
            for name, widget in widgets.items():
                widget.setToolTip(tr(_DECLARED[name].help))
                if isinstance(widget, QComboBox):  # A long name must not widen the dock.
                    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
                rows.addRow(labels.get(name) or tr(_DECLARED[name].label), widget)
        main_rows.addRow(more)
        more.setCollapsed(True)

    def _connect(self) -> None:
        self.survey.fileChanged.connect(self._edited)
        self.out.fileChanged.connect(self._folder_edited)
        self.sam.clicked.connect(self._edited)
        self.schema.textEdited.connect(self._edited)
        for box in (self.buildings, self.terrain, self.preset, self.database, *self.fields.values()):
            box.activated.connect(self._edited)
        self.buildings.layerChanged.connect(self._layer_chosen)
        self._connections = Connections()
        self._connections.add(self._project.readProject, lambda _: self.restore())
        self._connections.add(self._project.layersAdded, self._exclude_results)
        self._connections.add(self._project.layersRemoved, self._exclude_results)
        self._connections.add(self._project.cleared, self.restore)
        self._connections.add(self._project.writeProject, lambda _: self.store())

    def _exclude_results(self, *_: object) -> None:
        for box in (self.buildings, self.terrain):
            box.setExceptedLayerList(result_layers(self._project))

    def _layer_chosen(self) -> None:
        for box in self.fields.values():
            if box.layer() is not self.layer:
                box.setLayer(self.layer)
                box.setField("")
        self.changed.emit()

    def _edited(self) -> None:
        if not self._restoring:
            self._project.setDirty(True)
            self.changed.emit()

    def _folder_edited(self) -> None:
        if not self._restoring:
            self.folder_changed.emit()
        self._edited()


def path_in(widget: QgsFileWidget) -> str:
    """A typed path may be quoted, as Windows copies it, or relative to the project."""
    text, home = widget.filePath().strip().strip('"'), QgsProject.instance().homePath()
    return str(Path(home or Path.home(), os.path.expanduser(text))) if text else ""  # noqa: PTH111


def _side_by_side(wide: QWidget, narrow: QWidget) -> QWidget:
    pair = QWidget()
    row = QHBoxLayout(pair)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(wide, 1)
    row.addWidget(narrow)
    return pair
