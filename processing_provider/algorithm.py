"""A stage of the engine as a Processing algorithm."""

from __future__ import annotations

import re
from collections.abc import Mapping
from threading import Event
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..bridge.errors import EngineError
from ..bridge.interpreter import find_interpreter
from ..bridge.process_group import command_line
from ..bridge.resources import ICON_FILE, plugin_icon
from ..bridge.runner import engine_command, run_engine
from ..bridge.settings import engine_defaults, interpreter_setting
from ..bridge.translation import tr
from ..core.spec.parameters import Kind, Stage
from ..core.spec.passwords import without_passwords
from .definitions import output_definition, parameter_definition, processing_name
from .feedback import EngineFeedback
from .help import stage_help, stage_summary
from .results import ResultLayers
from .sinks import check_sink, fill_sink
from .values import EngineValues


class StageAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, stage: Stage, layers: ResultLayers, unloaded: Event) -> None:
        super().__init__()
        self._stage = stage
        self._layers = layers
        self._unloaded = unloaded
        self._results: dict[str, Any] = {}

    def createInstance(self) -> StageAlgorithm:
        return StageAlgorithm(self._stage, self._layers, self._unloaded)

    def name(self) -> str:
        return self._stage.algorithm_id

    def displayName(self) -> str:
        return tr(self._stage.label)

    def groupId(self) -> str:
        return re.sub(r"\W", "", self._stage.group).lower()

    def group(self) -> str:
        return tr(self._stage.group)

    def tags(self) -> list[str]:
        return [self._stage.name, *tr("3d,buildings,photogrammetry,oblique,photos").split(",")]

    def shortDescription(self) -> str:
        return stage_summary(self._stage)

    def shortHelpString(self) -> str:
        return stage_help(self._stage)

    def icon(self) -> QIcon:
        return plugin_icon()

    def svgIconPath(self) -> str:
        return str(ICON_FILE)

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        for parameter in self._stage.parameters:
            self.addParameter(parameter_definition(parameter))
        for output in self._stage.outputs:
            # A destination parameter has brought its own output.
            if self.outputDefinition(processing_name(output)) is None:
                self.addOutput(output_definition(output))

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            values, outputs = self._run(parameters, context, feedback)
        except EngineError as error:
            raise QgsProcessingException(str(error)) from error
        # Every destination is an output to Processing, whether the stage declares one or not.
        self._results = {
            destination.name(): values[destination.name().lower()]
            for destination in self.destinationParameterDefinitions()
        }
        for output in self._stage.outputs:
            name, value = processing_name(output), outputs.get(output.name)
            if output.kind is Kind.NEW_LAYER and value:
                value = fill_sink(self, parameters, name, value, context)
            self._results[name] = value
        return self._results

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        for output in self._stage.outputs:
            source = self._results.get(processing_name(output))
            if output.kind in (Kind.POLYGONS, Kind.FEATURES) and source:
                self._layers.show(source, output, context)
            elif output.kind is Kind.NEW_LAYER and source:
                self._layers.style_on_loading(source, output, context)
        return self._results

    def _run(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
        """What the engine was given, and what it gave back."""
        python = find_interpreter(interpreter_setting())
        given = EngineValues(self, parameters, context, feedback)
        values = {declared.name: given.of(declared) for declared in self._stage.parameters}
        values.update({name: value for name, value in engine_defaults().items() if not values.get(name)})
        for declared in self._stage.parameters:
            if declared.kind is Kind.NEW_LAYER and values[declared.name]:
                check_sink(parameters[processing_name(declared)], values.values())
        command = engine_command(python, self._stage, values)
        feedback.pushCommandInfo(command_line([without_passwords(word) for word in command]))
        engine_feedback = EngineFeedback(feedback, self._unloaded)
        return values, run_engine(command, engine_feedback.show, engine_feedback.cancelled, given.variables).outputs
