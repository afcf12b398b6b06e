"""Marks a project's buildings that were deleted, demolished or renumbered in the footprints after they were made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from ...formats.base.listing import first_few
from ...formats.vector.census import Census
from ...geometry.cameras.survey import Footprint
from ...run.batch import Batch
from ...store.project import Project

# It reads the whole layer around these outlines, whatever the run has selected.
CensusTaker = Callable[[list[shapely.Geometry]], Census | None]


def mark_outdated(batch: Batch, footprints: Sequence[Footprint], take_census: CensusTaker) -> None:
    """`footprints` are those of this run, which the project has selected already."""
    project, chosen = batch.project, {footprint.id for footprint in footprints}
    others, marks = {}, {}
    for building in project.each_building(list(project.folders)):
        marks[building.id] = building.report.outdated
        if building.id not in chosen:
            others[building.id] = shapely.from_wkt(building.report.footprint)
    sample = [footprint.outline for footprint in footprints if footprint.outline is not None][:1]
    census = take_census([*sample, *(outline for outline in others.values() if outline is not None)])
    if census is None:
        return
    standing, is_source = set(census.ids), project.source_test(census.source)
    among_ours, reasons = _within(census, project), dict.fromkeys(marks, "")
    for id, outline in others.items():
        if is_source(id):
            reasons[id] = census.why_gone(id, outline, True) or ""
        else:  # It may be another district, an extract, or other outlines or ids of the same buildings.
            reasons[id] = (id not in standing and among_ours.why_gone(id, outline, False)) or marks[id]
    for building in project.each_building([id for id, reason in reasons.items() if reason != marks[id]]):
        building.mark_outdated(reasons[building.id])
        batch.show([building])
    if gone := [f"{id} ({reason.rstrip('.')})" for id, reason in reasons.items() if reason and not marks[id]]:
        batch.warn(f"{len(gone)} of the project's buildings are outdated, and left out of exports: {first_few(gone)}.")
    if standing & set(marks) and (lacking := [id for id in others if id not in standing and not reasons[id]]):
        batch.tell(f"These are not in this layer, but may have come from another, so they stay: {first_few(lacking)}.")
    # Version 0.1 did not record where a building came from.
    known = (id for id in others if is_source(id) or (id in standing and id not in project.layers))
    project.record_layer(census.source, [*chosen, *known])


def _within(census: Census, project: Project) -> Census:
    rows = [row for row, id in enumerate(census.ids) if id in project.folders]
    return replace(census, ids=tuple(census.ids[row] for row in rows), shapes=census.shapes[rows])
