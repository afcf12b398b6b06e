"""register.gpkg: the findings of a check, and what the analyst has entered beside them."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..formats.base.atomic import replacing
from ..formats.base.crs import is_same_survey_crs
from ..formats.vector.layers import layer_source, open_layer, write_layer
from ..geometry.arrays import Array
from ..geometry.finding import Finding
from ..geometry.polygons import iou
from ..spec.area.register import ADDED, FINDINGS, NEW, PARTS, REGISTERED, REMOVED, VERDICT, status_of
from ..spec.errors import InputError
from .geopackage import quoted, wkb_of

WAITING = "marks_without_finding"  # what was entered for a finding that the last run did not make
_MEASURED = ("gained_m2", "lost_m2", "shift_m", "shift_east", "shift_north", "confidence", "ground_z", "roof_z")
_OURS = ("id", "finding", *_MEASURED, "photo", "status")
_ANALYSTS = (VERDICT, "note")
_SAME_PLACE = 1 / 3  # intersection over union


@dataclass(frozen=True, eq=False)
class _Marks:
    """An earlier finding, with the values of the analyst's columns that are not NULL."""

    id: str
    kind: str
    outline: shapely.Geometry | None
    values: dict[str, Any]


def is_register_file(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path)) as database:
            return set(_OURS) <= set(_columns(database, FINDINGS))
    except sqlite3.Error:
        return False


def check_crs(path: Path, crs: str) -> None:
    if path.exists() and not is_same_survey_crs(open_layer(layer_source(path, FINDINGS)).crs or crs, crs):
        raise InputError(f"{path} holds the findings of a survey in another CRS. Choose another folder.")


def write_findings(path: Path, crs: str, findings: Sequence[Finding]) -> tuple[list[Finding], int]:
    """Gives the findings with ids for the new buildings, and the number of marks that now have no finding.

    Marks stay with a finding of the same kind at the same place. Other layers in the file are left alone.
    """
    added, earlier = _read_marks(path) if path.exists() else ({}, [])
    marks = _predecessors(findings, earlier)
    findings = _named(findings, marks, earlier)
    kept = set(marks)
    waiting = [entry for entry in earlier if entry.values and entry not in kept]
    # Made beside it, so that a crash between two layers cannot lose the marks.
    with replacing(path) as scratch:
        if path.exists():
            with closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(scratch)) as new:
                old.backup(new)
        _write_layers(scratch, crs, findings)
        _write_marks(scratch, added, findings, marks, waiting)
    return findings, len(waiting)


def _write_layers(path: Path, crs: str, findings: Sequence[Finding]) -> None:
    def texts(values: Sequence[str | None]) -> Array:
        return np.array(values, object)

    figures = [
        (f.area_m2(ADDED), f.area_m2(REMOVED), np.hypot(*f.shift), *f.shift, f.confidence, f.ground_z, f.roof_z)
        for f in findings
    ]
    columns = {
        "id": texts([finding.id for finding in findings]),
        "finding": texts([finding.kind for finding in findings]),
        **{name: texts([None] * len(findings)) for name in _ANALYSTS},
        **dict(zip(_MEASURED, np.array(figures, float).reshape(-1, len(_MEASURED)).round(2).T)),
        "photo": texts([finding.photo for finding in findings]),
        "status": texts([status_of(finding.kind, None) for finding in findings]),
    }
    write_layer(path, FINDINGS, crs, "MultiPolygon", [finding.outline for finding in findings], columns)
    parts = [(finding.id, part) for finding in findings for part in finding.parts]
    columns = {
        "id": texts([id for id, _ in parts]),
        "change": texts([part.change for _, part in parts]),
        "area_m2": np.round([part.shape.area for _, part in parts], 2),
        "confidence": np.round([part.confidence for _, part in parts], 2),
    }
    write_layer(path, PARTS, crs, "MultiPolygon", [part.shape for _, part in parts], columns)
    known = [finding for finding in findings if finding.registered is not None]
    columns = {"id": texts([finding.id for finding in known]), "finding": texts([finding.kind for finding in known])}
    write_layer(path, REGISTERED, crs, "MultiPolygon", [finding.registered for finding in known], columns)


def _read_marks(path: Path) -> tuple[dict[str, str], list[_Marks]]:
    """The analyst's columns with their types, and every earlier finding: those of the last run first."""
    with closing(sqlite3.connect(path)) as database:
        types = {
            name: kind for name, kind in _columns(database, FINDINGS).items() if name not in ("fid", "geom", *_OURS)
        }
        rows = database.execute(f"SELECT {', '.join(map(quoted, ['id', 'finding', 'geom', *types]))} FROM {FINDINGS}")  # nosec B608
        marks = [
            _Marks(id, kind, shapely.from_wkb(wkb_of(blob)) if blob else None, _filled(dict(zip(types, values))))
            for id, kind, blob, *values in rows
        ]
        if _columns(database, WAITING):
            rows = database.execute(f"SELECT id, finding, outline, marks FROM {WAITING}")  # nosec B608
            marks += [_Marks(id, kind, shapely.from_wkt(wkt), _decoded(text)) for id, kind, wkt, text in rows]
    return types, marks


def _write_marks(
    path: Path,
    types: Mapping[str, str],
    findings: Sequence[Finding],
    marks: Sequence[_Marks | None],
    waiting: Sequence[_Marks],
) -> None:
    with closing(sqlite3.connect(path)) as database, database:
        # The triggers of the spatial index name these, though they do not fire for other columns.
        for function in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):
            database.create_function(function, 1, lambda _: None)
        for name in (name for name in types if name not in _ANALYSTS):
            database.execute(f"ALTER TABLE {FINDINGS} ADD COLUMN {quoted(name)} {quoted(types[name])}")
        for fid, (finding, entry) in enumerate(zip(findings, marks), 1):
            if entry and entry.values:
                values = {name: value for name, value in entry.values.items() if name in (*types, *_ANALYSTS)}
                values["status"] = status_of(finding.kind, values.get(VERDICT))
                settings = ", ".join(f"{quoted(name)} = ?" for name in values)
                database.execute(f"UPDATE {FINDINGS} SET {settings} WHERE fid = ?", [*values.values(), fid])  # nosec B608
        database.execute(f"DROP TABLE IF EXISTS {WAITING}")
        if waiting:
            database.execute(f"CREATE TABLE {WAITING} (id TEXT, finding TEXT, outline TEXT, marks TEXT)")
            rows = [(own.id, own.kind, shapely.to_wkt(own.outline), _encoded(own.values)) for own in waiting]
            database.executemany(f"INSERT INTO {WAITING} VALUES (?, ?, ?, ?)", rows)  # nosec B608


def _predecessors(findings: Sequence[Finding], earlier: Sequence[_Marks]) -> list[_Marks | None]:
    """By place and not by id, since feature numbers change when a register is saved again."""
    tree, found, taken = shapely.STRtree([entry.outline for entry in earlier]), list[_Marks | None](), set[int]()
    for finding in findings:
        alike = [row for row in tree.query(finding.outline) if earlier[row].kind == finding.kind and row not in taken]
        overlaps = {row: iou(finding.outline, shapely.make_valid(earlier[row].outline)) for row in alike}
        ranked = [
            (earlier[row].id == finding.id, bool(earlier[row].values), overlap, -row)
            for row, overlap in overlaps.items()
            if overlap >= _SAME_PLACE
        ]
        taken.update([-max(ranked)[-1]] if ranked else [])
        found.append(earlier[-max(ranked)[-1]] if ranked else None)
    return found


def _named(findings: Sequence[Finding], marks: Sequence[_Marks | None], earlier: Sequence[_Marks]) -> list[Finding]:
    """A new building keeps its id from run to run, so that its models stay its own."""
    used = {finding.id for finding in findings}
    taken = used | {entry.id for entry in earlier}
    free = (name for number in count(1) if (name := f"new-{number}") not in taken)
    named = []
    for finding, entry in zip(findings, marks):
        if finding.kind == NEW:
            finding = replace(finding, id=entry.id if entry and entry.id not in used else next(free))
            used.add(finding.id)
        named.append(finding)
    return named


def _columns(database: sqlite3.Connection, table: str) -> dict[str, str]:
    return dict(database.execute("SELECT name, type FROM pragma_table_info(?)", [table]))


def _filled(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


def _encoded(values: Mapping[str, Any]) -> str:
    return json.dumps(values, ensure_ascii=False, default=lambda blob: {"hex": blob.hex()})


def _decoded(text: str) -> dict[str, Any]:
    return {name: bytes.fromhex(own["hex"]) if isinstance(own, dict) else own for name, own in json.loads(text).items()}
