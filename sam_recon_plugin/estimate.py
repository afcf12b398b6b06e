"""How long a run will take: a rule of thumb, corrected by the runs on this computer."""

from __future__ import annotations

import os
from collections.abc import Sequence

from qgis.core import (
    QgsCsException,
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProject,
    QgsSettings,
    QgsVectorLayer,
)

from ..bridge.settings import engine_defaults
from ..bridge.translation import tr

# One core's time for a building at the balanced preset, in a survey of 4 cm a pixel.
_FIXED_S, _PER_M_S = 10.0, 3.0  # the second per metre of a square footprint's side
_LARGEST_M2 = 1000.0  # beyond this the crops are scaled down
_PRESET_SHARES = {"fast": 0.65, "best": 1.25}
_SAMPLE = 100
_PACE = "samrecon/pace"


def nominal_seconds(layer: QgsVectorLayer, feature_ids: Sequence[int], preset: str) -> float:
    """Only a sample is measured, so that selecting a city costs no time."""
    sample = sorted(feature_ids)[:: max(1, len(feature_ids) // _SAMPLE)]
    measure = QgsDistanceArea()
    measure.setSourceCrs(layer.crs(), QgsProject.instance().transformContext())
    measure.setEllipsoid("EPSG:7030")
    features = layer.getFeatures(QgsFeatureRequest().setFilterFids(sample).setNoAttributes())
    sides = [min(_LARGEST_M2, _area_m2(measure, feature.geometry())) ** 0.5 for feature in features]
    each = _FIXED_S + _PER_M_S * sum(sides) / max(len(sides), 1)
    workers = engine_defaults().get("workers") or os.cpu_count() or 1
    return each * _PRESET_SHARES.get(preset, 1.0) * max(1.0, len(feature_ids) / workers)


def expected_seconds(nominal_s: float) -> float:
    return nominal_s * QgsSettings().value(_PACE, 1.0, float)


def learn(nominal_s: float, actual_s: float) -> None:
    """From a run that did all its work afresh. The last one counts for half."""
    QgsSettings().setValue(_PACE, (expected_seconds(1.0) * actual_s / nominal_s) ** 0.5)


def duration_text(seconds: float) -> str:
    if seconds < 60:
        return tr("less than a minute")
    if seconds < 90 * 60:
        return tr("about {minutes} min").format(minutes=round(seconds / 60))
    return tr("about {hours} h").format(hours=round(seconds / 3600))


def _area_m2(measure: QgsDistanceArea, outline: QgsGeometry) -> float:
    try:
        return measure.measureArea(outline)
    except QgsCsException:  # The layer's CRS is wrong, which the engine will say.
        return 0.0
