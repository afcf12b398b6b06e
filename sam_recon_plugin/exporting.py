"""Runs what the dock's Export asks for, and shows where it went."""

from __future__ import annotations

import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import Qgis
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

from ..bridge.errors import EngineError
from ..bridge.package_project import write_package_project
from ..bridge.translation import tr
from .export_dialog import ExportDialog
from .form import Form
from .jobs import Request
from .notices import warn
from .run_panel import RunPanel


class Exporting(QObject):
    """It runs in the dock's panel, with its progress bar, Cancel and log."""

    def __init__(self, iface: Any, form: Form, panel: RunPanel) -> None:
        super().__init__(panel)
        self._iface, self._form, self._panel = iface, form, panel
        self._request: Request | None = None
        self.dialog: ExportDialog | None = None
        panel.job.succeeded.connect(self._finish)
        panel.job.failed.connect(self._forget)

    def ask(self, ids: Sequence[str], crs: Any) -> None:
        if self._form.folder is None:
            return
        if self.dialog is not None:
            sip.delete(self.dialog)
        self.dialog = ExportDialog(self._form.folder, ids, crs, self._panel)
        self.dialog.accepted.connect(self._start)
        self.dialog.open()

    def _start(self) -> None:
        if self.dialog is not None:
            self._request = self.dialog.request(self._form.terrain_model())
            self._panel.start(self._request)

    def _forget(self) -> None:
        self._request = None

    def _finish(self, outputs: dict[str, Any]) -> None:
        request, self._request = self._request, None
        if request is None:
            return
        out = Path(outputs["out"])
        try:
            if request.stage == "package":
                write_package_project(out)
        except EngineError as error:
            self._panel.say(str(error))
            warn(self._iface, str(error))
            return
        done = tr("Buildings exported: {count}, to {path}").format(count=outputs["buildings"], path=out)
        self._panel.say("\n".join([done, *self._panel.warnings[:2]]))
        if request.stage == "report-run":
            _open(out)
        else:
            self._offer(out, done)

    def _offer(self, folder: Path, text: str) -> None:
        notice, button = (
            self._iface.messageBar().createMessage("SAM Recon", html.escape(text)),
            QPushButton(tr("Open folder")),
        )
        button.clicked.connect(lambda: _open(folder))
        notice.layout().addWidget(button)
        self._iface.messageBar().pushWidget(notice, Qgis.MessageLevel.Success, 15)


def _open(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
