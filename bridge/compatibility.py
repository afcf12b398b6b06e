"""Everything that is spelled differently somewhere between QGIS 3.22 and 4.x."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsAction,
    QgsField,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsUnitTypes,
)
from qgis.PyQt import QtCore

_VERSION = Qgis.versionInt()

# No version has a parameter for both. The desktop knows ours by this filter, also in a saved model of any language.
FILE_OR_FOLDER_FILTER = "File or folder (*)"

if _VERSION >= 33600:
    ADVANCED = Qgis.ProcessingParameterFlag.Advanced
    HIDDEN = Qgis.ProcessingParameterFlag.Hidden
    NOT_IN_TOOLBOX = Qgis.ProcessingAlgorithmFlag.HideFromToolbox
    NOT_IN_MODELER = Qgis.ProcessingAlgorithmFlag.HideFromModeler
    INTEGER = Qgis.ProcessingNumberParameterType.Integer
    DOUBLE = Qgis.ProcessingNumberParameterType.Double
    FOLDER = Qgis.ProcessingFileParameterBehavior.Folder
    POLYGONS = Qgis.ProcessingSourceType.VectorPolygon
    ANY_GEOMETRY = Qgis.ProcessingSourceType.VectorAnyGeometry
    SKIP_VALIDITY_CHECKS = Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks
else:
    ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    HIDDEN = QgsProcessingParameterDefinition.Flag.FlagHidden
    NOT_IN_TOOLBOX = QgsProcessingAlgorithm.Flag.FlagHideFromToolbox
    NOT_IN_MODELER = QgsProcessingAlgorithm.Flag.FlagHideFromModeler
    INTEGER = QgsProcessingParameterNumber.Type.Integer
    DOUBLE = QgsProcessingParameterNumber.Type.Double
    FOLDER = QgsProcessingParameterFile.Behavior.Folder
    POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
    ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry
    SKIP_VALIDITY_CHECKS = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks

HAS_TILED_SCENES = _VERSION >= 33400
OPEN_URL = Qgis.AttributeActionType.OpenUrl if _VERSION >= 33000 else QgsAction.ActionType.OpenUrl
METRES = Qgis.DistanceUnit.Meters if _VERSION >= 33000 else QgsUnitTypes.DistanceUnit.DistanceMeters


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


def save_default_style(layer: Any) -> str:
    """In the layer's GeoPackage. Gives what went wrong, if anything."""
    if hasattr(layer, "saveStyleToDatabaseV2"):
        return str(layer.saveStyleToDatabaseV2(layer.name(), "", True, "")[1] or "")
    return str(layer.saveStyleToDatabase(layer.name(), "", True, "") or "")


def set_project_terrain(project: Any, heights: Any) -> None:
    """The raster layer that new 3D views take for their ground. Before 3.26 a project has none."""
    if _VERSION >= 32600:
        from qgis.core import QgsRasterDemTerrainProvider

        terrain = QgsRasterDemTerrainProvider()
        terrain.setLayer(heights)
        project.elevationProperties().setTerrainProvider(terrain)
