"""Narrows a survey to the photos near some buildings, by a spatial join in its store."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.cameras.survey import Footprint, Survey
from ...methods.views.coverage import Coverage
from ...store.surveys.survey_stores import SurveyStore

# The join is on the cells of a fixed grid, so that what a building gets does not depend on the others in the run.
_CELL_M = 250.0
_CELLS_A_JOIN = 32

Cell = tuple[float, float]  # its south-west corner


class NearbyPhotos:
    """An outline shows where a photo meets the ground, but a tower is seen from all the way back to the camera.

    So the join leaves the reach of the survey around each cell. Projection decides among what it finds.
    """

    def __init__(self, store: SurveyStore, survey: Survey, footprints: Sequence[Footprint]) -> None:
        """The store is not asked again, so a run of a whole night does not depend on its connection."""
        photos = [photo for photo in survey.photos if photo.path is not None]
        self._coverage = Coverage(photos)
        rows, reach_m = {photo.view.name: row for row, photo in enumerate(photos)}, self._coverage.reach_m()
        outlines = store.outlines()
        cameras = shapely.points(np.array([photo.view.centre[:2] for photo in photos]).reshape(-1, 2))
        distances = shapely.distance(cameras, np.array([outlines.get(name) for name in rows], object))
        # A photo whose outline is missing, or cannot be its own, is tried for every building.
        unplaced = np.flatnonzero(~(distances <= reach_m)).tolist()

        self._rows: dict[Cell, Array] = {}
        cells, far_m = list(_in_cells(footprints)), _CELL_M + reach_m
        for start in range(0, len(cells), _CELLS_A_JOIN):
            some = cells[start : start + _CELLS_A_JOIN]
            found = store.photos_meeting([shapely.box(x - reach_m, y - reach_m, x + far_m, y + far_m) for x, y in some])
            for cell, names in zip(some, found):
                self._rows[cell] = np.array(sorted({*unplaced, *(rows[n] for n in names if n in rows)}), np.int32)

    def by_cell(self, footprints: Sequence[Footprint]) -> Iterator[tuple[list[Footprint], Coverage]]:
        """Those of the footprints that have an outline, in groups, each with the photos that may show it."""
        return ((group, self._coverage.among(self._rows[cell])) for cell, group in _in_cells(footprints).items())


def places_of(footprints: Sequence[Footprint]) -> Array:
    """The middle of each one's box; NaN without an outline."""
    bounds = shapely.bounds(np.array([footprint.outline for footprint in footprints], object)).reshape(-1, 4)
    return (bounds[:, :2] + bounds[:, 2:]) / 2


def _in_cells(footprints: Sequence[Footprint]) -> dict[Cell, list[Footprint]]:
    placed = [footprint for footprint in footprints if footprint.outline is not None]
    cells: dict[Cell, list[Footprint]] = {}
    for footprint, (x, y) in zip(placed, (places_of(placed) // _CELL_M * _CELL_M).tolist()):
        cells.setdefault((x, y), []).append(footprint)
    return cells
