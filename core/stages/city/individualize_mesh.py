"""individualize-mesh: a project of the single buildings in a city mesh."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import shapely

from ...formats.base.atomic import SCRATCH_PREFIX
from ...formats.base.held_files import move_over
from ...formats.meshes.textured_ply import read_own_ply
from ...geometry.cameras.survey import Footprint
from ...run.batch import Batch, Figures, Outputs, Step, running
from ...run.workers import Worker
from ...spec.area.outlining import OutlineOptions
from ...spec.building.masks import ModelOptions
from ...spec.city.city_mesh import CityMesh, CutOptions, CutSite, GroundOptions
from ...spec.errors import InputError
from ...spec.events import Listener
from ...spec.options import Execution, Parallelism, ProxyOptions
from ...spec.parameters import Record
from ...store.building import MESH, NEIGHBOURS, Building, Effort
from ...store.project import Project
from ..building.outdated import mark_outdated
from ..building.polygonize import polygonize_step
from ..building.proxy import proxy_step
from ..building.straighten import write_finished
from .city_outlines import census_of, crs_for, found_outlines, near_the_mesh, read_outlines
from .city_source import CitySource, within
from .cut_building import Cutting, cut_building

_READING = 0.15  # of the progress bar
_OUTLINING = 0.6


def individualize_mesh(
    mesh: CityMesh,
    site: CutSite,
    options: CutOptions,
    ground: GroundOptions,
    outlining: OutlineOptions,
    model: ModelOptions,
    parallelism: Parallelism,
    listener: Listener,
) -> Outputs:
    source = CitySource.open(mesh, listener)
    project = Project.without_photos(Path(site.out), crs_for(source, site.buildings, listener), MESH)
    if {file.resolve().parent for file in source.files} & set(map(project.folder_of, project.folders)):
        raise InputError(f"{source.path} belongs to the project, and could be overwritten. Choose another folder.")
    start = 0.0 if site.buildings else _OUTLINING
    with project.locked(), TemporaryDirectory(prefix=f"{SCRATCH_PREFIX}{os.getpid()}-", dir=project.folder) as scratch:
        layer = site.buildings or found_outlines(source, project, outlining, model, within(listener, 0, start))
        chosen, everything = read_outlines(layer, site, source, project.crs, listener)
        cutting = Cutting(source, everything, options, ground, Path(scratch))
        done = {
            building.id for building in project.each_building(_known(project, chosen)) if cutting.has_made(building)
        }
        if wanted := [
            footprint.id for footprint in chosen if footprint.outline is not None and footprint.id not in done
        ]:
            extent = cutting.deal_out(wanted, within(listener, start, start + _READING))
            chosen = near_the_mesh(chosen, extent, layer, source, listener)
        _check_folders(project, chosen)
        project.select([footprint.id for footprint in chosen])
        execution, rest = Execution(parallelism.workers), within(listener, start + _READING, 1)
        with running(project, len(chosen), ["mesh", "straighten", "polygonize", "proxy"], execution, rest) as batch:
            mark_outdated(batch, chosen, lambda _: census_of(layer, site, source, project.crs))
            for first in range(0, len(chosen), batch.chunk_size):
                _cut_chunk(batch, chosen[first : first + batch.chunk_size], done, cutting)
    return batch.outputs("individualize-mesh")


def _known(project: Project, footprints: Sequence[Footprint]) -> list[str]:
    return [footprint.id for footprint in footprints if footprint.id in project.folders]


def _check_folders(project: Project, footprints: Sequence[Footprint]) -> None:
    """A tile's folder may have the name of a building."""
    present = {path.name for path in project.folder.iterdir() if path.is_dir() and any(path.iterdir())}
    if taken := sorted((present & {footprint.id for footprint in footprints}) - set(project.folders)):
        raise InputError(f"{project.folder} has a folder {taken[0]} that is not the project's. Choose an empty folder.")


def _cut_chunk(batch: Batch, footprints: Sequence[Footprint], done: set[str], cutting: Cutting) -> None:
    def cut(worker: Worker, building: Building) -> None:
        plot, folder = cutting.plot(building.id), cutting.folder(building.id)
        building.report.footprint = shapely.to_wkt(plot.outline, rounding_precision=-1)
        building.begin("link")
        arguments = (folder, plot, building.report.crs, cutting.options, cutting.ground)
        if made := batch.attempt(worker, building, "link", cut_building, *arguments):
            figures, effort = made
            around = {NEIGHBOURS: cutting.neighbourhood.around(plot.outline)}
            building.place(plot.outline, figures["ground_z"], figures["roof_z"], around, Effort())
            for file in list(folder.glob("cut*")):
                move_over(file, building.folder / file.name)
            if not figures["ground_found"]:
                batch.warn("Around some buildings no ground was found. Check that the mesh is in metres, with z up.")
            building.finish("mesh", cutting.parameters(building.id), figures, effort)
        batch.advance("mesh", text=f"cut {building.id}")

    finished, unfinished, uncut = (list[Building]() for _ in range(3))
    for footprint in footprints:
        building = batch.project.building(footprint.id, footprint.outline)
        building.describe(footprint.attributes)
        if footprint.outline is None:
            building.fail("link", footprint.problem)
        elif footprint.id not in done:
            uncut.append(building)
        (finished if footprint.id in done and building.has("straighten") else unfinished).append(building)
    with batch.holding(unfinished):
        batch.workers.each(cut, uncut)
        batch.run([Step("straighten", _as_cut, Record(), needs="mesh"), polygonize_step(), proxy_step(ProxyOptions())])
    # What straighten and proxy have made of a building since it was cut stays.
    for group, steps in (
        ([building for building in finished if building.has("proxy")], [polygonize_step()]),
        (
            [building for building in finished if not building.has("proxy")],
            [polygonize_step(), proxy_step(ProxyOptions())],
        ),
    ):
        with batch.holding(group):
            batch.run(steps)


def _as_cut(building: Building, _options: Record, _threads: int) -> Figures:
    """The cut is the finished mesh until straighten replaces it."""
    return write_finished(building, read_own_ply(building.cut_path))
