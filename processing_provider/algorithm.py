"""A stage of the engine as a Processing algorithm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QApplication

from ..bridge.compatibility import HIDDEN, NOT_IN_MODELER, NOT_IN_TOOLBOX
from ..bridge.errors import EngineError
from ..bridge.interpreter import find_interpreter
from ..bridge.manual import manual_url
from ..bridge.package_project import write_package_project
from ..bridge.process_group import command_line
from ..bridge.resources import ICON_FILE, plugin_icon
from ..bridge.runner import engine_command, run_engine
from ..bridge.settings import engine_defaults, interpreter_setting, shows_everything
from ..bridge.starting_values import starting_values
from ..bridge.wording import in_words
from ..core.spec.area.mapping import MAP_OUTPUTS
from ..core.spec.parameters import Kind, Stage
from ..core.spec.passwords import without_passwords
from .definitions import output_definition, parameter_definition, processing_name
from .feedback import EngineFeedback
from .help import stage_help, stage_summary
from .results import ResultLayers
from .sinks import check_sink, fill_sink
from .toolbox import is_advanced, is_tuning, place_of
from .values import EngineValues


class StageAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, stage: Stage, layers: ResultLayers, unloaded: Event) -> None:
        super().__init__()
        self._stage = stage
        self._place = place_of(stage)
        self._layers = layers
        self._unloaded = unloaded
        self._results: dict[str, Any] = {}

    def createInstance(self) -> StageAlgorithm:
        return StageAlgorithm(self._stage, self._layers, self._unloaded)

    def name(self) -> str:
        return self._stage.algorithm_id

    def displayName(self) -> str:
        return self._place.label

    def groupId(self) -> str:
        return self._place.group_id

    def group(self) -> str:
        return self._place.group

    def tags(self) -> list[str]:
        return self._place.tags

    def flags(self) -> Any:
        flags = super().flags()
        # `qgis_process` has no toolbox, and would call a hidden algorithm deprecated.
        if self._place.daily or shows_everything() or QgsApplication.platform() == "qgis_process":
            return flags
        return flags | NOT_IN_TOOLBOX | NOT_IN_MODELER if self._place.is_internal else flags | NOT_IN_TOOLBOX

    def helpUrl(self) -> str:
        return str(manual_url(self._place.page).toString())

    def shortDescription(self) -> str:
        return stage_summary(self._stage)

    def shortHelpString(self) -> str:
        return stage_help(self._stage)

    def icon(self) -> QIcon:
        return plugin_icon()

    def svgIconPath(self) -> str:
        return str(ICON_FILE)

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        on_main_thread = QThread.currentThread() == QApplication.instance().thread()
        for_a_dialog = on_main_thread and not _is_designing()
        values = starting_values(self._stage) if for_a_dialog else {}
        hides = for_a_dialog and not shows_everything()
        for declared in self._stage.parameters:
            definition = parameter_definition(replace(declared, advanced=is_advanced(self._stage, declared)))
            if hides and is_tuning(self._stage, declared):
                definition.setFlags(definition.flags() | HIDDEN)
            if declared.name in values:
                definition.setGuiDefaultValueOverride(values[declared.name])
            self.addParameter(definition)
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
            raise QgsProcessingException(in_words(str(error), self._stage)) from error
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
        if self._stage.name == "package":
            try:
                feedback.pushInfo(str(write_package_project(Path(self._results["OUT"]))))
            except EngineError as error:
                raise QgsProcessingException(str(error)) from error
        for output in self._stage.outputs:
            source = self._results.get(processing_name(output))
            if output.kind in (Kind.POLYGONS, Kind.FEATURES) and source:
                self._layers.show(source, output, context)
            elif output.kind is Kind.RASTER and output in MAP_OUTPUTS and source:
                self._layers.show_map(source, output, context)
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
        engine_feedback = EngineFeedback(feedback, self._unloaded, self._stage)
        return values, run_engine(command, engine_feedback.show, engine_feedback.cancelled, given.variables).outputs


def _is_designing() -> bool:
    """The model designer forgets a step's value for a hidden parameter, and would save the dock's values in it."""
    return any(window.inherits("QgsModelDesignerDialog") for window in QApplication.topLevelWidgets())
