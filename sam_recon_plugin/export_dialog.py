"""The dock's Export: what to hand over, and where to."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsDoubleSpinBox, QgsFileWidget
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ..bridge.manual import manual_url
from ..bridge.starting_values import beside
from ..bridge.translation import tr
from .form import path_in
from .jobs import Request
from .notices import plain_label
from .project_folder import ProjectFolder

_PACKAGE, _REPORT, _TILES = "package", "report-run", "3dtiles"
_DUTCH_GRIDS, _NAP_OFFSET_M = ("EPSG:28992", "EPSG:7415"), 43.0
_WIDTH_DIGITS = 72


def _kinds() -> dict[str, tuple[str, str]]:
    """A stage, or a format of export, with its name and what it is for."""
    return {
        _PACKAGE: (
            tr("Package for QGIS"),
            tr("A QGIS project with the textured models and the reports. It opens anywhere, without this plugin."),
        ),
        _REPORT: (
            tr("Report of the run"),
            tr("One web page in the project folder: a map, the counts, and the buildings to review first."),
        ),
        "cityjson": ("CityJSON", tr("For a city model: solids with roofs, walls and attributes.")),
        "glb": ("GLB", tr("For 3D programs, with textures.")),
        "obj": ("OBJ", tr("For 3D programs, with textures.")),
        _TILES: (
            "3D Tiles",
            tr(
                "For globes, which count heights from the ellipsoid. Give the height of the survey's datum above it: "
                "NAP lies 40 m above it in the north and 46 m in the south."
            ),
        ),
    }


class ExportDialog(QDialog):
    """`ids` are those of the selected rows."""

    def __init__(
        self, folder: ProjectFolder, ids: Sequence[str], crs: QgsCoordinateReferenceSystem, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._folder, self._ids, self._suggested = folder, list(ids), ""
        self.setWindowTitle(tr("Export"))
        self.setMinimumWidth(_WIDTH_DIGITS * self.fontMetrics().horizontalAdvance("0"))
        self.kind, self.about, self.out = QComboBox(), plain_label(), QgsFileWidget()
        for kind, (label, _) in _kinds().items():
            self.kind.addItem(label, kind)
        self.about.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.out.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.only_chosen = QCheckBox(tr("Only the selected rows ({count})").format(count=len(ids)))
        self.only_chosen.setEnabled(bool(ids))
        self.offset = QgsDoubleSpinBox()
        self.offset.setRange(-200, 200)
        self.offset.setSuffix(" m")
        self.offset.setValue(_NAP_OFFSET_M if crs.authid() in _DUTCH_GRIDS else 0)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel | standard.Help)
        self.buttons.button(standard.Ok).setText(tr("Export"))
        self._rows = QFormLayout(self)
        self._rows.addRow(tr("What"), self.kind)
        self._rows.addRow("", self.about)
        self._rows.addRow(tr("Export folder"), self.out)
        self._rows.addRow(tr("Height offset"), self.offset)
        self._rows.addRow("", self.only_chosen)
        self._rows.addRow(self.buttons)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.buttons.helpRequested.connect(lambda: QDesktopServices.openUrl(manual_url("guide.md#hand-it-over")))
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self._follow_kind()

    def request(self, terrain: str | None) -> Request:
        kind = self.kind.currentData()
        values: dict[str, Any] = {"project": str(self._folder.path), "ids": self._ids * self.only_chosen.isChecked()}
        if kind == _REPORT:
            return Request(_REPORT, values)
        values["out"] = path_in(self.out) or self._suggested
        if kind == _PACKAGE:
            return Request(_PACKAGE, {**values, "terrain": terrain})
        return Request(
            "export", {**values, "format": kind, "height_offset": self.offset.value() if kind == _TILES else None}
        )

    def _follow_kind(self) -> None:
        kind = self.kind.currentData()
        self.about.setText(_kinds()[kind][1])
        is_untouched = self.out.filePath() == self._suggested
        self._suggested = str(beside(Path(self._folder.path), kind))
        if is_untouched:
            self.out.setFilePath(self._suggested)
        for field, is_needed in ((self.out, kind != _REPORT), (self.offset, kind == _TILES)):
            field.setVisible(is_needed)
            self._rows.labelForField(field).setVisible(is_needed)
