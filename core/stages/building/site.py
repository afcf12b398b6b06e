"""What a run starts from: the survey, in either store, and the footprints."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

from ...formats.grids.terrain import ground_heights
from ...formats.vector.area import overlapping, read_area
from ...formats.vector.building_classes import of_size
from ...formats.vector.census import Census, take_census
from ...formats.vector.footprints import read_footprints, standing_shapes
from ...formats.vector.neighbours import Neighbourhood
from ...geometry.cameras.no_scale import warn_of_no_scale
from ...geometry.cameras.survey import Footprint, Survey
from ...methods.views.level import levels_from_outlines
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.inputs import Site
from ...store.corrections import corrections_in
from ...store.postgis import Schema
from ...store.surveys.footprint_table import PREFIX, copy_footprints
from ...store.surveys.survey import SurveyFile
from ...store.surveys.survey_stores import SurveyStore, survey_source
from ..survey.photo_files import with_files
from .masked_object import object_footprint

_NEIGHBOURS_M = 250.0  # around an area, to tell whether a building on its edge is detached


def site_store(site: Site) -> SurveyStore:
    folder = Path(site.images).resolve() if site.images else None
    return survey_source(site.survey, site.database, site.schema, folder, site.crs)


def site_survey(site: Site, listener: Listener = lambda _: None, store: SurveyStore | None = None) -> Survey:
    store = store or site_store(site)
    survey = store.read()
    warn_of_no_scale(survey.crs, listener)
    if isinstance(store, SurveyFile) or store.is_imported or not site.images:
        return survey
    # The thesis's tables have neither paths nor ground levels.
    photos = with_files(survey.photos, Path(site.images).resolve(), lambda _: None, _warner(listener))
    levels = levels_from_outlines([photo.view for photo in photos], store.outlines())
    if levels is None:
        return replace(survey, photos=tuple(photos))
    return replace(survey, photos=tuple(replace(photo, ground_z=level) for photo, level in zip(photos, levels)))


def read_site(site: Site, crs: str, listener: Listener) -> dict[str, Footprint]:
    if not site.buildings:
        found = object_footprint(Path(site.object_masks or ""), site_store(site), listener)
        return {found.id: _with_corrected_ground([found], site)[0]}
    warn = _warner(listener)
    area = read_area(site.area, site.extent, crs, warn)
    with _as_layer(site, site.buildings, area, crs) as layer:
        footprints = read_footprints(
            layer,
            crs,
            id_field=site.id_field,
            ids=site.ids,
            ground_field=site.ground_field,
            roof_field=site.roof_field,
            near=area,
            detached=site.detached,
            any_status=site.any_status,
            warn=lambda text: warn(_renamed(text, layer, site.buildings or "")),
        )
    if area is not None:
        outlines = [footprint.outline for footprint in footprints]
        footprints = [footprints[row] for row in overlapping(outlines, area, f"building of {site.buildings}")]
    footprints = _with_corrected_ground(footprints, site)
    by_id = {footprint.id: footprint for footprint in footprints}
    if site.terrain:
        lacking = [
            footprint for footprint in footprints if footprint.outline is not None and footprint.ground_z is None
        ]
        heights = ground_heights(site.terrain, crs, [footprint.outline for footprint in lacking], warn)
        by_id.update({footprint.id: replace(footprint, ground_z=z) for footprint, z in zip(lacking, heights)})
        if missed := heights.count(None):
            warn(f"{site.terrain} has no height for {missed} building(s). Their ground is found from the photos.")
    return {
        footprint.id: footprint for footprint in of_size(list(by_id.values()), site.larger_than, site.taller_than, warn)
    }


def _with_corrected_ground(footprints: Sequence[Footprint], site: Site) -> list[Footprint]:
    """What an analyst has set in the photo inspector goes before the layer's field and the terrain."""
    corrections = corrections_in(Path(site.out))
    grounds = {id: corrected.ground_z for id, corrected in corrections.items() if corrected.ground_z is not None}
    return [replace(own, ground_z=grounds[own.id]) if own.id in grounds else own for own in footprints]


def read_neighbourhood(site: Site, footprints: Sequence[Footprint], crs: str) -> Neighbourhood:
    """What stands around the footprints, whichever way they were chosen. A masked object has no neighbours."""
    outlines = [footprint.outline for footprint in footprints if footprint.outline is not None]
    if not site.buildings or not outlines:
        return Neighbourhood(np.empty(0, object))
    around = shapely.box(*shapely.total_bounds(outlines))
    with _as_layer(site, site.neighbours or site.buildings, around, crs) as layer:
        return Neighbourhood(standing_shapes(layer, crs, around, site.id_field))


def read_census(site: Site, outlines: Sequence[shapely.Geometry | None], crs: str) -> Census | None:
    """What the whole layer holds around `outlines`, whichever buildings the run has chosen. None without a layer.

    QGIS hands a selection over as a copy, and the layer that it was made from as the neighbours.
    """
    if not site.buildings:
        return None
    placed = [outline for outline in outlines if outline is not None]
    around = shapely.box(*shapely.total_bounds(placed)) if placed and len(placed) == len(outlines) else None

    def census_of(source: str) -> Census:
        with _as_layer(site, source, around, crs) as layer:
            census = take_census(layer, crs, around, site.id_field, site.any_status)
        return replace(census, layer=f"{source} in {site.schema}") if source.startswith(PREFIX) else census

    given = census_of(site.buildings)
    if site.neighbours and set(given.ids) <= set((whole := census_of(site.neighbours)).ids):
        return whole
    return given


def outside_message(site: Site, survey: Survey, footprints: Sequence[Footprint]) -> str:
    outlines = [footprint.outline for footprint in footprints if footprint.outline is not None]
    if not outlines:
        return f"{site.buildings} has no usable footprint. " + "".join(
            footprint.problem for footprint in footprints[:1]
        )
    here = shapely.total_bounds(outlines).reshape(2, 2).mean(axis=0)
    there = np.median([photo.view.centre[:2] for photo in survey.photos], axis=0)
    return (
        f"No photo shows any footprint of {site.buildings}: they lie outside the survey. In {survey.crs} they are "
        f"around {here[0]:.0f}, {here[1]:.0f}, and the cameras {np.linalg.norm(here - there) / 1000:.1f} km away, "
        f"around {there[0]:.0f}, {there[1]:.0f}. Check the layer's CRS, and the CRS that the survey was imported with."
    )


@contextmanager
def _as_layer(site: Site, buildings: str, area: shapely.Geometry | None, crs: str) -> Iterator[str]:
    """A table may hold a whole country, so only its part in the area, or else under the photos, is fetched."""
    if not buildings.startswith(PREFIX):
        yield buildings
        return
    if not site.database:
        raise InputError(f"{buildings} is a table in PostGIS. Say where with --database.")
    if area is not None:
        area = area.envelope.buffer(_NEIGHBOURS_M)
    elif outlines := list(site_store(site).outlines().values()):
        area = shapely.box(*shapely.total_bounds(outlines))
    with TemporaryDirectory(prefix="sam-recon-") as folder:
        layer = copy_footprints(Schema(site.database, site.schema), buildings, area, crs, Path(folder))
        try:
            yield layer
        except InputError as error:
            raise InputError(_renamed(str(error), layer, buildings)) from None


def _renamed(text: str, layer: str, given: str) -> str:
    """A message on the copy of a table, with the name that the user gave."""
    return text if layer == given else text.replace(layer.partition("|")[0], given)


def _warner(listener: Listener) -> Callable[[str], None]:
    return lambda text: listener(Message(text, warning=True))
