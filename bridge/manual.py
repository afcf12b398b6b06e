"""Addresses in the manual that ships with the plugin."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from .resources import PLUGIN_FOLDER

SCHEME = "samrecon-manual"
MANUAL = PLUGIN_FOLDER / "docs"


def manual_url(page: str) -> QUrl:
    """`page` may end in #heading. Few computers have a program for Markdown, so the desktop shows it itself."""
    if QgsApplication.platform() == "desktop":
        return QUrl(f"{SCHEME}:{page}")
    return QUrl.fromLocalFile(f"{MANUAL}/").resolved(QUrl(page))
