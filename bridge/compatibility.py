"""Everything that is spelled differently somewhere between QGIS 3.22 and 4.x."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsField,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
)
from qgis.PyQt import QtCore

_VERSION = Qgis.versionInt()

# No version has a parameter for both. The desktop knows ours by this filter, also in a saved model of any language.
FILE_OR_FOLDER_FILTER = "File or folder (*)"

if _VERSION >= 33600:
    ADVANCED = Qgis.ProcessingParameterFlag.Advanced
    INTEGER = Qgis.ProcessingNumberParameterType.Integer
    DOUBLE = Qgis.ProcessingNumberParameterType.Double
    FOLDER = Qgis.ProcessingFileParameterBehavior.Folder
    POLYGONS = Qgis.ProcessingSourceType.VectorPolygon
    ANY_GEOMETRY = Qgis.ProcessingSourceType.VectorAnyGeometry
    SKIP_VALIDITY_CHECKS = Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks
else:
    ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    INTEGER = QgsProcessingParameterNumber.Type.Integer
    DOUBLE = QgsProcessingParameterNumber.Type.Double
    FOLDER = QgsProcessingParameterFile.Behavior.Folder
    POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
    ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry
    SKIP_VALIDITY_CHECKS = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


def integer_field(name: str) -> QgsField:
    types = QtCore.QMetaType.Type if _VERSION >= 33800 else QtCore.QVariant.Type
    return QgsField(name, types.LongLong)


def crs_wkt(crs: Any) -> str:
    """WKT 2, which loses nothing of a custom CRS."""
    return crs.toWkt(Qgis.CrsWktVariant.Preferred if _VERSION >= 33600 else crs.WktVariant.WKT_PREFERRED)


def use_absolute_heights(symbol: Any, offset_m: float) -> None:
    """Make a 3D symbol stand at its own Z values plus `offset_m`, whatever the terrain."""
    if hasattr(symbol, "setOffset"):
        symbol.setOffset(offset_m)
    else:
        symbol.setHeight(offset_m)
    if _VERSION >= 32600:
        symbol.setAltitudeClamping(Qgis.AltitudeClamping.Absolute)
    else:
        from qgis._3d import Qgs3DTypes

        symbol.setAltitudeClamping(Qgs3DTypes.AltitudeClamping.AltClampAbsolute)


def set_material(symbol: Any, material: Any) -> None:
    if hasattr(symbol, "setMaterialSettings"):
        symbol.setMaterialSettings(material)
    else:
        symbol.setMaterial(material)
