"""Hands a vector layer to the engine, which reads files only."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from .compatibility import SKIP_VALIDITY_CHECKS, integer_field
from .errors import CancelledError
from .translation import tr

# Named so that no attribute of the user's collides with them.
_FID_COLUMN = "sam_recon_fid"
_GEOMETRY_COLUMN = "sam_recon_geometry"
# Well beyond the 8 m in which the engine looks for neighbours, in metres, feet or degrees.
_MARGIN, _MARGIN_DEG = 100.0, 0.001


def plain_file(layer: QgsVectorLayer) -> str | None:
    """The layer as `path` or `path|layername=NAME`, if that file holds just what QGIS shows."""
    provider = layer.dataProvider()
    if layer.providerType() != "ogr" or layer.isModified() or layer.subsetString():
        return None
    if layer.crs() != provider.crs() or layer.fields().names() != provider.fields().names():
        return None
    path, *options = layer.source().split("|")
    if not Path(path).is_file() or not all(option.startswith("layername=") for option in options):
        return None
    return "|".join([str(Path(path).absolute()), *options])


def export_features(
    source: QgsProcessingFeatureSource,
    name: str,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    near: QgsRectangle | None = None,
) -> str:
    """Write `source`, or what it has in the box `near`, to a temporary GeoPackage.

    Invalid geometry is kept: the engine repairs it. Features keep their FIDs, by which buildings without an id
    field are named.
    """
    request = QgsFeatureRequest() if near is None else QgsFeatureRequest(near)
    path = _copy(source, request, name, context, feedback)
    if path is None:
        problem = tr("{layer} has no features, or none is selected.")
        if near is not None:
            problem = tr("{layer} has no features in the area of interest, or none is selected there.")
        raise QgsProcessingException(problem.format(layer=source.sourceName()))
    return path


def export_neighbours(
    chosen: QgsProcessingFeatureSource,
    whole: QgsProcessingFeatureSource,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    near: QgsRectangle | None = None,
) -> str | None:
    """Write the features of a `whole` layer around its `chosen` ones, or around those of them in the box `near`."""
    ids: set[int] = set()
    for box in _surroundings(chosen, QgsFeatureRequest() if near is None else QgsFeatureRequest(near)):
        if feedback.isCanceled():
            raise CancelledError
        nearby = whole.getFeatures(QgsFeatureRequest(box).setNoAttributes(), SKIP_VALIDITY_CHECKS)
        ids.update(feature.id() for feature in nearby)
    return _copy(whole, QgsFeatureRequest().setFilterFids(list(ids)), "neighbours", context, feedback) if ids else None


def _surroundings(source: QgsProcessingFeatureSource, request: QgsFeatureRequest) -> list[QgsRectangle]:
    """A box for each group of features, so that two far apart do not fetch all that lies between them."""
    boxes: dict[tuple[float, float], QgsRectangle] = {}
    is_geographic = source.sourceCrs().isGeographic()
    for feature in source.getFeatures(request.setNoAttributes(), SKIP_VALIDITY_CHECKS):
        box = feature.geometry().boundingBox()
        if feature.geometry().isEmpty() or not box.isFinite():
            continue
        # A layer may claim degrees and hold map coordinates.
        margin = _MARGIN_DEG if is_geographic and max(abs(box.xMinimum()), abs(box.yMinimum())) <= 360 else _MARGIN
        box.grow(margin)
        cell = (box.xMinimum() // (10 * margin), box.yMinimum() // (10 * margin))
        boxes.setdefault(cell, box).combineExtentWith(box)
    return list(boxes.values())


def _copy(
    source: QgsProcessingFeatureSource,
    request: QgsFeatureRequest,
    name: str,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> str | None:
    """None if the request finds nothing."""
    path = QgsProcessingUtils.generateTempFilename(f"{name}.gpkg")
    fid_column = _fid_column(source, request)
    fields = QgsFields()
    # First, where a GeoPackage has it. From any other place QGIS 3.44 moves it there, and leaves the values behind.
    if fid_column is None:
        fields.append(integer_field(_FID_COLUMN))
    for field in source.fields():
        fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerOptions = [f"FID={fid_column or _FID_COLUMN}", f"GEOMETRY_NAME={_GEOMETRY_COLUMN}"]
    writer = QgsVectorFileWriter.create(
        path, fields, source.wkbType(), source.sourceCrs(), context.transformContext(), options
    )
    copy = None
    try:
        _check(writer, source)
        for feature in source.getFeatures(request, SKIP_VALIDITY_CHECKS):
            if feedback.isCanceled():
                raise CancelledError
            copy = QgsFeature(fields)
            copy.setGeometry(feature.geometry())
            copy.setAttributes(([] if fid_column else [feature.id()]) + feature.attributes())
            writer.addFeature(copy)
            _check(writer, source)
    finally:
        del writer  # Closes the file.
    return None if copy is None else path


def _fid_column(source: QgsProcessingFeatureSource, request: QgsFeatureRequest) -> str | None:
    """The attribute that holds the FIDs of the original file, if there is one. QGIS puts it first.

    A temporary layer numbers its features anew, but still has a GeoPackage's FIDs under the name `fid`.
    """
    if source.fields().isEmpty():
        return None
    name = source.fields().at(0).name()
    features = source.getFeatures(QgsFeatureRequest(request).setSubsetOfAttributes([0]), SKIP_VALIDITY_CHECKS)
    values = {feature.id(): feature.attribute(0) for feature in features}
    distinct = len({value for value in values.values() if type(value) is int}) == len(values)
    return name if distinct and (name.lower() == "fid" or list(values) == list(values.values())) else None


def _check(writer: QgsVectorFileWriter, source: QgsProcessingFeatureSource) -> None:
    if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        problem = tr("{layer} could not be copied for the engine: {reason}")
        raise QgsProcessingException(problem.format(layer=source.sourceName(), reason=writer.errorMessage()))
