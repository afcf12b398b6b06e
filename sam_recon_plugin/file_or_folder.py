"""Adds a folder button to the fields of Processing's dialogs that take a file or a folder.

QGIS has a field for either, and none for both. A widget wrapper of our own would not do: the bindings lose a Python
wrapper on its way through the registry of widgets, and QGIS then calls into freed memory.
"""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.gui import QgsFileWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QAction, QApplication, QFileDialog, QLineEdit, QWidget

from ..bridge.compatibility import FILE_OR_FOLDER_FILTER
from ..bridge.translation import tr

_NAME = "samReconChooseFolder"


def dialog_of(widget: QWidget | None) -> QWidget | None:
    while widget is not None and not (widget.inherits("QDialog") or widget.inherits("QDockWidget")):
        widget = widget.parentWidget()
    return widget


class FolderButtons(QObject):
    """Looks for such fields in whichever dialog gets the focus, be it an algorithm's, a batch's or a model's."""

    def __init__(self) -> None:
        super().__init__()
        self._actions: list[QAction] = []
        QApplication.instance().focusChanged.connect(self._equip)

    def unload(self) -> None:
        QApplication.instance().focusChanged.disconnect(self._equip)
        for action in self._actions:
            if not sip.isdeleted(action):
                sip.delete(action)
        self._actions = []

    def _equip(self, _left: QWidget | None, focused: QWidget | None) -> None:
        dialog = dialog_of(focused)
        for field in dialog.findChildren(QgsFileWidget) if dialog is not None else ():
            if field.filter() == FILE_OR_FOLDER_FILTER and field.findChild(QAction, _NAME) is None:
                self._add_button(field)

    def _add_button(self, field: QgsFileWidget) -> None:
        action = QAction(QgsApplication.getThemeIcon("/mIconFolder.svg"), tr("Choose a folder"), field)
        action.setObjectName(_NAME)
        action.triggered.connect(self._choose)
        field.lineEdit().addAction(action, QLineEdit.ActionPosition.TrailingPosition)
        self._actions = [*(kept for kept in self._actions if not sip.isdeleted(kept)), action]

    def _choose(self) -> None:
        field = self.sender().parent()
        if folder := QFileDialog.getExistingDirectory(field, tr("Choose a folder"), field.filePath()):
            field.setFilePath(folder)
