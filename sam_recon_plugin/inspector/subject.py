"""The building that the inspector shows, and the runs that it asks for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsFeature, QgsGeometry, QgsProcessingContext, QgsProcessingFeedback, QgsVectorLayer

from ...bridge.sources import export_features
from ..footprints import Footprints
from ..form import Form
from ..jobs import Request


@dataclass(frozen=True)
class Subject:
    footprints: Footprints
    ids: Sequence[str]
    compared: QgsGeometry | None
    heights: tuple[float | None, float | None]

    def request(self, stage: str, form: Form, **more: Any) -> Request:
        """The footprints may be of another layer than the form's, and lack the fields that it names."""
        own = self.footprints.fields().names()
        lacking = {name: "" for name, box in form.fields.items() if box.currentField() not in own}
        return form.request(stage, self.footprints, ids=self.ids, **lacking, **more)

    def inspection(self, form: Form, wide: bool = False) -> Request:
        ground, roof = self.heights
        more = {"compared": self._compared_file(), "ground_z": ground, "roof_z": roof, "wide": wide}
        return self.request("inspect-photos", form, **more)

    def _compared_file(self) -> str | None:
        """An outline can be too long for a command line."""
        if self.compared is None or not self.compared.area() > 0:
            return None
        layer, feature = QgsVectorLayer("MultiPolygon", "compared", "memory"), QgsFeature()
        layer.setCrs(self.footprints.sourceCrs())
        parts = [part for part in self.compared.asGeometryCollection() if part.area() > 0]
        for part in parts:
            part.convertToStraightSegment()
        feature.setGeometry(QgsGeometry.collectGeometry(parts))
        layer.dataProvider().addFeatures([feature])
        return export_features(Footprints(layer, None), "compared", QgsProcessingContext(), QgsProcessingFeedback())
