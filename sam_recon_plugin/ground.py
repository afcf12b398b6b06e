"""The ground of the 3D view: a level terrain model at the height of the buildings.

The offset of QGIS's flat terrain does not serve. It lifts the models too (3.22), or drops tiles from view (3.40).
"""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsDataProvider, QgsProject, QgsRasterLayer, QgsRectangle

from .result_group import ROLE, result_layers

_NAME = "SAM Recon 3D"
_SIDE_PX = 256


def level_ground(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem, height: float) -> QgsRasterLayer:
    """A project has one such layer, in no legend. It needs no file."""
    pixel = max(extent.width(), extent.height()) / (_SIDE_PX - 2)
    west, north = extent.xMinimum() - pixel, extent.yMaximum() + pixel
    # A band without sources is filled with its no-data value.
    source = (
        f'<VRTDataset rasterXSize="{_SIDE_PX}" rasterYSize="{_SIDE_PX}">'
        f"<GeoTransform>{west}, {pixel}, 0, {north}, 0, {-pixel}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1"><NoDataValue>{height}</NoDataValue>'
        "<HideNoDataValue>1</HideNoDataValue></VRTRasterBand></VRTDataset>"
    )
    project = QgsProject.instance()
    layer = next((layer for layer in result_layers(project) if layer.customProperty(ROLE) == "ground"), None)
    if layer is not None:
        layer.setDataSource(source, _NAME, "gdal", QgsDataProvider.ProviderOptions())
        layer.setCrs(crs)
        return layer
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(source, _NAME, "gdal", options)
    layer.setCrs(crs)
    layer.setCustomProperty(ROLE, "ground")
    return project.addMapLayer(layer, False)
