"""Coloured clouds as Entwine Point Tiles: an octree of plain binary files."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pyproj import CRS

from ...geometry.arrays import Array
from ...geometry.cloud import Cloud
from ..base.atomic import replacing

_SCALE_M = 0.001
_SPAN = 256  # a node keeps one point in each cell of a grid this many cells wide
_LEAF_POINTS = 50_000
_DEEPEST = 12
_AXES, _COLOURS = ("X", "Y", "Z"), ("Red", "Green", "Blue")
_POINT = np.dtype([*((name, "<i4") for name in _AXES), *((name, "<u2") for name in _COLOURS)])


def write_ept(folder: Path, cloud: Cloud, crs: str) -> None:
    """Replace the folder with the tiles of a cloud that is in map coordinates, to the millimetre."""
    low, high = cloud.points.min(axis=0), cloud.points.max(axis=0)
    corner = np.floor(low)
    side = float(np.ceil((high - corner).max()) + 1)
    points = np.empty(len(cloud), _POINT)
    for axis in range(3):
        points[_AXES[axis]] = np.round((cloud.points[:, axis] - corner[axis]) / _SCALE_M)
        points[_COLOURS[axis]] = cloud.colours[:, axis].astype(np.uint16) * 257
    about = {
        "version": "1.0.0",
        "dataType": "binary",
        "hierarchyType": "json",
        "points": len(cloud),
        "span": _SPAN,
        "bounds": [*corner, *(corner + side)],
        "boundsConforming": [*low, *high],
        "srs": {"wkt": CRS.from_user_input(crs).to_wkt()},
        "schema": [
            *({"name": n, "type": "signed", "size": 4, "scale": _SCALE_M, "offset": o} for n, o in zip(_AXES, corner)),
            *({"name": name, "type": "unsigned", "size": 2} for name in _COLOURS),
        ],
    }
    with replacing(folder) as scratch:
        (scratch / "ept-data").mkdir(parents=True)
        (scratch / "ept-hierarchy").mkdir()
        counts = {}
        for key, rows in _nodes((cloud.points - corner) / side, np.arange(len(cloud)), 0, np.zeros(3, int)):
            (scratch / "ept-data" / f"{key}.bin").write_bytes(points[rows].tobytes())
            counts[key] = len(rows)
        (scratch / "ept-hierarchy" / "0-0-0-0.json").write_text(json.dumps(counts), encoding="utf-8")
        (scratch / "ept.json").write_text(json.dumps(about), encoding="utf-8")


def _nodes(unit: Array, rows: Array, depth: int, place: Array) -> Iterator[tuple[str, Array]]:
    """The key and rows of a node and of all below it. `unit` holds the points, scaled into the unit cube."""
    key = "-".join(map(str, (depth, *place)))
    if len(rows) <= _LEAF_POINTS or depth == _DEEPEST:
        yield key, rows
        return
    cells = ((unit[rows] * 2**depth - place) * _SPAN).astype(np.int64)
    _, kept = np.unique(cells @ [_SPAN**2, _SPAN, 1], return_index=True)
    yield key, rows[kept]
    rows, halves = np.delete(rows, kept), np.delete(cells, kept, axis=0) // (_SPAN // 2)
    for half in np.ndindex(2, 2, 2):
        if (inside := (halves == half).all(axis=1)).any():
            yield from _nodes(unit, rows[inside], depth + 1, 2 * place + half)
