"""Turns links that come building by building into the rows of `bag_in_image`, which go photo by photo."""

from __future__ import annotations

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

Entries = tuple[list[str], list[str]]  # in step: building ids, and their boxes as WKT


class Links:
    """A city has ten million, so they wait on disk, in a file that SQLite deletes however the run ends."""

    def __init__(self) -> None:
        self._spool = sqlite3.connect("", isolation_level=None)
        self._spool.executescript(
            "PRAGMA journal_mode = OFF; CREATE TABLE links (photo, ids, boxes); CREATE INDEX by_photo ON links (photo)"
        )
        self._buildings: set[str] = set()

    def add(self, boxes: Mapping[str, Mapping[str, Sequence[float]]]) -> None:
        """`boxes[building][photo]` is left, top, right, bottom. A building without any loses its earlier links."""
        self._buildings.update(boxes)
        ids: dict[str, list[str]] = defaultdict(list)
        corners: dict[str, list[float]] = defaultdict(list)
        for building, by_photo in boxes.items():
            for photo, box in by_photo.items():
                ids[photo].append(building)
                corners[photo].extend(box)
        rows = (
            (photo, json.dumps(building_id), np.array(corners[photo], float).tobytes())
            for photo, building_id in ids.items()
        )
        self._spool.executemany("INSERT INTO links VALUES (?, ?, ?)", rows)

    def photos(self) -> list[str]:
        return [row[0] for row in self._spool.execute("SELECT DISTINCT photo FROM links")]

    def replaces_any(self, ids: Sequence[str]) -> bool:
        return not self._buildings.isdisjoint(ids)

    def merged(self, photo: str, before: Entries) -> Entries:
        """A photo's entries, with these links in place of the earlier ones of the same buildings."""
        entries = {
            building_id: box
            for building_id, box in zip(*before)
            if building_id is not None and building_id not in self._buildings
        }
        for ids, boxes in self._spool.execute("SELECT ids, boxes FROM links WHERE photo = ?", [photo]):
            entries.update(zip(json.loads(ids), _polygons(np.frombuffer(boxes).tolist())))
        buildings = sorted(entries)
        return buildings, [entries[building] for building in buildings]

    def close(self) -> None:
        self._spool.close()


def _polygons(corners: list[float]) -> Iterator[str]:
    texts = iter(("%.10g " * len(corners) % tuple(corners)).split())
    for x0, y0, x1, y1 in zip(texts, texts, texts, texts):
        yield f"POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"
