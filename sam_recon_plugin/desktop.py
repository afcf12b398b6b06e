"""Everything that the plugin adds to the QGIS window, and takes away again."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtWidgets import QMenu

from ..bridge.resources import plugin_icon
from ..bridge.settings import show_everything, shows_everything
from ..bridge.translation import tr
from .choice_labels import ChoiceLabels
from .dock import Dock
from .file_or_folder import FolderButtons
from .inspector.panel import Inspector
from .manual_window import ManualWindow
from .register.panel import RegisterReview
from .setup import FirstRun

_ROOMY_PX = 600


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._folder_buttons = FolderButtons()
        self._choice_labels, self.manual = ChoiceLabels(), ManualWindow(iface.mainWindow())
        self.first_run = FirstRun(iface)
        self.dock = Dock(iface, self.first_run.banner)
        self.inspector = Inspector(iface, self.dock.form)
        for dock in (self.dock, self.inspector):
            iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        self.inspector.hide()  # It has nothing to show until a building is clicked.
        self.review = RegisterReview(iface, self.dock.form, self.inspector)
        self.inspector.summoned.connect(self._make_room)
        self.first_run.demo_ready.connect(self._use_demo)
        self.dock.inspection_asked.connect(self.inspector.inspect)
        self.dock.results_changed.connect(self.inspector.reload)
        self.inspector.heights_asked.connect(self.dock.start)

        self.menu = QMenu("SAM Recon", iface.mainWindow())
        self.menu.setIcon(plugin_icon())
        self._buttons = [
            self.menu.addAction(plugin_icon(), tr("Reconstruct buildings")),
            self.menu.addAction(QgsApplication.getThemeIcon("/mActionAddImage.svg"), tr("Inspect photos")),
        ]
        self.dock.setToggleVisibilityAction(self._buttons[0])
        self._buttons[1].triggered.connect(self.inspector.start_picking)
        self.menu.addAction(tr("Import survey…")).triggered.connect(self.dock.form.import_survey)
        self.menu.addAction(tr("Check the register")).triggered.connect(self.review.open)
        self.menu.addSeparator()
        self.menu.addActions(self.first_run.actions())
        self.menu.addSeparator()
        self.everything = self.menu.addAction(tr("Show all algorithms and parameters"))
        self.everything.setCheckable(True)
        self.everything.setChecked(shows_everything())
        self.everything.toggled.connect(_show_everything)
        self.menu.addAction(tr("Manual")).triggered.connect(lambda: self.manual.open_page(QUrl("guide.md")))
        iface.pluginMenu().addMenu(self.menu)
        for action in self._buttons:
            iface.addToolBarIcon(action)

    def unload(self) -> None:
        self.review.unload()
        self.inspector.unload()
        self.dock.unload()
        self.first_run.unload()
        self._folder_buttons.unload()
        self._choice_labels.unload()
        self.manual.unload()
        sip.delete(self.manual)
        for action in self._buttons:
            self._iface.removeToolBarIcon(action)
        self._iface.pluginMenu().removeAction(self.menu.menuAction())
        # Not later: an upgrade loads the plugin again at once, and would find two docks of one name.
        for dock in (self.inspector, self.dock):
            self._iface.removeDockWidget(dock)
            sip.delete(dock)
        sip.delete(self.menu)

    def _make_room(self) -> None:
        """Where the inspector shares a column with the dock and has no room for a photo, they become tabs."""
        window = self._iface.mainWindow()
        window.layout().activate()
        docked = self.dock.isVisible() and not (self.dock.isFloating() or self.inspector.isFloating())
        together = docked and window.dockWidgetArea(self.dock) == window.dockWidgetArea(self.inspector)
        if together and self.inspector.height() < _ROOMY_PX and not window.tabifiedDockWidgets(self.inspector):
            window.tabifyDockWidget(self.dock, self.inspector)
            self.inspector.raise_()

    def _use_demo(self, survey: str, layer: QgsVectorLayer, folder: str) -> None:
        form = self.dock.form
        form.database.setConnection("")
        form.survey.setFilePath(survey)
        form.buildings.setLayer(layer)
        form.out.setFilePath(folder)
        self._iface.setActiveLayer(layer)
        self._iface.actionSelect().trigger()
        self.dock.setUserVisible(True)


def _show_everything(shown: bool) -> None:
    show_everything(shown)
    QgsApplication.processingRegistry().providerById("samrecon").refreshAlgorithms()
