"""Turns what the user gave Processing into values for the engine's command line."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsRectangle,
)

from ..bridge.compatibility import crs_wkt
from ..bridge.connections import saved_connection
from ..bridge.sources import export_features, export_neighbours, plain_file
from ..bridge.translation import tr
from ..core.spec.parameters import Kind, Parameter
from .definitions import processing_name

# About 200 m, for the other features of a building that is stored in parts.
_MARGIN_DEG = 0.002


class EngineValues:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        given: Mapping[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self._algorithm = algorithm
        self._given = given
        self._context = context
        self._feedback = feedback
        self.variables: dict[str, str] = {}  # for the engine's environment: what no command line may show

    def of(self, declared: Parameter) -> Any:
        """The value for the engine, or None to leave it to the default."""
        name = processing_name(declared)
        if not self._is_given(name):
            return self._neighbours() if (name, declared.kind) == ("NEIGHBOURS", Kind.POLYGONS) else None
        algorithm = self._algorithm
        plain = {
            Kind.INTEGER: algorithm.parameterAsInt,
            Kind.NUMBER: algorithm.parameterAsDouble,
            Kind.SWITCH: algorithm.parameterAsBoolean,
            Kind.CHOICE: algorithm.parameterAsEnumString,
            Kind.TEXT: algorithm.parameterAsString,
            Kind.FIELD: algorithm.parameterAsString,
        }
        if declared.kind is Kind.TEXT_LIST and declared.choices:
            return algorithm.parameterAsEnumStrings(self._given, name, self._context)
        if declared.kind in plain:
            return plain[declared.kind](self._given, name, self._context)
        return {
            Kind.TEXT_LIST: self._texts,
            Kind.CRS: self._crs,
            Kind.FILE: self._path,
            Kind.FOLDER: self._path,
            Kind.FILE_OR_FOLDER: self._path,
            Kind.NEW_FILE: self._new_path,
            Kind.NEW_FOLDER: self._new_path,
            Kind.NEW_RASTER: self._new_raster,
            Kind.NEW_LAYER: lambda name: QgsProcessingUtils.generateTempFilename(f"{name.lower()}.gpkg"),
            Kind.EXTENT: self._extent,
            Kind.DATABASE: self._database,
            Kind.POLYGONS: self._features,
            Kind.FEATURES: self._features,
            Kind.RASTER: self._raster,
        }[declared.kind](name)

    def _is_given(self, name: str) -> bool:
        value = self._given.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # The batch dialog wraps an empty cell too.
            value = value.sink
        if isinstance(value, QgsProperty):
            value, _ = value.value(self._context.expressionContext())
        return not any(isinstance(value, type(nothing)) and value == nothing for nothing in (None, NULL, ""))

    def _texts(self, name: str) -> list[str]:
        if isinstance(self._given[name], (list, tuple)):
            return [str(item) for item in self._given[name]]
        text = self._algorithm.parameterAsString(self._given, name, self._context)
        return [item.strip() for item in re.split(r"[,\n]", text) if item.strip()]

    def _crs(self, name: str) -> str:
        crs = self._algorithm.parameterAsCrs(self._given, name, self._context)
        if not crs.isValid():
            # The engine's PROJ may know it. If not, the engine says what is wrong with it.
            return self._algorithm.parameterAsString(self._given, name, self._context)
        return _crs_text(crs)

    def _extent(self, name: str) -> str:
        box = self._algorithm.parameterAsExtent(self._given, name, self._context)
        crs = self._algorithm.parameterAsExtentCrs(self._given, name, self._context)
        numbers = f"{box.xMinimum()},{box.xMaximum()},{box.yMinimum()},{box.yMaximum()}"
        return f"{numbers} [{_crs_text(crs)}]" if crs.isValid() else numbers

    def _database(self, name: str) -> str:
        connection = saved_connection(self._algorithm.parameterAsConnectionName(self._given, name, self._context))
        if connection.password:
            self.variables["PGPASSWORD"] = connection.password
        return connection.keywords

    def _path(self, name: str) -> str:
        return _absolute(self._algorithm.parameterAsFile(self._given, name, self._context))

    def _new_path(self, name: str) -> str:
        return _absolute(self._algorithm.parameterAsFileOutput(self._given, name, self._context))

    def _new_raster(self, name: str) -> str:
        """Processing loads it afterwards, if the user has asked for that."""
        return _absolute(self._algorithm.parameterAsOutputLayer(self._given, name, self._context))

    def _features(self, name: str) -> str:
        # A definition is how Processing passes a selection, a filter or a limit.
        if not isinstance(self._given[name], QgsProcessingFeatureSourceDefinition):
            layer = self._algorithm.parameterAsVectorLayer(self._given, name, self._context)
            if layer is not None and (path := plain_file(layer)):
                return path
        source = self._algorithm.parameterAsSource(self._given, name, self._context)
        if source is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._given, name))
        near = self._surroundings(source.sourceCrs()) if name == "BUILDINGS" else None
        return export_features(source, name.lower(), self._context, self._feedback, near)

    def _neighbours(self) -> str | None:
        """Where the engine gets only some features of the building layer, it gets those around them too."""
        if not self._is_given("BUILDINGS"):
            return None
        algorithm, given, context = self._algorithm, self._given["BUILDINGS"], self._context
        is_part = isinstance(given, QgsProcessingFeatureSourceDefinition)
        everything = {"BUILDINGS": given.source if is_part else given}
        layer = algorithm.parameterAsVectorLayer(everything, "BUILDINGS", context)
        if layer is not None and (path := plain_file(layer)):
            return path if is_part else None
        chosen = algorithm.parameterAsSource(self._given, "BUILDINGS", context)
        whole = algorithm.parameterAsSource(everything, "BUILDINGS", context)
        near = self._surroundings(chosen.sourceCrs())
        return export_neighbours(chosen, whole, context, self._feedback, near) if is_part or near is not None else None

    def _surroundings(self, crs: QgsCoordinateReferenceSystem) -> QgsRectangle | None:
        """A box around the area of interest, which spares copying all of a national database or web service."""
        algorithm, given, context = self._algorithm, self._given, self._context
        if self._is_given("EXTENT") and algorithm.parameterDefinition("EXTENT"):
            box = algorithm.parameterAsExtent(given, "EXTENT", context)
            box_crs = algorithm.parameterAsExtentCrs(given, "EXTENT", context)
        elif self._is_given("AREA") and (area := algorithm.parameterAsSource(given, "AREA", context)) is not None:
            box, box_crs = area.sourceExtent(), area.sourceCrs()
        else:
            return None
        if box.isEmpty() or not (box_crs.isValid() and crs.isValid()):
            return None
        degrees, transforms = QgsCoordinateReferenceSystem("EPSG:4326"), context.transformContext()
        try:
            box = QgsCoordinateTransform(box_crs, degrees, transforms).transformBoundingBox(box)
            box.grow(_MARGIN_DEG)
            return QgsCoordinateTransform(degrees, crs, transforms).transformBoundingBox(box)
        except QgsCsException:  # The engine says what is wrong with the area.
            return None

    def _raster(self, name: str) -> str:
        layer = self._algorithm.parameterAsRasterLayer(self._given, name, self._context)
        if layer is None:
            raise QgsProcessingException(self._algorithm.invalidRasterError(self._given, name))
        if layer.providerType() != "gdal":
            problem = tr("The raster {name} is not a file. Export it as a GeoTIFF, and use that.")
            raise QgsProcessingException(problem.format(name=layer.name()))
        return layer.source()


def _crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    return crs.authid() if crs.authid().startswith("EPSG:") else crs_wkt(crs)


def _absolute(path: str) -> str:
    return str(Path(path).absolute()) if path else ""
