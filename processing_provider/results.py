"""Brings a run's layers into the QGIS project, once each."""

from __future__ import annotations

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot

from ..bridge.loaded_layers import layers_reading
from ..bridge.styles import refresh_result, style_result
from ..bridge.translation import tr
from ..core.spec.parameters import Output
from .definitions import processing_name


class ResultLayers(QObject):
    """Lives on the main thread. A model calls `show` from another, where layers must not be changed."""

    _outdated = pyqtSignal(QgsVectorLayer)

    def __init__(self) -> None:
        super().__init__()
        self._stylers: list[_Styler] = []
        self._outdated.connect(self._refresh)

    def show(self, source: str, output: Output, context: QgsProcessingContext) -> None:
        """Have `source` loaded when the run completes. One that is loaded already is refreshed."""
        project = context.project()
        if project is None:
            return
        loaded = layers_reading(source, project)
        for layer in loaded:
            self._outdated.emit(layer)
        if loaded or context.willLoadLayerOnCompletion(source):
            return
        details = QgsProcessingContext.LayerDetails(
            tr(output.label), project, processing_name(output), QgsProcessingUtils.LayerHint.Vector
        )
        details.forceName = True
        context.addLayerToLoadOnCompletion(source, details)
        self.style_on_loading(source, output, context)

    def style_on_loading(self, source: str, output: Output, context: QgsProcessingContext) -> None:
        if not context.willLoadLayerOnCompletion(source):
            return
        details = context.layerToLoadOnCompletionDetails(source)
        # The context owns the C++ half of a styler only. Its Python half has to be kept alive here.
        styler = _Styler(output.name, details.project or context.project())
        self._stylers = [*(kept for kept in self._stylers if not sip.isdeleted(kept)), styler]
        details.setPostProcessor(styler)

    @pyqtSlot(QgsVectorLayer)
    def _refresh(self, layer: QgsVectorLayer) -> None:
        refresh_result(layer)


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, output: str, project: QgsProject) -> None:
        super().__init__()
        self._output = output
        self._project = project

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        style_result(layer, self._output, self._project)
