"""The result layers' columns and codes, as people call them."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsEditorWidgetSetup, QgsVectorLayer

from ..core.spec.results.columns import COLUMNS
from .translation import tr
from .wording import in_words

_LETTER_PX = 8
_LETTERS = {"id": 19, "reason": 50, "review": 50}  # of values that are longer than their heading


def status_labels() -> dict[str, str]:
    return {"ok": tr("Mesh"), "fallback": tr("Proxy only"), "failed": tr("Failed"), "pending": tr("Not finished")}


def name_fields(layer: QgsVectorLayer) -> None:
    """An alias that the user gave stays. The one in a package's file is English, and gives way."""
    for index, field in enumerate(layer.fields()):
        column = COLUMNS.get(field.name())
        if column and field.alias() in ("", column.titled(column.label)):
            layer.setFieldAlias(index, column.titled(tr(column.label)))
    _widen_columns(layer)


def word_remarks(layer: QgsVectorLayer) -> None:
    """Show statuses, reasons and reviews in the language of QGIS. For a layer whose content no longer changes."""
    _show_as(layer, "status", status_labels())
    for name in ("reason", "review", "lod_reason"):
        stored = layer.uniqueValues(layer.fields().lookupField(name))
        worded = {text: in_words(text) for text in stored if isinstance(text, str)}
        if any(text != words for text, words in worded.items()):
            _show_as(layer, name, worded)


def _widen_columns(layer: QgsVectorLayer) -> None:
    """The attribute table cuts a long heading at both ends. A width that the user set stays."""
    table, aliases = layer.attributeTableConfig(), layer.attributeAliases()
    for index, column in enumerate(table.columns()):
        if column.width < 0 and aliases.get(column.name):
            table.setColumnWidth(index, _LETTER_PX * max(len(aliases[column.name]) + 3, _LETTERS.get(column.name, 12)))
    layer.setAttributeTableConfig(table)


def _show_as(layer: QgsVectorLayer, name: str, labels: Mapping[str, str]) -> None:
    pairs = [{label: value} for value, label in labels.items()]
    layer.setEditorWidgetSetup(layer.fields().lookupField(name), QgsEditorWidgetSetup("ValueMap", {"map": pairs}))
