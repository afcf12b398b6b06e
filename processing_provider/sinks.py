"""Takes a layer from the engine, which writes GeoPackages only, to wherever the user wants it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSink,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)

from ..bridge.translation import tr
from ..core.spec.project_files import RESULTS


def check_sink(given: Any, others: Iterable[Any]) -> None:
    """A sink replaces a whole file, so it must be none of the files and layers in `others`."""
    target = str(given.sink.staticValue() if isinstance(given, QgsProcessingOutputLayerDefinition) else given)
    files = {Path(other.partition("|")[0]).resolve() for other in others if isinstance(other, str) and other}
    # A project folder's result layers are in its buildings.gpkg.
    if Path(target).resolve() in files | {folder / RESULTS for folder in files}:
        problem = tr("The output {path} would overwrite a file that this run uses. Choose another name.")
        raise QgsProcessingException(problem.format(path=target))


def fill_sink(
    algorithm: QgsProcessingAlgorithm, given: Mapping[str, Any], name: str, source: str, context: QgsProcessingContext
) -> str:
    """Copy the layer at `source` into the sink parameter `name`, and return the sink's id."""
    layer = QgsVectorLayer(source, name, "ogr")
    fields = QgsFields(layer.fields())
    fields.remove(0)  # the GeoPackage's own feature id
    sink, destination = algorithm.parameterAsSink(given, name, context, fields, layer.wkbType(), layer.crs())
    if sink is None:
        raise QgsProcessingException(algorithm.invalidSinkError(given, name))
    for feature in layer.getFeatures():
        feature.setAttributes(feature.attributes()[1:])
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            problem = tr("The output {path} could not be written: {reason}")
            raise QgsProcessingException(problem.format(path=destination, reason=sink.lastError()))
    sink.flushBuffer()
    return str(destination)
