"""The results of a check on the map, and the analyst's verdicts in them."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...bridge.field_names import name_fields
from ...bridge.finding_styles import style_findings, style_parts, style_registered, verdict_labels
from ...bridge.loaded_layers import layers_reading
from ...bridge.translation import tr
from ...core.spec.area.mapping import ORTHOPHOTO
from ...core.spec.area.register import FINDINGS, PARTS, REGISTER, REGISTERED, SAME, VERDICT, status_of
from ..result_group import ROLE

_GROUP = "sam_recon/register"


@dataclass(frozen=True)
class Row:
    """A finding. `values` has None for NULL."""

    fid: int
    values: dict[str, Any]
    outline: QgsGeometry


class RegisterLayers:
    """It keeps no layers: the user may rename, move and remove what it has loaded."""

    def __init__(self, folder: Path, project: QgsProject) -> None:
        self._folder, self._project = folder, project

    @property
    def exist(self) -> bool:
        return (self._folder / REGISTER).is_file()

    @property
    def findings(self) -> QgsVectorLayer | None:
        return next(iter(layers_reading(self._source(FINDINGS), self._project)), None)

    def holds(self, layer: QgsMapLayer | None) -> bool:
        return any(layer in layers_reading(self._source(name), self._project) for name in (FINDINGS, PARTS, REGISTERED))

    def load(self) -> None:
        """Add what is not on the map, and read the rest again."""
        for position, (table, name, style) in enumerate(
            (
                (REGISTERED, tr("Register"), style_registered),
                (FINDINGS, tr("Findings"), _prepare_findings),
                (PARTS, tr("Added and removed parts"), style_parts),
            )
        ):
            loaded = layers_reading(self._source(table), self._project)
            for layer in loaded:
                layer.reload()
                layer.updateFields()
                layer.updateExtents()
                layer.triggerRepaint()
            if not loaded and (layer := QgsVectorLayer(self._source(table), name, "ogr")).isValid():
                style(layer)
                name_fields(layer)
                if table != FINDINGS:  # which the dock offers as footprints
                    layer.setCustomProperty(ROLE, table)
                self._add(layer, position)
        self._load_orthophoto()

    def rows(self) -> list[Row]:
        """What there is to review, the surest first."""
        if (layer := self.findings) is None or not layer.isValid() or VERDICT not in layer.fields().names():
            return []
        request = QgsFeatureRequest().setFilterExpression(f"\"finding\" <> '{SAME}'")
        rows = [
            Row(feature.id(), dict(zip(layer.fields().names(), map(_plain, feature.attributes()))), feature.geometry())
            for feature in layer.getFeatures(request)
        ]
        return sorted(rows, key=lambda row: (-(row.values["confidence"] or 0), row.fid))

    def registered(self, row: Row) -> QgsGeometry | None:
        loaded = layers_reading(self._source(REGISTERED), self._project)
        layer = loaded[0] if loaded else QgsVectorLayer(self._source(REGISTERED), "", "ogr")
        same_id = QgsExpression.createFieldEqualityExpression("id", row.values["id"])
        return next(
            (own.geometry() for own in layer.getFeatures(QgsFeatureRequest().setFilterExpression(same_id))), None
        )

    def mark(self, row: Row, verdict: str | None) -> bool:
        """Saved at once, unless the layer is being edited: then it is one of those edits."""
        if (layer := self.findings) is None:
            return False
        values = {VERDICT: verdict, "status": status_of(row.values["finding"], verdict)}
        changes = {layer.fields().indexOf(name): value for name, value in values.items()}
        if layer.isEditable():
            done = layer.changeAttributeValues(row.fid, changes)
        else:
            done = layer.dataProvider().changeAttributeValues({row.fid: changes})
            layer.reload()
        layer.triggerRepaint()
        if done:
            row.values.update(values)
        return done

    def _load_orthophoto(self) -> None:
        path = self._folder / ORTHOPHOTO
        rasters = [own for own in self._project.mapLayers().values() if isinstance(own, QgsRasterLayer)]
        loaded = [layer for layer in rasters if Path(layer.source()) == path]
        for layer in loaded:  # A reload would keep the old extent.
            layer.setDataSource(layer.source(), layer.name(), "gdal", layer.dataProvider().ProviderOptions())
            layer.triggerRepaint()
        if not loaded and (layer := QgsRasterLayer(str(path), tr("Orthophoto"), "gdal")).isValid():
            layer.setCustomProperty(ROLE, "orthophoto")
            self._add(layer, -1)

    def _add(self, layer: QgsMapLayer, position: int) -> None:
        self._project.addMapLayer(layer, False)
        group = self._group()
        group.insertLayer(min(position, len(group.children())), layer).setExpanded(False)
        for is_expanded in (False, True):  # The view only hears of a change, and has not opened the empty group.
            group.setExpanded(is_expanded)

    def _group(self) -> QgsLayerTreeGroup:
        root = self._project.layerTreeRoot()
        for group in root.findGroups():
            if group.customProperty(_GROUP) == self._folder.name:
                return group
        group = root.insertGroup(0, tr("Register check: {folder}").format(folder=self._folder.name))
        group.setCustomProperty(_GROUP, self._folder.name)
        return group

    def _source(self, table: str) -> str:
        return f"{self._folder / REGISTER}|layername={table}"


def _prepare_findings(layer: QgsVectorLayer) -> None:
    style_findings(layer)
    choices = [{label: verdict} for verdict, label in verdict_labels().items()]
    layer.setEditorWidgetSetup(layer.fields().indexOf(VERDICT), QgsEditorWidgetSetup("ValueMap", {"map": choices}))


def _plain(value: Any) -> Any:
    return value if isinstance(value, (str, int, float)) else None
