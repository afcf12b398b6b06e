"""What a whole layer of footprints says of buildings that were made from it earlier."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from ...geometry.arrays import Array
from ..base.listing import first_few
from .building_ids import guess_id_field
from .building_table import AREA_MARGIN_M, open_buildings, read_table
from .building_words import are_buildings, class_field
from .layers import layer_source
from .outline import valid_outline

_SAME_PLACE_SHARE = 0.5  # of the smaller of two outlines


@dataclass(frozen=True, eq=False)
class Census:
    """The current version of each feature around some place, whatever filter or selection a run has."""

    layer: str  # the same for every filter on a layer, and for every way to write its path
    id_field: str | None  # None if features go by their number
    ids: tuple[str, ...]  # of the features that stand
    shapes: Array  # theirs, which may be invalid. None for what is no building, since it takes the place of none.
    absent: Mapping[str, str]  # why the register says that a building does not stand, such as "demolished"

    @property
    def source(self) -> str:
        """What its buildings are recorded to come from. The lack of an id says nothing if it is of another field."""
        return f"{self.layer}|id={self.id_field or ''}"

    def why_gone(self, id: str, outline: shapely.Geometry | None, is_from_this_layer: bool) -> str | None:
        """None if it stands, or if the layer cannot tell: that of another district lacks it too."""
        if id in self._standing:
            return None
        if id in self.absent:
            return f"The register lists it as {self.absent[id]}."
        if outline is not None and (successors := self._in_place_of(outline)):
            return f"The footprints have {first_few(successors)} in its place."
        return "It is no longer in the footprints." if is_from_this_layer else None

    @cached_property
    def _standing(self) -> frozenset[str]:
        return frozenset(self.ids)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    def _in_place_of(self, outline: shapely.Geometry) -> list[str]:
        others = ((self.ids[row], valid_outline(self.shapes[row])[0]) for row in np.sort(self._tree.query(outline)))
        found = (
            id
            for id, other in others
            if other is not None
            and other.intersection(outline).area > _SAME_PLACE_SHARE * min(other.area, outline.area)
        )
        return list(dict.fromkeys(found))


def take_census(
    layer: str, crs: str, near: shapely.Geometry | None, id_field: str | None = None, any_status: bool = False
) -> Census:
    """Of the features around `near`, or of all. They go by the ids that `read_footprints` gives them."""
    filtered = open_buildings(layer)
    source = replace(filtered, subset=None)
    source = source if near is None else source.near(near, crs, AREA_MARGIN_M)
    key = (id_field and source.field(id_field)) or guess_id_field(replace(source, subset=filtered.subset))
    # A filter or a selection may have taken a feature that is not classed as a building.
    table = read_table(source, key, any_class=True)
    absent = {} if any_status else table.absent
    rows = [row for row in table.current if row not in absent]
    shapes = table.shapes(rows, crs)
    if (kind := class_field(source)) and (is_building := are_buildings(kind, table.columns)).any():
        shapes[~is_building[rows]] = None
    # A drawing's filter decides what counts as a building, so it is part of what the layer is.
    drawn_by = layer.partition("|subset=")[2] if filtered.subset is None else ""
    return Census(
        layer_source(Path(source.path).resolve(), source.name) + drawn_by,
        key,
        tuple(table.ids[row] for row in rows),
        shapes,
        {table.ids[row]: why for row, why in absent.items()},
    )
