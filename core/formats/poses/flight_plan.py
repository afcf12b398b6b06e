"""A delivery's own outline of each photo on the ground."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import shapely

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.listing import first_few
from ..images.photo_names import NameIndex
from ..vector.layers import open_layer, text_of
from ..vector.outline import valid_outline


def read_flight_plan(
    layer: str, crs: str, names: Sequence[str], warn: Callable[[str], None]
) -> dict[str, shapely.Geometry]:
    """The outlines of those photos that the layer has, by name. The field that names most photos is used."""
    source = open_layer(layer, ("flightplans", "flightplan"))
    fids, columns = source.columns(source.fields)
    index = NameIndex(names)
    rows = max((_rows_by_photo(columns[field], index) for field in source.fields), key=len, default={})
    if not rows:
        raise InputError(
            f"No field of the flight plan {source.path} holds photo names such as {names[0]!r}. "
            f"Its fields: {first_few(source.fields, 20)}. Choose this delivery's plan, or leave it out."
        )
    shapes = source.geometries(fids, crs, warn)
    outlines = {name: valid_outline(shapely.geometrycollections(shapes[row]))[0] for name, row in rows.items()}
    return {name: outline for name, outline in outlines.items() if outline is not None}


def _rows_by_photo(values: Array, photos: NameIndex) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, value in enumerate(values):
        matches = photos.matches(text_of(value))
        if len(matches) == 1:
            rows.setdefault(matches[0], []).append(row)
    return rows
