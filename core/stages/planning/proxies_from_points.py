"""proxies-from-points: a proxy of each building and a surface of the rest, with no dense matching."""

from __future__ import annotations

import hashlib
import shutil
from bisect import bisect
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...formats.base.atomic import replacing
from ...formats.base.destination import destination
from ...formats.meshes.ply import write_mesh
from ...formats.vector.census import Census, take_census
from ...formats.vector.neighbours import Neighbourhood
from ...geometry.arrays import Array, Points
from ...methods.proxy import LOWEST_M
from ...methods.proxy.scene import (
    Claim,
    Terrain,
    claim_proxy,
    claims_in,
    ground_under,
    lay_floor,
    scene_surfaces,
    surface_grid,
    terrain_of,
)
from ...run.batch import Outputs, running, timed
from ...spec.errors import BuildingError, InputError
from ...spec.events import Listener
from ...spec.options import Execution, ProxyOptions
from ...spec.planning.flight import PointSource
from ...store.building import CLOUD, NEIGHBOURS, Building, Effort
from ...store.project import Project
from ...store.scene_surface import SceneSurface
from ..building.outdated import mark_outdated
from ..building.polygonize import polygonize_points
from .scene_points import ScenePoints, read_scene_points

_MIN_POINTS = 3
_AROUND_M = 2.0  # enough to tell how high a neighbour is


def proxies_from_points(source: PointSource, options: ProxyOptions, listener: Listener) -> Outputs:
    copy = destination(source.surface, (".tif", ".tiff"), ()) if source.surface else None
    scene = read_scene_points(source, listener)
    cloud, claims = scene.cloud, list(claims_in(scene.cloud, scene.footprints, scene.area))
    grid = surface_grid(cloud.points, claims)
    project = Project.without_photos(Path(source.out), scene.crs, CLOUD)
    files = SceneSurface(project.folder)
    _check_files(project, files, scene, copy)
    terrain = terrain_of(cloud, claims, listener)
    neighbourhood = Neighbourhood(np.array([footprint.outline for footprint in scene.footprints or ()], object))
    by_x = np.argsort(cloud.points[:, 0], kind="stable")
    is_rest = np.ones(len(cloud.points), bool)
    with project.locked():
        project.select([claim.footprint.id for claim in claims])
        with running(project, len(claims), ["proxy"], Execution(workers=1), listener) as batch:
            mark_outdated(batch, [claim.footprint for claim in claims], lambda _: _census(source, scene))
            for start in range(0, len(claims), batch.chunk_size):
                chunk = claims[start : start + batch.chunk_size]
                with batch.holding([project.building(claim.footprint.id, claim.footprint.outline) for claim in chunk]):
                    for building, claim in zip(batch.buildings, chunk):
                        if (ground_z := _build(building, claim, scene, terrain, neighbourhood, options)) is not None:
                            if scene.footprints and source.polygon_models:
                                _polygonize(building, claim, cloud.points, by_x)
                            is_rest[claim.rows[cloud.points[claim.rows, 2] > ground_z + LOWEST_M]] = False
                            lay_floor(grid, claim.footprint.outline, ground_z)
                        batch.advance("proxy", text=f"proxy {building.id}")
            files.write(*scene_surfaces(cloud, is_rest, grid, terrain), scene.crs)
    if copy and copy != files.raster_path:
        with replacing(copy) as scratch:
            shutil.copyfile(files.raster_path, scratch)
    surface = {"surface": str(copy or files.raster_path), "surface_mesh": str(files.mesh_path)}
    return batch.outputs("proxies-from-points") | surface


def _census(source: PointSource, scene: ScenePoints) -> Census | None:
    if not source.buildings:
        return None
    return take_census(source.buildings, scene.crs, None, source.id_field)


def _check_files(project: Project, files: SceneSurface, scene: ScenePoints, copy: Path | None) -> None:
    inputs = {path.resolve() for path in scene.files}
    for path in files.paths:
        if path.exists() and (not project.folders or path in inputs):
            raise InputError(f"The results would overwrite {path}. Choose another project folder.")
    if copy == files.highest_path:
        raise InputError(f"{copy} is one of the project's own files. Choose another name for --surface.")


def _build(
    building: Building,
    claim: Claim,
    scene: ScenePoints,
    terrain: Terrain,
    neighbourhood: Neighbourhood,
    options: ProxyOptions,
) -> float | None:
    """Writes the proxy and returns its ground height, or records why there is none."""
    footprint, points = claim.footprint, scene.cloud.points[claim.rows]
    building.describe(footprint.attributes)
    try:
        if footprint.outline is None:
            raise BuildingError(footprint.problem)
        ground_z = ground_under(footprint, terrain)
        if (above := int((points[:, 2] > ground_z + LOWEST_M).sum())) < _MIN_POINTS:
            raise BuildingError(
                f"It has {above} points above the ground, and a proxy needs {_MIN_POINTS}. "
                "Check that the points cover it, and that it stood when they were measured."
            )
        outline = None if scene.footprints is None else footprint.outline
        solid, effort = timed(claim_proxy, points, ground_z, outline, options)
    except BuildingError as error:
        building.begin("link")
        building.fail("link", str(error))
        return None
    inputs: dict[str, Any] = {
        "inputs": hashlib.sha256(points.tobytes() + footprint.outline.wkb).hexdigest()[:16],
        "ground_z": ground_z,
    }
    inputs[NEIGHBOURS] = neighbourhood.around(footprint.outline)
    building.place(footprint.outline, ground_z, round(solid.vertices[:, 2].max(), 2), inputs, Effort())
    write_mesh(building.proxy_path, solid, scene.crs)
    figures = {"proxy_faces": len(solid.faces), "proxy_from": "points", "proxy_points": above}
    building.finish("proxy", asdict(options), figures, effort)
    return ground_z


def _polygonize(building: Building, claim: Claim, points: Points, by_x: Array) -> None:
    """`by_x` sorts the scene's points. If this fails, the proxy stands."""
    west, south, east, north = shapely.buffer(claim.footprint.outline, _AROUND_M).bounds
    first, last = (bisect(by_x, x, key=lambda row: points[row, 0]) for x in (west, east))
    strip, own = points[by_x[first:last]], points[claim.rows]
    own = own[own[:, 2] > building.report.figures["link"]["ground_z"] + LOWEST_M]
    try:
        done = timed(polygonize_points, building, own, strip[(strip[:, 1] > south) & (strip[:, 1] < north)])
    except (BuildingError, ValueError, shapely.errors.GEOSException) as error:
        building.fail("polygonize", f"No polygon model could be made: {error}")
    else:
        building.finish("polygonize", {}, *done)
