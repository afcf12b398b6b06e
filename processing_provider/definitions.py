"""Turns declared parameters and outputs into those of Processing."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import (
    QgsProcessingOutputBoolean,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputFile,
    QgsProcessingOutputFolder,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterProviderConnection,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..bridge import compatibility
from ..bridge.translation import tr
from ..core.spec.parameters import Kind, Output, Parameter
from .help import parameter_help, parameter_label


def processing_name(declared: Parameter | Output) -> str:
    return declared.name.upper()


def parameter_definition(declared: Parameter) -> QgsProcessingParameterDefinition:
    definition_type, details = _PARAMETERS[declared.kind]
    if declared.kind is Kind.SWITCH and declared.default is None:
        # A tick box cannot be left unset, and would always overrule the preset.
        definition_type, details = QgsProcessingParameterEnum, lambda _: _choice(("false", "true"))
    default = None if declared.default in ((), "") else declared.default
    if declared.kind is Kind.TEXT_LIST and declared.choices:
        definition_type, details = QgsProcessingParameterEnum, lambda p: {**_choice(p.choices), "allowMultiple": True}
        default = default and list(default)
    elif declared.kind is Kind.TEXT_LIST:
        default = default and ",".join(default)
    definition = definition_type(
        processing_name(declared),
        parameter_label(declared),
        defaultValue=default,
        optional=not declared.required and default is None,
        **details(declared),
    )
    definition.setHelp(parameter_help(declared))
    if definition.isDestination() and not declared.required:
        # Beside the main result and layers, which show up on the map, nothing is written unasked.
        definition.setCreateByDefault(declared.name == "out" or declared.kind in (Kind.NEW_LAYER, Kind.NEW_RASTER))
    if declared.advanced:
        definition.setFlags(definition.flags() | compatibility.ADVANCED)
    return definition


def output_definition(declared: Output) -> QgsProcessingOutputDefinition:
    name, label = processing_name(declared), tr(declared.label)
    if declared.kind is Kind.POLYGONS:
        return QgsProcessingOutputVectorLayer(name, label, compatibility.POLYGONS)
    if declared.kind is Kind.FEATURES:
        return QgsProcessingOutputVectorLayer(name, label, compatibility.ANY_GEOMETRY)
    return _OUTPUTS.get(declared.kind, QgsProcessingOutputString)(name, label)


def _number(declared: Parameter) -> dict[str, Any]:
    details = {
        "type": compatibility.INTEGER if declared.kind is Kind.INTEGER else compatibility.DOUBLE,
        "minValue": declared.minimum,
        "maxValue": declared.maximum,
    }
    return {name: value for name, value in details.items() if value is not None}


def _choice(choices: tuple[str, ...]) -> dict[str, Any]:
    # By name and not by position, so that saved models survive a new choice.
    return {"options": choices, "usesStaticStrings": True}


def _file(declared: Parameter) -> dict[str, Any]:
    # Processing refuses a path that matches no filter, and its usual `*.*` matches no name without a dot.
    filters = [tr("All files") + " (*)"]
    if declared.extension:
        files = tr("{format} files").format(format=declared.extension.upper())
        filters.insert(0, f"{files} (*.{declared.extension})")
    return {"fileFilter": ";;".join(filters)}


_PARAMETERS: dict[Kind, tuple[Any, Callable[[Parameter], dict[str, Any]]]] = {
    Kind.INTEGER: (QgsProcessingParameterNumber, _number),
    Kind.NUMBER: (QgsProcessingParameterNumber, _number),
    Kind.SWITCH: (QgsProcessingParameterBoolean, lambda _: {}),
    Kind.CHOICE: (QgsProcessingParameterEnum, lambda p: _choice(p.choices)),
    Kind.TEXT_LIST: (QgsProcessingParameterString, lambda _: {}),
    Kind.TEXT: (QgsProcessingParameterString, lambda _: {}),
    Kind.EXTENT: (QgsProcessingParameterExtent, lambda _: {}),
    Kind.DATABASE: (QgsProcessingParameterProviderConnection, lambda _: {"provider": "postgres"}),
    Kind.NEW_LAYER: (QgsProcessingParameterFeatureSink, lambda _: {"type": compatibility.POLYGONS}),
    Kind.CRS: (QgsProcessingParameterCrs, lambda _: {}),
    Kind.FILE: (QgsProcessingParameterFile, _file),
    Kind.FILE_OR_FOLDER: (QgsProcessingParameterFile, lambda _: {"fileFilter": compatibility.FILE_OR_FOLDER_FILTER}),
    Kind.FOLDER: (QgsProcessingParameterFile, lambda _: {"behavior": compatibility.FOLDER}),
    Kind.POLYGONS: (QgsProcessingParameterFeatureSource, lambda _: {"types": [compatibility.POLYGONS]}),
    Kind.FEATURES: (QgsProcessingParameterFeatureSource, lambda _: {"types": [compatibility.ANY_GEOMETRY]}),
    Kind.FIELD: (QgsProcessingParameterField, lambda p: {"parentLayerParameterName": p.layer.upper()}),
    Kind.RASTER: (QgsProcessingParameterRasterLayer, lambda _: {}),
    Kind.NEW_FILE: (QgsProcessingParameterFileDestination, _file),
    Kind.NEW_RASTER: (QgsProcessingParameterRasterDestination, lambda _: {}),
    Kind.NEW_FOLDER: (QgsProcessingParameterFolderDestination, lambda _: {}),
}

_OUTPUTS = {
    Kind.INTEGER: QgsProcessingOutputNumber,
    Kind.NUMBER: QgsProcessingOutputNumber,
    Kind.SWITCH: QgsProcessingOutputBoolean,
    Kind.FILE: QgsProcessingOutputFile,
    Kind.FILE_OR_FOLDER: QgsProcessingOutputFile,
    Kind.NEW_FILE: QgsProcessingOutputFile,
    Kind.FOLDER: QgsProcessingOutputFolder,
    Kind.NEW_FOLDER: QgsProcessingOutputFolder,
    Kind.RASTER: QgsProcessingOutputRasterLayer,
    Kind.NEW_RASTER: QgsProcessingOutputRasterLayer,
}
