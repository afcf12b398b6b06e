"""Writes the demo's QGIS project, in the styles that the plugin gives its results."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import QgsProject, QgsRasterLayer, QgsReferencedRectangle, QgsVectorLayer
from samrecon.bridge.styles import style_result


def write_project(target: Path, outputs: Mapping[str, str]) -> None:
    """`outputs` are those of Generate demo survey, Import survey and Reconstruct buildings together."""
    project = QgsProject()
    project.setTitle("SAM Recon demo")
    # A new 3D view looks at a flat terrain at height 0, from below the demo's roofs. The models are lowered onto it.
    results = QgsVectorLayer(outputs["BUILDINGS_LAYER"])
    ground_z = results.minimumValue(results.fields().lookupField("ground_z")) or 0.0

    def add_on_top(output: str, name: str) -> QgsVectorLayer:
        layer = QgsVectorLayer(outputs[output.upper()], name, "ogr")
        if not layer.isValid():
            raise SystemExit(f"QGIS cannot open {layer.source()}.")
        project.addMapLayer(layer, False)
        project.layerTreeRoot().insertLayer(0, layer)
        style_result(layer, output, project, -ground_z)
        return layer

    if "ORTHOPHOTO" in outputs:
        project.addMapLayer(QgsRasterLayer(outputs["ORTHOPHOTO"], "Orthophoto"))
    photos = add_on_top("photo_footprints", "Photo footprints")
    project.layerTreeRoot().findLayer(photos.id()).setItemVisibilityChecked(False)
    add_on_top("proxies_layer", "Proxies")
    add_on_top("meshes_layer", "Meshes")
    buildings = add_on_top("buildings_layer", "Buildings")
    project.setCrs(buildings.crs())
    view = buildings.extent()
    view.scale(1.4)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(view, buildings.crs()))
    if not project.write(str(target)):
        raise SystemExit(f"{target} could not be written: {project.error()}")
