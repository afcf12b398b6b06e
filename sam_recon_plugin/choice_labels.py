"""Translates the choices in Processing's dialogs.

Processing shows a choice as it stores it. Only the list's text is changed here, so that a model or a command that was
made in one language runs in any other.
"""

from __future__ import annotations

from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QWidget

from ..bridge.wording import choice_label
from ..core.spec.catalogue import STAGES
from .file_or_folder import dialog_of

_OURS = {declared.choices for stage in STAGES.values() for declared in stage.parameters if declared.choices}


class ChoiceLabels(QObject):
    def __init__(self) -> None:
        super().__init__()
        QApplication.instance().focusChanged.connect(self._translate)

    def unload(self) -> None:
        QApplication.instance().focusChanged.disconnect(self._translate)

    def _translate(self, _left: QWidget | None, focused: QWidget | None) -> None:
        dialog = dialog_of(focused)
        for box in dialog.findChildren(QComboBox) if dialog is not None else ():
            if box.count() > 1 + max(map(len, _OURS)):  # such as a list of fonts
                continue
            # Not by itemData, which fails on some that the dialogs of QGIS itself hold.
            choices = {row: box.itemText(row) for row in range(box.count()) if box.findData(box.itemText(row)) == row}
            if tuple(choices.values()) in _OURS:
                for row, choice in choices.items():
                    box.setItemText(row, choice_label(choice))
