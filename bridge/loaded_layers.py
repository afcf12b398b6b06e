"""The layers of a QGIS project that show a file of the engine's."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer


def layers_reading(source: str, project: QgsProject) -> list[QgsVectorLayer]:
    """The layers of `project` that show the same table as `source`, filtered or not."""
    table = _table(source)
    return [
        layer
        for layer in project.mapLayers().values()
        if layer.providerType() == "ogr" and _table(layer.source()) == table
    ]


def _table(source: str) -> tuple[Path, str]:
    parts = QgsProviderRegistry.instance().decodeUri("ogr", source)
    return Path(parts["path"]).resolve(), parts.get("layerName") or ""
