"""The features of a layer that are buildings, each with its id and with what its register says of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array
from ...spec.area.register import FINDINGS
from .building_ids import feature_ids, id_fields
from .building_words import WORDS, are_buildings, class_field
from .drawings import DRIVERS, drawn_buildings
from .layers import Layer, open_layer
from .register import absences, current_rows, register_fields

AREA_MARGIN_M = 500.0  # room for the rest of a building on the edge of an area, and for its neighbours


@dataclass(frozen=True, eq=False)
class BuildingTable:
    layer: Layer
    fids: Array
    ids: list[str]
    columns: dict[str, Array]
    current: list[int]  # the rows of each building's last version
    absent: dict[int, str]  # why the building of a row does not stand

    def shapes(self, rows: list[int], crs: str) -> Array:
        return self.layer.geometries(self.fids[rows], crs, lambda _: None) if rows else np.empty(0, object)


def open_buildings(source: str) -> Layer:
    layer = open_layer(source, (*WORDS, FINDINGS))
    return drawn_buildings(layer) if layer.driver in DRIVERS else layer


def read_table(
    layer: Layer,
    id_field: str | None,
    fields: Sequence[str] = (),
    warn: Callable[[str], None] = lambda _: None,
    any_class: bool = False,
) -> BuildingTable:
    """Without `id_field`, buildings go by their feature number. `any_class` keeps what is no building too."""
    kind = class_field(layer)
    wanted = [name for name in (*id_fields(layer, id_field), *fields, *register_fields(layer), kind) if name]
    fids, columns = layer.columns(list(dict.fromkeys(wanted)))
    if kind and not any_class and not (kept := are_buildings(kind, columns)).all():
        # With no building among them, the features were picked for another reason, such as a tower or a monument.
        fate = "are left out" if kept.any() else "are taken all the same, since there is no other"
        warn(f"{(~kept).sum()} feature(s) of {layer.path} are no buildings by their field {kind}, and {fate}.")
        if kept.any():
            fids, columns = fids[kept], {name: values[kept] for name, values in columns.items()}
    if id_field is None and len(fids):
        warn(
            f"{layer.path} has no field that reads as an id, so buildings go by their feature number. "
            "That changes when the layer is saved anew: add an id field before you edit it."
        )
    ids = feature_ids(layer, id_field, fids, columns, warn) if id_field else [str(fid) for fid in fids]
    current = current_rows(layer, columns, ids)
    return BuildingTable(layer, fids, ids, columns, current, absences(layer, columns, current))
