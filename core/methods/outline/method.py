"""Turns a prompt, a detection or a raised region into a building's outline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from ...geometry.mark import Mark
from ...geometry.polygons import polygons_of
from ...geometry.terrain.patch import Patch
from ...spec.area.outlining import OutlineOptions
from .corners import cornered
from .masks import Mask, Masker
from .sources import Orthophoto

_SKIRT_M = 0.75  # how far a surface model may widen a building
_SHARING_PIXEL_M = 0.125
_NARROWEST_M = 0.5


@dataclass(frozen=True)
class Outliner:
    """`regions` are the raised, smooth ones, on cells of `cell_m`. Without a `masker` they are the masks."""

    photo: Orthophoto
    masker: Masker | None
    regions: shapely.STRtree
    cell_m: float
    prompts: shapely.STRtree
    box_slack: float
    prompt_tolerance_m: float
    options: OutlineOptions

    def outline(self, mark: Mark) -> Mark | None:
        """The finished mark, whose `source` says what drew it. None if nothing is found there."""
        if mark.kind in ("outline", "mask"):
            shape = mark.shape if mark.kind == "outline" else self._cornered(mark.shape, 0.0)
            return replace(mark, shape=shape, kind="outline", source="detector")
        if self.masker is None:
            region = mark.shape if mark.kind == "region" else self._share_of_regions(mark)
            return None if region.is_empty else self._as_it_is(mark, region)
        mask = self._mask(mark, self.masker)
        if mask is None and mark.kind == "footprint":
            return replace(mark, kind="outline", source="prompt")
        if mask is None:
            return self._as_it_is(mark, mark.shape) if mark.kind == "region" else None
        traced = mask.shape if mark.kind == "region" else self._on_regions(mask.shape)
        return Mark(mark.id, self._cornered(traced, mask.blur_m), "outline", mask.score, source="sam")

    def _mask(self, mark: Mark, masker: Masker) -> Mask | None:
        if mark.kind == "box":
            return masker.in_box(mark.shape, self.box_slack)
        if mark.kind == "point":
            return masker.at_points(mark.shape, self.options.widest_building)
        inward_m = outward_m = self.prompt_tolerance_m
        if mark.kind == "region":
            # Beyond a region lies ground, even where SAM takes a shadow for a roof.
            inward_m, outward_m = max(_SKIRT_M, self.cell_m), self.cell_m / 2
        return masker.along(mark.shape, self._others(mark, mark.shape, 2 * outward_m), inward_m, outward_m)

    def _as_it_is(self, mark: Mark, region: shapely.Geometry) -> Mark:
        return Mark(mark.id, self._cornered(region, self.cell_m), "outline", source="surface")

    def _cornered(self, traced: shapely.Geometry, blur_m: float) -> shapely.Geometry:
        return cornered(traced, self.photo, blur_m, self.options)

    def _others(self, mark: Mark, near: shapely.Geometry, within_m: float) -> list[shapely.Geometry]:
        found = self.prompts.geometries[self.prompts.query(near, "dwithin", within_m)]
        return [shape for shape in found if shape is not mark.shape]

    def _regions_at(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.union_all(self.regions.geometries[self.regions.query(shape, "intersects")])

    def _on_regions(self, traced: shapely.Geometry) -> shapely.Geometry:
        """Without the ground and trees in a mask, unless the surface model lacks most of the building."""
        kept = traced.intersection(self._regions_at(traced).buffer(self.cell_m, join_style="mitre"))
        return _body(polygons_of(kept)) if kept.area > traced.area / 2 else traced

    def _share_of_regions(self, mark: Mark) -> shapely.Geometry:
        """What is raised under a prompt, and nearer to it than to any other."""
        roofs = self._regions_at(mark.shape)
        if mark.kind != "point":
            reach_m = self.prompt_tolerance_m if mark.kind == "footprint" else 0.0
            roofs = roofs.intersection(mark.shape.buffer(reach_m, join_style="mitre"))
        if not roofs.area or not (others := self._others(mark, roofs, 0.0)):
            return _body(polygons_of(roofs))
        patch = Patch.around(roofs, 2 * self.prompt_tolerance_m, max(_SHARING_PIXEL_M, self.cell_m / 2))
        nearer = patch.inset_m(mark.shape) >= patch.inset_m(shapely.GeometryCollection(others))
        return _body(patch.traced(patch.covered_by(roofs) & nearer))


def _body(parts: Sequence[shapely.Polygon]) -> shapely.Geometry:
    """The parts, without the small and narrow ones that clipping leaves."""
    largest = max((part.area for part in parts), default=0)
    return shapely.MultiPolygon(
        [part for part in parts if part.area > largest / 5 and not part.buffer(-_NARROWEST_M / 2).is_empty]
        or [part for part in parts if part.area == largest]
    )
