"""The ground of the 3D view: a terrain model on which the buildings stand.

The offset of QGIS's flat terrain does not serve. It lifts the models too (3.22), or drops tiles from view (3.40).
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
)

from ..bridge.saved_view import Target
from ..core.spec.area.mapping import TERRAIN
from .jobs import Request
from .project_folder import Outcome, ProjectFolder
from .result_group import ROLE, result_layers

_NAME, _FILE = "SAM Recon 3D", ".ground.tif"
_REACH_M = 220.0  # beyond the scene, also where the project's CRS turns that
_SIDE_PX = 256


@dataclass(frozen=True)
class GroundPlan:
    """What the engine lays a ground from."""

    folder: ProjectFolder
    terrain: str | None
    mapped_at: int  # when the folder's own terrain model was written
    revisions: dict[str, str]  # of the buildings in the scene
    name: str

    @classmethod
    def under(cls, folder: ProjectFolder, target: Target, terrain: str | None) -> GroundPlan:
        mapped = folder.path / TERRAIN
        revisions = {outcome.id: outcome.revision for outcome in folder.outcomes(near=target.scene)}
        return cls(folder, terrain, mapped.stat().st_mtime_ns if mapped.is_file() else 0, revisions, uuid4().hex)

    def serves(self, wanted: GroundPlan, chosen: Iterable[Outcome]) -> bool:
        same = (self.folder, self.terrain, self.mapped_at) == (wanted.folder, wanted.terrain, wanted.mapped_at)
        return same and all(self.revisions.get(outcome.id) == outcome.revision for outcome in chosen)

    def request(self, target: Target) -> Request:
        """The file lies in the project folder, so that a saved project finds it, also after both have moved."""
        box = target.extent.buffered(_REACH_M)
        is_writable = os.access(self.folder.path, os.W_OK)
        out = self.folder.path / _FILE if is_writable else QgsProcessingUtils.generateTempFilename(_FILE)
        extent = f"{box.xMinimum()},{box.xMaximum()},{box.yMinimum()},{box.yMaximum()}"
        values = {"project": str(self.folder.path), "extent": extent, "out": str(out), "terrain": self.terrain}
        return Request("lay-ground", values)


def ground_of(target: Target) -> QgsRasterLayer:
    return _ground_layer(target.ground) if target.ground else level_ground(target.scene, target.crs, target.ground_z)


def mapped_terrain(project: QgsProject) -> str | None:
    """A terrain model of Map an area that is on the map. The engine itself finds one in the project folder."""
    rasters = (layer for layer in project.mapLayers().values() if layer.providerType() == "gdal" and layer.isValid())
    return next((layer.source() for layer in rasters if Path(layer.source()).name == TERRAIN), None)


def level_ground(extent: QgsRectangle, crs: QgsCoordinateReferenceSystem, height: float) -> QgsRasterLayer:
    """For when the engine cannot lay one. It needs no file."""
    pixel = max(extent.width(), extent.height()) / (_SIDE_PX - 2)
    west, north = extent.xMinimum() - pixel, extent.yMaximum() + pixel
    # A band without sources is filled with its no-data value.
    layer = _ground_layer(
        f'<VRTDataset rasterXSize="{_SIDE_PX}" rasterYSize="{_SIDE_PX}">'
        f"<GeoTransform>{west}, {pixel}, 0, {north}, 0, {-pixel}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1"><NoDataValue>{height}</NoDataValue>'
        "<HideNoDataValue>1</HideNoDataValue></VRTRasterBand></VRTDataset>"
    )
    layer.setCrs(crs)
    return layer


def _ground_layer(source: str) -> QgsRasterLayer:
    """A project has one such layer, in no legend."""
    project = QgsProject.instance()
    layer = next((layer for layer in result_layers(project) if layer.customProperty(ROLE) == "ground"), None)
    if layer is not None:
        layer.setDataSource(source, _NAME, "gdal", QgsDataProvider.ProviderOptions())
        return layer
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(source, _NAME, "gdal", options)
    layer.setCustomProperty(ROLE, "ground")
    return project.addMapLayer(layer, False)
