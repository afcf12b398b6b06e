"""What the desktop spells differently somewhere between QGIS 3.22 and 4.x."""

from __future__ import annotations

from qgis.core import Qgis, QgsMapLayerProxyModel, QgsProcessingModelAlgorithm, QgsTask, QgsWkbTypes
from qgis.gui import QgsModelDesignerDialog
from qgis.PyQt.QtWidgets import QWidget

from ..bridge import compatibility

VERSION = Qgis.versionInt()
HAS_TILED_SCENES = compatibility.HAS_TILED_SCENES

if VERSION >= 33400:
    POLYGON_LAYERS, RASTER_LAYERS = Qgis.LayerFilter.PolygonLayer, Qgis.LayerFilter.RasterLayer
else:
    POLYGON_LAYERS, RASTER_LAYERS = QgsMapLayerProxyModel.Filter.PolygonLayer, QgsMapLayerProxyModel.Filter.RasterLayer

if VERSION >= 33000:
    POINT, LINE, POLYGON = Qgis.GeometryType.Point, Qgis.GeometryType.Line, Qgis.GeometryType.Polygon
else:
    _TYPES = QgsWkbTypes.GeometryType
    POINT, LINE, POLYGON = _TYPES.PointGeometry, _TYPES.LineGeometry, _TYPES.PolygonGeometry

# For short work, which should neither hold up quitting nor end in a notification.
QUIET_TASK = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
if VERSION >= 32600:
    QUIET_TASK |= QgsTask.Flag.Silent


def model_designer(model: QgsProcessingModelAlgorithm, window: QWidget) -> QgsModelDesignerDialog:
    """Up to 4.2 the class is abstract, and the Processing plugin completes it."""
    if VERSION < 40400:
        from processing.modeler.ModelerDialog import ModelerDialog

        return ModelerDialog.create(model)
    designer = QgsModelDesignerDialog(window)
    designer.setModel(model)
    return designer
