"""What someone who is asked for help needs to know. It stays English, for whoever reads it."""

from __future__ import annotations

import platform
from pathlib import Path

from qgis.core import Qgis
from qgis.PyQt.QtCore import PYQT_VERSION_STR, QT_VERSION_STR
from qgis.PyQt.QtWidgets import QApplication

from ...bridge.errors import StartError
from ...bridge.interpreter import find_interpreter
from ...bridge.recent_log import recent_lines
from ...bridge.resources import PLUGIN_FOLDER
from ...bridge.settings import Settings
from ...bridge.translation import tr
from ...core.spec.version import VERSION
from .machine import dotted
from .system import System


def copy_diagnostics() -> str:
    """Put them on the clipboard. Gives what to tell the user."""
    QApplication.clipboard().setText(diagnostics(System.current()))
    return tr("Copied: versions, paths and the last log, without passwords. Paste it into your question.")


def diagnostics(system: System) -> str:
    """No program is started, so it works at once, and for an engine that does not run."""
    settings = Settings.load()
    lines = [
        f"SAM Recon {VERSION} in {PLUGIN_FOLDER}",
        f"QGIS {Qgis.version()}, Qt {QT_VERSION_STR}, PyQt {PYQT_VERSION_STR}, Python {platform.python_version()}",
        f"QGIS program: {system.qgis_program}, running as {platform.machine()}",
        f"System: {platform.platform()} ({system.machine.processor} {dotted(system.machine.release)})",
        f"Data folder: {system.data_folder}",
        f"SAM checkpoint: {settings.checkpoint or 'none'}",
        f"Workers: {settings.workers or 'automatic'}",
        *_engine(settings.python),
        "",
        "Last log:",
        *(recent_lines() or ["Nothing has run since QGIS started."]),
    ]
    return "\n".join(lines)


def _engine(setting: str) -> list[str]:
    try:
        python = find_interpreter(setting)
    except StartError as error:
        return ["Engine: " + str(error).partition("\n")[0]]
    folders = (python.parent.parent, python.parent)  # The latter on Windows, for a Python that is no venv.
    packages = {
        record.stem.replace("-", " ")
        for folder in folders
        for pattern in ("lib/python*/site-packages/*.dist-info", "Lib/site-packages/*.dist-info")
        for record in folder.glob(pattern)
    }
    return [
        f"Engine: {python}",
        f"Made from: {_origin(folders[0] / 'pyvenv.cfg')}",
        "Packages: " + (", ".join(sorted(packages, key=str.lower)) or "none found"),
    ]


def _origin(configuration: Path) -> str:
    try:
        lines = configuration.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return "no virtual environment"
    return ", ".join(line for line in lines if line.startswith(("home", "version")))
