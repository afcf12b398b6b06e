"""The engine's 3D Tiles as a layer, from QGIS 3.34 on."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsDatumTransform,
    QgsMapLayer,
    QgsProject,
    QgsVector3D,
)

from ..core.spec.project_files import decode_json
from .translation import tr


def textured_layer(tileset: Path, scene_crs: QgsCoordinateReferenceSystem, project: QgsProject) -> QgsMapLayer | None:
    """At the heights of the map. None if QGIS cannot read it."""
    from qgis._3d import QgsTiledSceneLayer3DRenderer
    from qgis.core import QgsTiledSceneLayer

    # A path and no URL, since a project stores only a path relative to itself.
    layer = QgsTiledSceneLayer(tileset.as_posix(), tr("Textured models"), "cesiumtiles")
    if not layer.isValid():
        return None
    _settle_transformation(layer.crs(), scene_crs, project)
    # Tiles are geocentric, and the survey's heights are not above the ellipsoid.
    placing = decode_json(tileset.read_bytes())["asset"]["extras"]
    to_scene = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4978"), scene_crs, project)
    arrives_at = to_scene.transform(QgsVector3D(*placing["origin_ecef"]))
    layer.elevationProperties().setZOffset(placing["origin"][2] - arrives_at.z())
    layer.setRenderer3D(QgsTiledSceneLayer3DRenderer())
    # Drawn at no scale: on the map they would hide the orthophoto, and slowly.
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(0.002)
    layer.setMaximumScale(0.001)
    return layer


def _settle_transformation(
    source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem, project: QgsProject
) -> None:
    """Otherwise QGIS asks whoever opens the project to choose one, for a layer that is not even drawn on the map."""
    context = project.transformContext()
    usable = [operation.proj for operation in QgsDatumTransform.operations(source, target) if operation.isAvailable]
    if usable and not context.hasTransform(source, target):
        context.addCoordinateOperation(source, target, usable[0])
        project.setTransformContext(context)
