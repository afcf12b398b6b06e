"""What the desktop reads from, and writes to, the engine's project folder."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsRectangle,
    QgsVectorLayer,
)

from ..bridge.translation import tr
from ..core.spec.project_files import (
    LEFT_OUT,
    MANIFEST,
    OUTDATED,
    REPORT,
    REPORT_PAGE,
    RESULTS,
    decode_json,
    decode_left_out,
    encode_left_out,
)

_COLUMNS = {"id", "status", "reason", "folder", "ground_z", "roof_z", "revision"}


@dataclass(frozen=True)
class Outcome:
    """A building in buildings.gpkg."""

    id: str
    status: str
    reason: str
    folder: Path
    outline: QgsGeometry
    crs: QgsCoordinateReferenceSystem
    ground_z: float | None
    roof_z: float | None
    revision: str  # changes with its results
    review: str = ""
    lod: str = ""  # of its polygon model, if it has one


class LeftOutError(Exception):
    """left_out.json cannot be read or written."""


@dataclass(frozen=True)
class ProjectFolder:
    path: Path

    @property
    def results(self) -> Path:
        return self.path / RESULTS

    @property
    def has_results(self) -> bool:
        """A buildings.gpkg alone may be anybody's."""
        return (self.path / MANIFEST).is_file() and self.results.is_file()

    @property
    def stamp(self) -> int:
        """Changes with every run, since each makes and removes files here."""
        return self.path.stat().st_mtime_ns if self.has_results else 0

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        return QgsCoordinateReferenceSystem(str(_read(self.path / MANIFEST).get("crs", "")))

    def source(self, table: str) -> str:
        return f"{self.results}|layername={table}"

    def selection(self) -> list[str]:
        """The ids of the latest run."""
        return list(_read(self.path / MANIFEST).get("selection", []))

    def outcomes(self, ids: Collection[str] | None = None, near: QgsRectangle | None = None) -> list[Outcome]:
        layer = QgsVectorLayer(self.source("buildings"), "", "ogr") if self.has_results else None
        if layer is None or not set(layer.fields().names()) >= _COLUMNS:  # The next run mends it.
            return []
        request = QgsFeatureRequest() if near is None else QgsFeatureRequest(near)
        if ids is not None:
            request.setFilterExpression(_among(ids))
        crs, columns = layer.crs(), layer.fields().names()
        return [
            Outcome(
                feature["id"],
                feature["status"],
                feature["reason"] or "",
                self.path / Path(feature["folder"]).name,
                feature.geometry(),
                crs,
                _number(feature["ground_z"]),
                _number(feature["roof_z"]),
                str(feature["revision"]),
                *(_text(feature[name]) if name in columns else "" for name in ("review", "lod")),  # not in version 0.1
            )
            for feature in layer.getFeatures(request)
            if feature["id"] and feature["folder"]  # not one that somebody drew in
        ]

    def outdated(self) -> list[str]:
        """The ids of the buildings that are no longer in the footprints."""
        layer = QgsVectorLayer(self.source("buildings"), "", "ogr") if self.has_results else None
        if layer is None or not set(layer.fields().names()) >= {"id", "review"}:
            return []
        return [feature["id"] for feature in layer.getFeatures(f"\"review\" LIKE '{OUTDATED}%'")]

    def left_out(self) -> dict[str, list[str]]:
        """The names of the photos that the next run does without, by building."""
        path = self.path / LEFT_OUT
        try:
            return decode_left_out(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (OSError, ValueError) as error:
            problem = tr("{path} cannot be read ({reason}). Mend it, or delete it.")
            raise LeftOutError(problem.format(path=path, reason=error)) from error

    def leave_out(self, building_id: str, photo: str, left_out: bool) -> None:
        stored = self.left_out()
        stored[building_id] = [name for name in stored.get(building_id, []) if name != photo] + [photo] * left_out
        scratch = self.path / f".new-{LEFT_OUT}"
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            scratch.write_bytes(encode_left_out(stored))
            scratch.replace(self.path / LEFT_OUT)
        except OSError as error:
            problem = tr("Cannot write in {path}: {reason}.")
            raise LeftOutError(problem.format(path=self.path, reason=error.strerror)) from error


def report_of(folder: Path) -> Path | None:
    """The report for people where there is one, else the one for programs."""
    return next((path for path in (folder / REPORT_PAGE, folder / REPORT) if path.is_file()), None)


def last_stage(folder: Path) -> str:
    """Where the building failed, or else how far it got."""
    report = _read(folder / REPORT)
    return report.get("failed_stage") or next(reversed(report.get("keys", {})), "")


def _read(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged. The engine says so when that matters."""
    try:
        stored = decode_json(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}


def _among(ids: Collection[str]) -> str:
    return '"id" IN ({})'.format(", ".join(map(QgsExpression.quotedString, ids))) if ids else "FALSE"


def _text(value: object) -> str:
    return value if isinstance(value, str) else ""


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, (int, float)) else None
