"""Brings a run's layers into the QGIS project, once each."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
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

from ..bridge.field_names import name_fields
from ..bridge.finding_styles import style_findings, style_parts
from ..bridge.loaded_layers import layers_reading
from ..bridge.styles import refresh_result, style_result, switch_off
from ..bridge.translation import tr
from ..core.spec.parameters import Output
from .definitions import processing_name

_OWN_STYLES = {"findings": style_findings, "parts": style_parts}


class ResultLayers(QObject):
    """Lives on the main thread. A model calls `show` from another, where layers must not be changed."""

    _outdated = pyqtSignal(QgsMapLayer)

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
        context.addLayerToLoadOnCompletion(source, _details(output, project, QgsProcessingUtils.LayerHint.Vector))
        self.style_on_loading(source, output, context)

    def show_map(self, path: str, output: Output, context: QgsProcessingContext) -> None:
        """As `show`, for a raster of a mapped area. It goes beneath the run's other layers."""
        project = context.project()
        if project is None:
            return
        loaded = [layer for layer in project.mapLayers().values() if Path(layer.source()) == Path(path)]
        for layer in loaded:
            self._outdated.emit(layer)
        if not loaded:
            details = _details(output, project, QgsProcessingUtils.LayerHint.Raster)
            if hasattr(details, "layerSortKey"):
                details.layerSortKey = -1
            context.addLayerToLoadOnCompletion(path, details)
            self.style_on_loading(path, output, context)

    def style_on_loading(self, source: str, output: Output, context: QgsProcessingContext) -> None:
        if not context.willLoadLayerOnCompletion(source):
            return
        details = context.layerToLoadOnCompletionDetails(source)
        # The context owns the C++ half of a styler only. Its Python half has to be kept alive here.
        styler = _Styler(output.name, details.project or context.project())
        self._stylers = [*(kept for kept in self._stylers if not sip.isdeleted(kept)), styler]
        details.setPostProcessor(styler)

    @pyqtSlot(QgsMapLayer)
    def _refresh(self, layer: QgsMapLayer) -> None:
        if isinstance(layer, QgsVectorLayer):
            refresh_result(layer)
        else:  # Its extent may have changed, which a reload does not notice.
            layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
            layer.triggerRepaint()


def _details(output: Output, project: QgsProject, kind: Any) -> QgsProcessingContext.LayerDetails:
    details = QgsProcessingContext.LayerDetails(tr(output.label), project, processing_name(output), kind)
    details.forceName = True
    return details


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, output: str, project: QgsProject) -> None:
        super().__init__()
        self._output = output
        self._project = project

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        if self._output in _OWN_STYLES:
            _OWN_STYLES[self._output](layer)
            name_fields(layer)
        elif isinstance(layer, QgsVectorLayer):
            style_result(layer, self._output, self._project)
        elif self._output != "orthophoto":
            switch_off(layer, self._project)
