"""What a building register says of a feature: whether it is the current version, and whether the building stands."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...geometry.arrays import Array
from .dataset import text_of
from .ogr_layer import Layer

_STATUS_FIELDS = (
    "status",
    "pandstatus",
    "pand_status",
    "pand_statu",
    "bgt_status",
    "bgt-status",
    "conditionofconstruction",
)
_NOT_STANDING = {
    "pand gesloopt": "demolished",
    "niet gerealiseerd pand": "never built",
    "pand ten onrechte opgevoerd": "registered in error",
    "bouwvergunning verleend": "not built yet",
    "plan": "not built yet",
    "historie": "demolished",
    "demolished": "demolished",
    "rejected finding": "rejected in a check of the register",
    "projected": "not built yet",
}
# With the ten-character forms that a shapefile leaves of them.
_VERSION_END_FIELDS = (
    ("eindgeldigheid", "eindgeldig", "einddatum", "einddatumtijdvakgeldigheid"),
    ("eindregistratie", "eindregist"),
    ("tijdstipinactief",),
    ("tijdstipnietbaglv",),
)
_BUILDING_END_FIELDS = ("terminationdate", "terminatio", "objecteindtijd", "objecteind")
_OPEN_ENDED = "9999"

Columns = Mapping[str, Array]


def register_fields(layer: Layer) -> list[str]:
    found = (layer.field(*names) for names in (_STATUS_FIELDS, *_VERSION_END_FIELDS, _BUILDING_END_FIELDS))
    return [name for name in found if name]


def current_rows(layer: Layer, columns: Columns, ids: Sequence[str]) -> list[int]:
    """An extract with history has a row for every version. The current one ends last, or not at all."""
    fields = [name for name in (layer.field(*names) for names in _VERSION_END_FIELDS) if name]
    if not fields:
        return list(range(len(ids)))
    ends = list(zip(*([text_of(value) or _OPEN_ENDED for value in columns[name]] for name in reversed(fields))))
    last: dict[str, tuple[str, ...]] = {}
    for id, end in zip(ids, ends):
        last[id] = max(last.get(id, end), end)
    return [row for row, id in enumerate(ids) if ends[row] == last[id]]


def absences(layer: Layer, columns: Columns, rows: Sequence[int]) -> dict[int, str]:
    """Why the building is not there, for the rows where the register says so."""
    status, end = layer.field(*_STATUS_FIELDS), layer.field(*_BUILDING_END_FIELDS)
    found = {row: "demolished" for row in rows if text_of(columns[end][row])} if end else {}
    if status:
        stated = ((row, text_of(columns[status][row]).casefold()) for row in rows)
        found.update({row: _NOT_STANDING[text] for row, text in stated if text in _NOT_STANDING})
    return found
