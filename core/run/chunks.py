"""Divides buildings into groups of neighbours, which have most of their photos in common."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Array


def spatial_chunks(places: Array, size: int) -> Iterator[list[int]]:
    """The rows of `places` (x, y; NaN if unknown) in the fewest groups of at most `size`, each in rising order.

    The longer side is cut again and again, so that a group is about as wide as it is long.
    """
    places = np.nan_to_num(np.asarray(places, float).reshape(-1, 2))
    waiting = [np.arange(len(places))] if len(places) else []
    while waiting:
        rows = waiting.pop()
        parts = -(-len(rows) // size)
        if parts == 1:
            yield sorted(rows.tolist())
            continue
        along = places[rows, np.ptp(places[rows], axis=0).argmax()]
        rows, cut = rows[np.argsort(along, kind="stable")], len(rows) * (parts // 2) // parts
        waiting += [rows[cut:], rows[:cut]]
