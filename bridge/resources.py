"""Where the plugin's own files are."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtGui import QIcon

# Resolved, so that a checkout linked into a profile finds the `.venv` beside its source.
PLUGIN_FOLDER = Path(__file__).resolve().parent.parent
ICON_FILE = PLUGIN_FOLDER / "icon.svg"


def plugin_icon() -> QIcon:
    return QIcon(str(ICON_FILE))
