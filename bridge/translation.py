"""The one way that text reaches the user."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from .resources import PLUGIN_FOLDER


def tr(text: str) -> str:
    """`text` in the language of QGIS. Fill in its `{placeholders}` afterwards."""
    # As bytes, because PyQt5 takes only ASCII in a str.
    return QCoreApplication.translate("SamRecon", text.encode())


def tr_collected(text: str) -> str:
    """As `tr`, for a text that `make translations` collects from the engine: a choice, or one of its sentences."""
    return tr(text)


def install_translator() -> QTranslator:
    """For the language of QGIS. Where there is none, the translator is empty and the text stays English."""
    translator = QTranslator()
    translator.load(f"samrecon_{QgsApplication.locale()}", str(PLUGIN_FOLDER / "i18n"))
    QCoreApplication.installTranslator(translator)
    return translator
