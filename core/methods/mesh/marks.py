"""Carries marks from the photos into space: SAM's masks as votes, and an analyst's regions as the last word."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import maxflow
import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.marked_photo import BUILDING, OTHER, UNMARKED, MarkedPhoto
from ...geometry.terrain.ground import Ground
from ...spec.errors import BuildingError
from .ownership import CLEAR_OF_GROUND_M, in_flat_face
from .samples import Samples, group_sums

# A link between two samples on one smooth face costs 1 to cut.
_CREASE, _DOUBT = 0.3, 0.002
_VOTE, _FLAT_FACE_VOTE, _DECREE = 1.0, 4.0, 3.0
_MIN_ROOF_M2 = 1.0
_CELL_M, _SLIVER_M = 0.2, 0.5


@dataclass(frozen=True, eq=False)
class Labels:
    """Masks over the samples. The others are left to the geometry."""

    claimed: Array
    rejected: Array

    def overruled_by(self, later: Labels) -> Labels:
        return Labels(self.claimed & ~later.rejected | later.claimed, self.rejected & ~later.claimed | later.rejected)


def voted_labels(samples: Samples, ground: Ground, masks: Sequence[MarkedPhoto]) -> Labels:
    """A sample is rejected where most of the masks that show it leave it out, and its neighbours fare the same."""
    nothing = np.zeros(len(samples.points), bool)
    if not masks:
        return Labels(nothing, nothing)
    marks = np.array([mask.marks_of(samples.points) for mask in masks])
    # SAM often stops at an annex with another roof, so a flat face needs a large majority against it.
    weights = np.where(in_flat_face(samples), _FLAT_FACE_VOTE, _VOTE)
    against = _VOTE * (marks == OTHER).sum(axis=0) - weights * (marks == BUILDING).sum(axis=0)
    return Labels(nothing, _spread(samples, _standing(samples, ground), against))


def corrected_labels(samples: Samples, ground: Ground, regions: Sequence[MarkedPhoto]) -> Labels:
    """Each region takes what its photo shows in it, and the hidden sides of that. A later one overrules an earlier."""
    labels = Labels(*np.zeros((2, len(samples.points)), bool))
    for region in regions:
        marks, shown = region.marks_at(samples.points), region.sight.ends_at(samples.points)
        taken = _spread(samples, _standing(samples, ground), shown * np.where(marks == UNMARKED, -_DECREE, _DECREE))
        labels = labels.overruled_by(
            Labels(taken & (region.marks == BUILDING).any(), taken & (region.marks == OTHER).any())
        )
    return labels


def corrected_outlines(
    samples: Samples, ground: Ground, labels: Labels, outline: shapely.Geometry, neighbours: Sequence[shapely.Geometry]
) -> tuple[shapely.Geometry, list[shapely.Geometry]]:
    """The footprint gains what lies under a claimed roof. What lies under a rejected one becomes a neighbour.

    A tree has no roof, and a chimney does not reach the footprint's edge, so neither takes anything from it.
    """
    if not labels.claimed.any() and not labels.rejected.any():
        return outline, list(neighbours)
    roofs = _roofs(samples) & _standing(samples, ground)
    lost = _plan_of(samples, roofs & labels.rejected) - _plan_of(samples, roofs & ~labels.rejected)
    parts = shapely.get_parts(_opened(lost))
    lost = shapely.union_all(parts[~shapely.contains(outline.buffer(-_SLIVER_M), parts)])
    gained = _opened(_plan_of(samples, roofs & labels.claimed) - outline)
    corrected = _closed(outline | gained) if gained.area else outline
    if lost.intersects(corrected):
        slivers = (corrected - lost) - _opened(corrected - lost)
        lost |= slivers & _grown(lost, 2 * _SLIVER_M)
        corrected = _grown(_grown(corrected - lost, -0.01), 0.01)
    if corrected.area < _MIN_ROOF_M2:
        raise BuildingError("All of it is marked as not the building. Undo that in the photo inspector.")
    return corrected, [other for other in (lost, *(neighbour - gained for neighbour in neighbours)) if other.area]


def _standing(samples: Samples, ground: Ground) -> Array:
    return np.asarray(samples.points[:, 2] - ground.at(samples.points) > CLEAR_OF_GROUND_M)


def _spread(samples: Samples, members: Array, pull: Array) -> Array:
    """The members whose summed `pull`, less the links that part them from the others, is highest."""
    if not (members & (pull > 0)).any():
        return np.zeros(len(members), bool)
    first, second, _ = samples.links(members)
    prices = _CREASE + (1 - _CREASE) * (samples.normals[first] * samples.normals[second]).sum(axis=1).clip(0) ** 4
    graph, pull = maxflow.GraphFloat(len(members), len(first)), np.where(members, pull - _DOUBT, -1.0)
    nodes = graph.add_nodes(len(members))
    graph.add_edges(first, second, prices / 2, prices / 2)
    graph.add_grid_tedges(nodes, np.maximum(-pull, 0), np.maximum(pull, 0))
    graph.maxflow()
    return np.asarray(graph.get_grid_segments(nodes))


def _roofs(samples: Samples) -> Array:
    upward = samples.smooth & ~samples.leafy & (samples.normals[:, 2] > 0.3)
    return np.asarray(group_sums(samples.groups(upward, smoothly=True), samples.areas) > _MIN_ROOF_M2)


def _plan_of(samples: Samples, chosen: Array) -> shapely.Geometry:
    cell_m = max(_CELL_M, 1.5 * samples.spacing_m)
    cells = np.unique(np.floor(samples.points[chosen, :2] / cell_m), axis=0)
    covered = shapely.union_all(shapely.box(*(cells * cell_m).T, *((cells + 1) * cell_m).T))
    return _grown(_closed(covered), -cell_m / 2).simplify(1.5 * cell_m)


def _grown(area: shapely.Geometry, by_m: float) -> shapely.Geometry:
    return area.buffer(by_m, join_style="mitre")


def _opened(area: shapely.Geometry) -> shapely.Geometry:
    return _grown(_grown(area, -_SLIVER_M), _SLIVER_M) & area


def _closed(area: shapely.Geometry) -> shapely.Geometry:
    return _grown(_grown(area, _SLIVER_M), -_SLIVER_M) | area
