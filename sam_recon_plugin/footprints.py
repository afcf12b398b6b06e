"""Some features of the building layer, as a task can read them."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFields,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ..bridge.sources import plain_file
from .project_folder import Outcome


class Footprints:
    """A snapshot with unsaved edits, made on the main thread. It answers as a Processing feature source does."""

    def __init__(self, layer: QgsVectorLayer, feature_ids: Iterable[int] | None) -> None:
        """Without `feature_ids`, the whole layer."""
        self._source = QgsVectorLayerFeatureSource(layer)
        self._ids = None if feature_ids is None else list(feature_ids)
        self._name, self._fields, self._type, self._crs = layer.name(), layer.fields(), layer.wkbType(), layer.crs()
        self.file = plain_file(layer)  # of the whole layer, if the engine can read that where it is

    def whole_layer(self) -> Footprints | None:
        """The same snapshot with every feature. None if this has them all."""
        if self._ids is None:
            return None
        whole = copy.copy(self)
        whole._ids = None
        return whole

    def sourceName(self) -> str:
        return self._name

    def fields(self) -> QgsFields:
        return self._fields

    def wkbType(self) -> Any:
        return self._type

    def sourceCrs(self) -> QgsCoordinateReferenceSystem:
        return self._crs

    def getFeatures(self, request: QgsFeatureRequest, _flags: Any = None) -> QgsFeatureIterator:
        return self._source.getFeatures(request if self._ids is None else request.setFilterFids(self._ids))


def footprints_of(outcomes: Iterable[Outcome], layer: QgsVectorLayer) -> Footprints:
    """Features among which the engine will find these buildings by id."""
    found: set[int] = set()
    for outcome in outcomes:
        if outcome.outline.isEmpty():
            return Footprints(layer, None)
        request = QgsFeatureRequest().setNoAttributes().setFilterRect(outcome.outline.boundingBox())
        request.setDestinationCrs(outcome.crs, QgsProject.instance().transformContext())
        found.update(feature.id() for feature in layer.getFeatures(request))
    return Footprints(layer, found)
