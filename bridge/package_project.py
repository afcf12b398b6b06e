"""Completes the engine's package: styles in its GeoPackage, and a QGIS project that needs no plugin."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

from qgis.core import (
    QgsAction,
    QgsMapLayer,
    QgsNullSymbolRenderer,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from ..core.spec.project_files import RESULTS
from ..core.spec.results.handing_over import PACKAGE_GROUND, PACKAGE_PAGES, PACKAGE_PROJECT, PACKAGE_TILES
from .compatibility import HAS_TILED_SCENES, OPEN_URL, save_default_style, set_project_terrain
from .errors import EngineError
from .field_names import word_remarks
from .saved_view import Target, view_settings, write_view
from .styles import result_tables, style_result
from .textured_layer import textured_layer
from .translation import tr

_PLACE = {"x": 330, "y": 160, "width": 900, "height": 640}
# QGIS 3.22 has a floating panel. Later versions have a dialog, whose place has names of its own.
_VIEW_WINDOW = {"isOpen": 1, "isDocked": 0, "floating": 1, **_PLACE, **{f"d_{name}": px for name, px in _PLACE.items()}}
_HAS_3D = find_spec("qgis._3d") is not None


def write_package_project(folder: Path) -> Path:
    project, path = QgsProject(), folder / PACKAGE_PROJECT
    try:
        _fill(project, folder)
        if not project.write(str(path)):
            raise EngineError(tr("{path} could not be written: {reason}").format(path=path, reason=project.error()))
    finally:
        project.clear()  # On Windows, a folder with open files cannot be moved.
        (folder / f"{PACKAGE_GROUND}.aux.xml").unlink(missing_ok=True)  # statistics, which the project has too
    return path


def _fill(project: QgsProject, folder: Path) -> None:
    project.setTitle(folder.name)
    project.writeEntryBool("Paths", "/Absolute", False)
    layers = _add_tables(project, folder)
    buildings, ground = layers["buildings"], QgsRasterLayer(str(folder / PACKAGE_GROUND), tr("Ground of the 3D view"))
    project.setCrs(buildings.crs())
    target = _target(layers)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(target.extent.scaled(1.3), target.crs))
    _add(project, ground, visible=False)
    set_project_terrain(project, ground)
    if not _HAS_3D:
        return
    tileset = folder / PACKAGE_TILES
    if HAS_TILED_SCENES and tileset.is_file() and (textured := textured_layer(tileset, target.crs, project)):
        _add(project, textured, position=1)
        for table in ("meshes", "proxies"):
            if table in layers:
                project.layerTreeRoot().findLayer(layers[table].id()).setItemVisibilityChecked(False)
    settings = view_settings(target, ground, project)
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setTerrainShadingEnabled(True)  # With no map on it, nothing else shows a slope.
    name = tr("Buildings in 3D")
    project.writeProject.connect(lambda document: write_view(document, settings, target, name=name, **_VIEW_WINDOW))


def _add_tables(project: QgsProject, folder: Path) -> dict[str, QgsVectorLayer]:
    """Those that have features."""
    layers = {}
    for table, name in result_tables().items():
        layer = QgsVectorLayer(f"{folder / RESULTS}|layername={table}", name, "ogr")
        if not layer.isValid() and table == "buildings":
            raise EngineError(tr("QGIS cannot open {path}.").format(path=folder / RESULTS))
        if not layer.isValid() or not layer.featureCount():
            continue
        layers[table] = _add(project, layer)
        style_result(layer, f"{table}_layer", project)
        if table == "buildings":
            word_remarks(layer)
            _link_reports(layer)
        if problem := save_default_style(layer):
            raise EngineError(tr("{path} could not be written: {reason}").format(path=folder / RESULTS, reason=problem))
        if table == "meshes":  # From above they would hide the statuses.
            layer.setRenderer(QgsNullSymbolRenderer())
    return layers


def _add(project: QgsProject, layer: QgsMapLayer, visible: bool = True, position: int = -1) -> QgsMapLayer:
    project.addMapLayer(layer, False)
    node = project.layerTreeRoot().insertLayer(position, layer)
    node.setItemVisibilityChecked(visible)
    node.setExpanded(len(project.mapLayers()) == 1)
    return layer


def _link_reports(buildings: QgsVectorLayer) -> None:
    page = f"""[% file_path(layer_property(@layer, 'path')) || '/{PACKAGE_PAGES}/' || "folder" || '.html' %]"""
    action = QgsAction(OPEN_URL, tr("Open report"), page)
    action.setActionScopes({"Feature", "Canvas"})
    buildings.actions().addAction(action)


def _target(layers: dict[str, QgsVectorLayer]) -> Target:
    """The models, and no stray footprint that failed."""
    buildings, extent = layers["buildings"], QgsRectangle()
    for models in (layer for layer in layers.values() if layer is not buildings):
        extent.combineExtentWith(models.extent())
    modelled = list(buildings.getFeatures('"status" <> \'failed\' AND "ground_z" + "roof_z" IS NOT NULL'))
    heights = [feature[name] for feature in modelled for name in ("ground_z", "roof_z")]
    return Target(extent, buildings.crs(), min(heights, default=0.0), max(heights, default=0.0))
