"""map-area: a surface model, a terrain model and a true orthophoto of a whole area."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.atomic import delivery
from ...formats.base.destination import claim, marked
from ...formats.grids.geotiff import Frame, writing_cog
from ...formats.vector.area import read_area
from ...geometry.cameras.no_scale import warn_of_no_scale
from ...geometry.cameras.survey import Survey
from ...geometry.terrain.tiling import Window
from ...methods.views.coverage import Coverage
from ...spec.area.mapping import ORTHOPHOTO, SURFACE, TERRAIN, MapOptions, MappedArea, TileExecution
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import SurveyPlace
from ...store.map_tiles import Mosaic, locked_tiles, record_map
from ...store.surveys.survey_stores import SurveyStore, survey_source
from ..city.city_source import within
from .tiled_matching import matched_area

_FILES = {"surface": SURFACE, "terrain": TERRAIN, "orthophoto": ORTHOPHOTO}
_MAKER = "SAM Recon map-area"
_MATCHED = 0.95  # progress
_WRITTEN_CELLS = 1024
_BEYOND_OUTLINES_M = 30.0  # a photo's outline is drawn at a rough level


@dataclass(frozen=True, eq=False)
class AreaMap:
    mosaic: Mosaic
    area: shapely.Geometry  # as far as it lies in the survey
    outputs: dict[str, str | int | float]
    matched: int


def map_area(
    given: MappedArea, options: MapOptions, execution: TileExecution, place: SurveyPlace, listener: Listener
) -> dict[str, str | int | float]:
    store = survey_source(given.survey, place.database, place.schema)
    survey = store.read()
    area = read_area(given.area, given.extent, survey.crs, lambda text: listener(Message(text, warning=True)))
    with mapped(survey, surveyed_part(store, survey, area), Path(given.out), options, execution, listener) as made:
        listener(Progress(1.0))
        listener(Message(f"Matched {made.matched} of {len(made.mosaic.tiles)} tiles. Results: {made.outputs['out']}"))
        return {**made.outputs, "tiles": made.matched}


def surveyed_part(store: SurveyStore, survey: Survey, area: shapely.Geometry | None) -> shapely.Geometry:
    """What the photos may show of an area, or of the world."""
    photos, outlines = [photo for photo in survey.photos if photo.path is not None], store.outlines()
    if len(photos) < 2:
        raise InputError(f"Fewer than two photos of {store} have a file. Import it again from where they are now.")
    cameras = shapely.multipoints([photo.view.centre[:2] for photo in photos])
    if all(photo.view.name in outlines for photo in photos):
        shapes = np.array([outlines[photo.view.name] for photo in photos], object)
        shapes = shapes if area is None else shapes[shapely.dwithin(shapes, area.envelope, _BEYOND_OUTLINES_M)]
        shown = shapely.union_all(shapely.convex_hull(shapes)).buffer(_BEYOND_OUTLINES_M, quad_segs=2)
    else:
        shown = cameras.convex_hull.buffer(Coverage(photos).reach_m(), quad_segs=2)
    if area is not None and not shown.intersection(area).area:
        here, there = shapely.get_coordinates([area.centroid, cameras.centroid])
        raise InputError(
            f"No photo shows the area: it lies outside the survey. In {survey.crs} it is around {here[0]:.0f}, "
            f"{here[1]:.0f}, and the cameras are around {there[0]:.0f}, {there[1]:.0f}. Check the CRS of both."
        )
    return shown if area is None else shown.intersection(area)


@contextmanager
def mapped(
    survey: Survey, area: shapely.Geometry, out: Path, options: MapOptions, execution: TileExecution, listener: Listener
) -> Iterator[AreaMap]:
    """Match what is not matched yet and write the rasters. No other run enters the folder until the block ends."""
    warn_of_no_scale(survey.crs, listener)
    out = out.resolve()
    paths = {name: claim(out / file, marked(_MAKER.encode())) for name, file in _FILES.items()}
    with locked_tiles(out) as folder:
        mosaic, matched = matched_area(survey, area, folder, options, execution, within(listener, 0, _MATCHED))
        listener(Progress(_MATCHED, "Writing the rasters"))
        with delivery():
            for name, path in paths.items():
                _write(path, name, mosaic, area, survey.crs)
            record_map(folder, mosaic, survey.crs)
        yield AreaMap(mosaic, area, {"out": str(out), **{name: str(path) for name, path in paths.items()}}, matched)


def _write(path: Path, name: str, mosaic: Mosaic, area: shapely.Geometry, crs: str) -> None:
    tiling, is_picture = mosaic.tiling, name == "orthophoto"
    whole = tiling.window_around(area)
    corner, is_empty = tiling.patch(whole), True
    frame = Frame(crs, corner.x, corner.y, tiling.cell_m, whole.width, whole.height)
    with writing_cog(path, frame, is_picture, _MAKER) as write:
        for window in whole.parts(_WRITTEN_CELLS):
            if mosaic.tiles.isdisjoint(tiling.tiles_in(window)):
                continue
            inside = _inside(mosaic, window, area)
            if is_picture:
                colours = mosaic.colours(window) * inside[..., None]
                values = np.dstack([colours, colours.any(axis=2) * np.uint8(255)])
            else:
                # Millimetres compress far better than noise.
                values = np.where(inside, np.round(mosaic.heights(window, name) * 1024) / 1024, np.nan)
            is_empty = is_empty and not np.isfinite(values).any()
            write(values, window.left - whole.left, window.top - whole.top)
        if is_empty and name == "surface":
            raise InputError(
                "The photos agree on no surface in the area. Check that they can be read and show it from at least "
                "three places, and that the survey's CRS and ground level are right."
            )


def _inside(mosaic: Mosaic, window: Window, area: shapely.Geometry) -> np.ndarray:
    patch = mosaic.tiling.patch(window)
    return patch.covered_by(area.intersection(patch.outline.buffer(patch.pixel_m)))
