"""proxies-from-points: a proxy of each building and a surface of the rest, with no dense matching."""

from __future__ import annotations

import hashlib
import shutil
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ...formats.base.atomic import replacing
from ...formats.base.destination import destination
from ...formats.meshes.ply import write_mesh
from ...formats.vector.census import Census, take_census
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
from ...store.building import CLOUD, Building, Effort
from ...store.project import Project
from ...store.scene_surface import SceneSurface
from ..building.outdated import mark_outdated
from .scene_points import ScenePoints, read_scene_points

_MIN_POINTS = 3


def proxies_from_points(source: PointSource, options: ProxyOptions, listener: Listener) -> Outputs:
    copy = destination(source.surface, (".tif", ".tiff"), ()) if source.surface else None
    scene = read_scene_points(source, listener)
    cloud, claims = scene.cloud, list(claims_in(scene.cloud, scene.footprints, scene.area))
    grid = surface_grid(cloud.points, claims)
    project = Project.without_photos(Path(source.out), scene.crs, CLOUD)
    files = SceneSurface(project.folder)
    _check_files(project, files, scene, copy)
    terrain = terrain_of(cloud, claims, listener)
    is_rest = np.ones(len(cloud.points), bool)
    with project.locked():
        project.select([claim.footprint.id for claim in claims])
        with running(project, len(claims), ["proxy"], Execution(workers=1), listener) as batch:
            mark_outdated(batch, [claim.footprint for claim in claims], lambda _: _census(source, scene))
            for start in range(0, len(claims), batch.chunk_size):
                chunk = claims[start : start + batch.chunk_size]
                with batch.holding([project.building(claim.footprint.id, claim.footprint.outline) for claim in chunk]):
                    for building, claim in zip(batch.buildings, chunk):
                        if (ground_z := _build(building, claim, scene, terrain, options)) is not None:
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
    building: Building, claim: Claim, scene: ScenePoints, terrain: Terrain, options: ProxyOptions
) -> float | None:
    """Writes the proxy and returns its ground height, or records why there is none."""
    footprint, points = claim.footprint, scene.cloud.points[claim.rows]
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
    inputs = {"inputs": hashlib.sha256(points.tobytes() + footprint.outline.wkb).hexdigest()[:16], "ground_z": ground_z}
    building.place(footprint.outline, ground_z, round(solid.vertices[:, 2].max(), 2), inputs, Effort())
    write_mesh(building.proxy_path, solid, scene.crs)
    figures = {"proxy_faces": len(solid.faces), "proxy_from": "points", "proxy_points": above}
    building.finish("proxy", asdict(options), figures, effort)
    return ground_z
