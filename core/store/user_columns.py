"""What users entered in columns that they added to the layers of models, which must outlast a building's features."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import shapely

from .geopackage import quoted, wkb_of
from .result_layers import ResultLayer

Key = TypeVar("Key")

# Holds the values whose feature does not exist, while its building is redone or for good. It is made when first needed.
WAITING = "values_without_feature"
_MIN_OVERLAP = 1 / 3  # intersection over union, so that both halves of a plane that was split inherit from it
_WALL_M = 0.25  # a wall counts as a strip that reaches this far to either side


@dataclass(frozen=True, eq=False)
class _Entry:
    outline: shapely.Geometry | None  # seen from above. None where a building has one feature only.
    values: dict[str, Any]  # without the NULLs


def carried_over(
    database: sqlite3.Connection, layer: ResultLayer, building_id: str, geometries: Sequence[shapely.Geometry | None]
) -> list[dict[str, Any]]:
    """The user's values for each of the building's new features. Call it before the old ones are deleted."""
    present = [row[0] for row in database.execute("SELECT name FROM pragma_table_info(?)", [layer.name])]
    columns = added_columns(layer, present)
    if not columns:
        return [{} for _ in geometries]
    entries = [*_stored(database, layer, building_id, columns), *_take_waiting(database, layer, building_id)]
    outlines = {entry: entry.outline for entry in entries}
    chosen = [predecessor(from_above(layer, geometry), outlines) for geometry in geometries]
    for entry in entries:
        if entry.values and entry not in chosen:
            _put_waiting(database, layer, building_id, entry)
    return [{name: entry.values.get(name) for name in columns} if entry else {} for entry in chosen]


def added_columns(layer: ResultLayer, present: Iterable[str]) -> list[str]:
    """Those of a table's columns that a user has added."""
    return [name for name in present if name not in ("fid", "geom", "id", *layer.columns)]


def predecessor(outline: shapely.Geometry | None, earlier: Mapping[Key, shapely.Geometry | None]) -> Key | None:
    """Which of a building's earlier features a new one continues, by their outlines from above."""
    if outline is None:
        return next(iter(earlier), None)
    overlaps = {
        key: outline.intersection(before).area / outline.union(before).area
        for key, before in earlier.items()
        if before is not None and before.area > 0
    }
    best = max(overlaps, key=overlaps.__getitem__, default=None)
    return best if best is not None and overlaps[best] >= _MIN_OVERLAP else None


def from_above(layer: ResultLayer, geometry: shapely.Geometry | None) -> shapely.Geometry | None:
    if layer.upright and geometry is not None:
        return shapely.multipoints(shapely.get_coordinates(geometry)).convex_hull.buffer(_WALL_M, cap_style="flat")
    return None if layer.one_each else shapely.make_valid(shapely.force_2d(geometry))


def _stored(database: sqlite3.Connection, layer: ResultLayer, building_id: str, columns: list[str]) -> list[_Entry]:
    # The user's names are quoted, and the id is bound.
    query = f"SELECT geom, {', '.join(map(quoted, columns))} FROM {layer.name} WHERE id = ?"  # nosec B608
    return [
        _Entry(
            None if layer.one_each else from_above(layer, shapely.from_wkb(wkb_of(blob))),
            {name: value for name, value in zip(columns, values) if value is not None},
        )
        for blob, *values in database.execute(query, [building_id])
    ]


def _take_waiting(database: sqlite3.Connection, layer: ResultLayer, building_id: str) -> list[_Entry]:
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [WAITING]).fetchall():
        return []
    rows, keys = f"FROM {WAITING} WHERE layer = ? AND id = ?", [layer.name, building_id]
    by_outline: dict[str | None, dict[str, Any]] = {}
    for outline, field, value in database.execute(f"SELECT outline, field, value {rows} ORDER BY fid", keys):
        by_outline.setdefault(outline, {})[field] = value
    database.execute(f"DELETE {rows}", keys)
    return [_Entry(shapely.from_wkt(outline), values) for outline, values in by_outline.items()]


def _put_waiting(database: sqlite3.Connection, layer: ResultLayer, building_id: str, entry: _Entry) -> None:
    """`value` is text, so that QGIS shows it. SQLite gives it its column's type again when it returns."""
    fields = "fid INTEGER PRIMARY KEY, layer TEXT, id TEXT, outline TEXT, field TEXT, value TEXT"
    database.execute(f"CREATE TABLE IF NOT EXISTS {WAITING} ({fields})")
    database.execute(f"CREATE INDEX IF NOT EXISTS {WAITING}_id ON {WAITING} (id)")
    database.execute(
        "INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier) VALUES (?, 'attributes', ?)",
        [WAITING, WAITING],
    )
    outline = shapely.to_wkt(entry.outline, rounding_precision=3)
    database.executemany(
        f"INSERT INTO {WAITING} (layer, id, outline, field, value) VALUES (?, ?, ?, ?, ?)",  # nosec B608
        [
            # SQLite itself would round a float to 15 digits.
            (layer.name, building_id, outline, field, repr(value) if isinstance(value, float) else value)
            for field, value in entry.values.items()
        ],
    )
