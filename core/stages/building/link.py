"""link: each building's heights, the photos that see it, and its box in each."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...formats.base.atomic import remove
from ...formats.vector.neighbours import Neighbourhood
from ...geometry.cameras.survey import Footprint, Photo, Survey
from ...geometry.volume import Volume
from ...methods.views.coverage import Coverage
from ...methods.views.height_search import LOWEST_BUILDING_M, Heights, search_volume
from ...methods.views.pose_checks import check_ground_heights
from ...run.batch import Batch, Outputs, running
from ...run.chunks import spatial_chunks
from ...run.workers import Worker
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.inputs import LinksOutput, Site
from ...spec.options import Execution
from ...spec.project_files import RESULTS
from ...store.building import NEIGHBOURS, Building, Effort, Report
from ...store.left_out import read_left_out
from ...store.project import SURVEY_COPY, Project
from ...store.surveys.links import Links
from ...store.surveys.survey import SurveyFile, read_survey
from ...store.surveys.survey_stores import SurveyStore
from ..survey.photo_layers import layer_destination, write_links
from .height_search import find_heights
from .missing_photos import spare_if_photos_are_lost
from .nearby_photos import NearbyPhotos, places_of
from .outdated import mark_outdated
from .site import outside_message, read_census, read_neighbourhood, read_site, site_store, site_survey
from .user_masks import object_mask_parameters

_OUTSIDE = "No photo shows it: the footprint lies outside the survey."
_ELSEWHERE_M = 5.0


@dataclass(frozen=True)
class _Sighting:
    """A footprint, and the photos that can see it at its given heights, or at any height searched from `level`."""

    footprint: Footprint
    coverage: Coverage
    level: float
    boxes: dict[Photo, list[float]]


def link(site: Site, output: LinksOutput, execution: Execution, listener: Listener) -> Outputs:
    others = (site.survey, site.buildings, site.neighbours, site.area, str(Path(site.out, RESULTS)))
    table = layer_destination(output.links, others, "links") if output.links else None
    batch = run_linked(site, ["link"], lambda _: None, execution, listener)
    outputs, project = batch.outputs("link"), batch.project
    if table:
        outputs["links"] = write_links(table, read_survey(project.survey), project.buildings(project.selection))
    return outputs


def run_linked(
    site: Site, stages: Sequence[str], go_on: Callable[[Batch], None], execution: Execution, listener: Listener
) -> Batch:
    """Link the site chunk by chunk. `go_on` takes each chunk through the rest of `stages`."""
    store = site_store(site)
    survey = site_survey(site, listener, store)
    footprints = list(read_site(site, survey.crs, listener).values())
    check_ground_heights(footprints, survey.photos, lambda text: listener(Message(text, warning=True)))
    nearby = NearbyPhotos(store, survey, footprints)
    if not any(sighting.boxes for chunk in _chunks(footprints, 200) for sighting in _sightings(chunk, nearby)):
        raise InputError(outside_message(site, survey, footprints))
    neighbourhood = read_neighbourhood(site, footprints, survey.crs)

    folder, in_file = Path(site.out), isinstance(store, SurveyFile)
    project = Project.open_or_start(folder, survey.crs, Path(str(store)) if in_file else folder / SURVEY_COPY)
    with project.locked(), closing(Links()) as links:
        _check_places(project, footprints)
        left_out = read_left_out(project)  # a fault in it is told before the work starts
        project.vertical_crs = survey.vertical_crs
        project.select([footprint.id for footprint in footprints])
        if not in_file:
            _copy_survey(store, survey, project.survey)
        recorded = isinstance(store, SurveyFile) or store.is_imported or site.record_links
        digest_of = cache(_photo_digest)
        masks = object_mask_parameters(Path(site.object_masks)) if site.object_masks else {}
        with running(project, len(footprints), stages, execution, listener) as batch:
            mark_outdated(batch, footprints, lambda outlines: read_census(site, outlines, survey.crs))
            is_spared = partial(_is_spared, batch, {photo.view.name: photo for photo in survey.photos}, left_out)
            for chunk in _chunks(footprints, batch.chunk_size):
                with batch.holding([_building(project, footprint) for footprint in chunk]):
                    _link_chunk(batch, chunk, nearby, neighbourhood, digest_of, masks, is_spared)
                    if recorded:
                        links.add(
                            {
                                building.id: building.report.boxes if building.has("link") else {}
                                for building in batch.buildings
                            }
                        )
                    go_on(batch)
            if recorded:
                _record(batch, store, links)
    return batch


def _chunks(footprints: Sequence[Footprint], size: int) -> Iterator[list[Footprint]]:
    return ([footprints[row] for row in rows] for rows in spatial_chunks(places_of(footprints), size))


def _check_places(project: Project, footprints: Sequence[Footprint]) -> None:
    """Feature numbers change when a layer is saved again, and one building would then replace another's models."""
    known = {
        footprint.id: footprint.outline
        for footprint in footprints
        if footprint.id in project.folders and footprint.outline is not None
    }
    for building in project.each_building(list(known)):
        if (
            building.made("crop")
            and shapely.from_wkt(building.report.footprint).distance(known[building.id]) > _ELSEWHERE_M
        ):
            raise InputError(
                f"The project has another building with the id {building.id}, at another place. Choose an id field "
                f"that stays with its building, or another project folder, or delete {building.folder}."
            )


def _copy_survey(store: SurveyStore, survey: Survey, path: Path) -> None:
    """Later stages, and workers on other machines, then need neither the database nor its password."""
    outlines = store.outlines()
    folder = Path(os.path.commonpath([photo.path.parent for photo in survey.photos if photo.path]))
    SurveyFile(path).write(survey, folder, [outlines.get(photo.view.name) for photo in survey.photos], {})


def _building(project: Project, footprint: Footprint) -> Building:
    folder = project.folder_of(footprint.id)
    building = Building.load(folder) or Building(folder, Report(footprint.id, project.crs, _wkt(footprint)))
    building.describe(footprint.attributes)
    return building


def _wkt(footprint: Footprint) -> str | None:
    return shapely.to_wkt(footprint.outline, rounding_precision=-1)


def _sightings(footprints: Sequence[Footprint], nearby: NearbyPhotos) -> Iterator[_Sighting]:
    for group, coverage in nearby.by_cell(footprints):
        volumes = {
            footprint: _volume(footprint, heights) for footprint in group if (heights := _given_heights(footprint))
        }
        close = coverage.around(list(volumes.values())) if volumes else coverage
        for footprint in group:
            if footprint in volumes:
                yield _Sighting(footprint, close, volumes[footprint].bottom, close.boxes(volumes[footprint]))
            else:
                yield _search_sighting(footprint, coverage)


def _search_sighting(footprint: Footprint, coverage: Coverage) -> _Sighting:
    level = footprint.ground_z
    if level is None:
        level = coverage.rough_level(*shapely.get_coordinates(shapely.centroid(footprint.outline))[0])
    photos = list(coverage.boxes(Volume(footprint.outline, level - 30, level + 30)))
    boxes = coverage.boxes(search_volume(footprint.outline, level, photos)) if photos else {}
    return _Sighting(footprint, coverage, level, boxes)


def _given_heights(footprint: Footprint) -> Heights | None:
    if footprint.ground_z is None or footprint.roof_z is None:
        return None
    return Heights(footprint.ground_z, footprint.roof_z)


def _volume(footprint: Footprint, heights: Heights) -> Volume:
    return Volume(footprint.outline, round(heights.ground_z, 2), round(heights.roof_z, 2))


def _is_spared(
    batch: Batch, photos: Mapping[str, Photo], left_out: Mapping[str, list[str]], building: Building
) -> bool:
    """Linking it again would delete its result, and crop would find out too late that the photos are away."""

    def is_lost(name: str) -> bool:
        return name in photos and not ((path := photos[name].path) and path.is_file())

    return spare_if_photos_are_lost(batch, building, left_out.get(building.id, ()), is_lost)


def _link_chunk(
    batch: Batch,
    footprints: Sequence[Footprint],
    nearby: NearbyPhotos,
    neighbourhood: Neighbourhood,
    digest_of: Callable[[Photo], bytes],
    masks: Mapping[str, str],
    is_spared: Callable[[Building], bool],
) -> None:
    buildings = {building.id: building for building in batch.buildings}
    for footprint in (footprint for footprint in footprints if footprint.outline is None):
        buildings[footprint.id].fail("link", footprint.problem)
    searches = []
    for sighting in _sightings(footprints, nearby):
        footprint, building = sighting.footprint, buildings[sighting.footprint.id]
        inputs = hashlib.sha256(b"".join([str(_wkt(footprint)).encode(), *map(digest_of, sighting.boxes)]))
        parameters = {
            "ground_z": footprint.ground_z,
            "roof_z": footprint.roof_z,
            "inputs": inputs.hexdigest()[:16],
            NEIGHBOURS: neighbourhood.around(footprint.outline) if sighting.boxes else [],
            **masks,
        }
        if building.is_current("link", parameters):
            building.keep("link")
        elif is_spared(building):
            continue
        elif not sighting.boxes:
            building.fail("link", _OUTSIDE)
        elif heights := _given_heights(footprint):
            _settle(building, sighting, parameters, heights, Effort())
        else:
            searches.append((building, sighting, parameters))
    batch.advance("link", len(footprints) - len(searches))

    overviews = batch.project.folder / ".overviews"

    def search(worker: Worker, job: tuple[Building, _Sighting, dict[str, Any]]) -> None:
        building, sighting, parameters = job
        arguments = (sighting.footprint, sighting.level, list(sighting.boxes), overviews, batch.workers.threads)
        if found := batch.attempt(worker, building, "link", find_heights, *arguments):
            for warning in found[0].warnings:
                batch.warn(warning)
            _settle(building, sighting, parameters, *found)
        batch.advance("link", text=f"link {building.id}")

    remove(overviews)
    try:
        batch.workers.each(search, searches)
    finally:
        remove(overviews)
    batch.show(batch.buildings)


def _settle(
    building: Building, sighting: _Sighting, parameters: dict[str, Any], heights: Heights, effort: Effort
) -> None:
    footprint = sighting.footprint
    volume = _volume(footprint, heights)
    given = footprint.ground_z is not None or footprint.roof_z is not None
    if volume.top - volume.bottom < LOWEST_BUILDING_M:
        finding = f"Its roof, at {volume.top:.1f} m, does not stand clear of the ground at {volume.bottom:.1f} m. "
        datum = "Heights must be above the survey's datum, not above the ground."
        absent = "Was it there when the photos were taken, and is the footprint in the right place?"
        building.fail("link", finding + (datum if given else absent))
        return
    boxes = sighting.boxes if _given_heights(footprint) else sighting.coverage.boxes(volume)
    building.begin("link")
    report = building.report
    report.footprint = _wkt(footprint)
    report.origin = np.round([*volume.centre[:2], volume.bottom]).tolist()
    report.boxes = {photo.view.name: box for photo, box in boxes.items()}
    figures = {"ground_z": volume.bottom, "roof_z": volume.top, "photos_linked": len(report.boxes)}
    building.finish("link", parameters, figures, effort)


def _photo_digest(photo: Photo) -> bytes:
    view = photo.view
    return repr((view.name, view.camera, view.rotation.tolist(), view.centre.tolist())).encode()


def _record(batch: Batch, store: SurveyStore, links: Links) -> None:
    try:
        store.record_links(links)
    except OSError as error:
        batch.warn(f"The survey's bag_in_image table was not updated: {error} The project has the links.")
