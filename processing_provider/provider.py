"""The SAM Recon branch of the Processing toolbox."""

from __future__ import annotations

from threading import Event

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtCore import QCoreApplication, QTranslator
from qgis.PyQt.QtGui import QIcon

from ..bridge.resources import ICON_FILE, plugin_icon
from ..bridge.translation import install_translator
from ..core.spec.catalogue import STAGES
from ..core.spec.version import VERSION
from .algorithm import StageAlgorithm
from .results import ResultLayers


class SamReconProvider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        self._layers = ResultLayers()
        self._unloaded = Event()  # cancels the runs that are under way
        self._translator: QTranslator | None = None

    def id(self) -> str:
        return "samrecon"

    def name(self) -> str:
        return "SAM Recon"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return plugin_icon()

    def svgIconPath(self) -> str:
        return str(ICON_FILE)

    def load(self) -> bool:
        # Here, since the desktop and `qgis_process` both load the provider before anything else of the plugin.
        self._translator = install_translator()
        self._unloaded.clear()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        self._unloaded.set()
        if self._translator is not None:
            QCoreApplication.removeTranslator(self._translator)
            self._translator = None

    def loadAlgorithms(self) -> None:
        for stage in STAGES.values():
            self.addAlgorithm(StageAlgorithm(stage, self._layers, self._unloaded))
