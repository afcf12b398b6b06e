"""What Settings > Options > SAM Recon holds. It is kept in the QGIS profile, where `qgis_process` finds it too."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from qgis.core import QgsSettings

_GROUP = "samrecon"
_EVERYTHING = f"{_GROUP}/show_everything"


@dataclass(frozen=True)
class Settings:
    """Empty text and 0 mean unset."""

    python: str = ""
    checkpoint: str = ""
    workers: int = 0

    @classmethod
    def load(cls) -> Settings:
        stored = QgsSettings()
        python, checkpoint, workers = (str(stored.value(f"{_GROUP}/{name}") or "").strip() for name in asdict(cls()))
        return cls(python, checkpoint, int(workers) if workers.isdecimal() else 0)

    def save(self) -> None:
        stored = QgsSettings()
        for name, value in asdict(self).items():
            stored.setValue(f"{_GROUP}/{name}", value)


def interpreter_setting() -> str:
    return Settings.load().python


def engine_defaults() -> dict[str, Any]:
    """Values for the parameters of these names, in any stage that leaves them unset."""
    settings = Settings.load()
    values = {"checkpoint": settings.checkpoint, "workers": settings.workers}
    return {name: value for name, value in values.items() if value}


def shows_everything() -> bool:
    """Whether the toolbox also has the algorithms and parameters that an analyst does not need."""
    return bool(QgsSettings().value(_EVERYTHING, False, bool))


def show_everything(shown: bool) -> None:
    QgsSettings().setValue(_EVERYTHING, shown)
