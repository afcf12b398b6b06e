"""A project folder's layers, in one group of the layer tree."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsNullSymbolRenderer,
    QgsPointCloudLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer

from ..bridge.loaded_layers import layers_reading
from ..bridge.styles import refresh_result, result_tables, style_cloud, style_result
from ..bridge.textured_layer import textured_layer
from ..bridge.translation import tr
from ..core.spec.results.inspection import CLOUD_INDEX
from .project_folder import Outcome, ProjectFolder

ROLE = "sam_recon/role"
_COPY_OF = "sam_recon/copy_of"
_LINGER_MS = 120_000


def result_layers(project: QgsProject) -> list[QgsMapLayer]:
    """Those that any group has loaded."""
    return [layer for layer in project.mapLayers().values() if layer.customProperty(ROLE)]


class ResultGroup:
    """It keeps no state: the user may rename, move and remove what it has loaded."""

    def __init__(self, folder: ProjectFolder, project: QgsProject) -> None:
        self._folder, self._project = folder, project

    @property
    def is_loaded(self) -> bool:
        return bool(self._reading("buildings"))

    def update(self) -> None:
        """Load the tables that are not on the map, and read the others again."""
        if not self._folder.has_results:
            return
        for position, (table, name) in enumerate(result_tables().items()):
            loaded = self._reading(table)
            for layer in loaded:
                refresh_result(layer)
            if not loaded:
                self._load_table(table, name, position)

    def show_models(self, outcomes: Iterable[Outcome], polygons: bool = False) -> None:
        """Switch on the meshes or the polygon models, and the proxies only if one of these buildings has neither."""
        self._switch(self._textured(), False)
        self._switch(self._reading("meshes"), not polygons)
        self._switch(self._reading("polygon_models"), polygons)
        lacking = [outcome for outcome in outcomes if outcome.status == "fallback" and not (polygons and outcome.lod)]
        self._switch(self._reading("proxies"), bool(lacking))

    def add_clouds(self, outcomes: Iterable[Outcome], visible: bool) -> None:
        for outcome in outcomes:
            self.drop_clouds([outcome])  # A layer never reads its index again.
            layer = QgsPointCloudLayer(str(outcome.folder / CLOUD_INDEX), outcome.id, "ept")
            if layer.isValid():
                style_cloud(layer)
                self._add(layer, "cloud", self._cloud_group(), -1)
                self._switch([layer], visible)

    def drop_clouds(self, outcomes: Iterable[Outcome]) -> None:
        indexes = {outcome.folder / CLOUD_INDEX for outcome in outcomes}
        clouds = [layer for layer in result_layers(self._project) if _role(layer) == "cloud"]
        self._remove([layer for layer in clouds if Path(layer.source()) in indexes])

    def add_textured(self, tileset: Path, outcomes: Sequence[Outcome], scene_crs: QgsCoordinateReferenceSystem) -> None:
        """`tileset` holds these buildings as 3D Tiles."""
        self.drop_textured()
        layer = textured_layer(tileset, scene_crs, self._project)
        if layer is None:
            return
        layer.setCustomProperty(_COPY_OF, json.dumps({outcome.id: outcome.revision for outcome in outcomes}))
        self._add(layer, "textured", self._group(), 1)
        self.show_textured(outcomes)

    def show_textured(self, outcomes: Iterable[Outcome]) -> bool:
        """Show the 3D Tiles in place of the meshes. False if they lack one of these buildings as it is now."""
        wanted = {(outcome.id, outcome.revision) for outcome in outcomes}
        layers = [layer for layer in self._textured() if layer.isValid() and wanted <= _copied(layer).items()]
        if layers:
            self._switch(layers, True)
            self._switch([*self._reading("meshes"), *self._reading("proxies")], False)
        return bool(layers)

    def drop_textured(self, only_outdated: bool = False) -> None:
        """They are a copy of the results."""
        for layer in self._textured():
            copied = _copied(layer)
            if not only_outdated or copied != {
                outcome.id: outcome.revision for outcome in self._folder.outcomes(copied)
            }:
                self._remove([layer])
                self._switch(self._reading("meshes"), True)

    def _textured(self) -> list[QgsMapLayer]:
        layers = {node.layerId(): node.layer() for group in self._groups() for node in group.findLayers()}
        return [layer for layer in layers.values() if _role(layer) == "textured"]

    def _reading(self, table: str) -> list[QgsVectorLayer]:
        return layers_reading(self._folder.source(table), self._project)

    def _load_table(self, table: str, name: str, position: int) -> None:
        layer = QgsVectorLayer(self._folder.source(table), name, "ogr")
        if layer.isValid():
            layer.setReadOnly(True)
            self._add(layer, table, self._group(), position)
            style_result(layer, f"{table}_layer", self._project)
            if table == "meshes":  # From above they would only hide the orthophoto.
                layer.setRenderer(QgsNullSymbolRenderer())

    def _add(self, layer: QgsMapLayer, role: str, group: QgsLayerTreeGroup, position: int) -> None:
        layer.setCustomProperty(ROLE, role)
        self._project.addMapLayer(layer, False)
        group.insertLayer(min(position, len(group.children())), layer).setExpanded(role == "buildings")
        if role == "buildings":
            group.setExpanded(False)  # The tree view only hears of a change.
            group.setExpanded(True)

    def _remove(self, layers: list[QgsMapLayer]) -> None:
        """They are deleted much later: a 3D view, or a cloud that is being drawn, would crash on a deleted layer."""
        for layer in layers:
            taken = self._project.takeMapLayer(layer)
            taken.setParent(self._project)
            QTimer.singleShot(_LINGER_MS, taken.deleteLater)

    def _groups(self) -> list[QgsLayerTreeGroup]:
        """Ours is known by the layers in it, so it is found again after the folder has moved."""
        root = self._project.layerTreeRoot()
        nodes = [
            root.findLayer(layer.id()) for table in ("buildings", "meshes", "proxies") for layer in self._reading(table)
        ]
        return [node.parent() for node in nodes if node is not None and node.parent().customProperty(ROLE)]

    def _group(self) -> QgsLayerTreeGroup:
        if groups := self._groups():
            return groups[0]
        root, name = self._project.layerTreeRoot(), f"SAM Recon: {self._folder.path.name}"
        emptied = [group for group in root.findGroups() if group.name() == name and not group.findLayers()]
        group = emptied[0] if emptied else root.insertGroup(0, name)
        group.setCustomProperty(ROLE, "results")
        return group

    def _cloud_group(self) -> QgsLayerTreeGroup:
        parent = self._group()
        for group in parent.findGroups():
            if group.customProperty("sam_recon/clouds"):
                return group
        group = parent.addGroup(tr("Dense clouds"))
        group.setCustomProperty("sam_recon/clouds", "yes")
        group.setExpanded(False)
        return group

    def _switch(self, layers: Iterable[QgsMapLayer], visible: bool) -> None:
        for layer in layers:
            node = self._project.layerTreeRoot().findLayer(layer.id())
            if node is not None and visible:
                node.setItemVisibilityCheckedParentRecursive(True)
            elif node is not None:
                node.setItemVisibilityChecked(False)


def _role(layer: QgsMapLayer | None) -> str:
    return layer.customProperty(ROLE, "") if layer is not None else ""


def _copied(layer: QgsMapLayer) -> dict[str, str]:
    """The revision of each building in a layer of 3D Tiles."""
    return json.loads(layer.customProperty(_COPY_OF, "{}"))
