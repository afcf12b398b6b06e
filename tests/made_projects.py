"""Projects with finished models that no stage had to compute."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import shapely

from sam_recon.formats.meshes.gltf import Node, write_gltf
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.formats.meshes.surfaces import write_surfaces
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.geometry.meshes.surfaces import ROOF, Semantics, SemanticSurface
from sam_recon.geometry.meshes.textured import Texture, TexturedMesh
from sam_recon.store.building import Building, Effort, Report
from sam_recon.store.geopackage import connect
from sam_recon.store.project import Project
from sam_recon.store.results import Results


def made_project(folder: Path, ids: Sequence[str], crs: str = "EPSG:28992") -> Project:
    project = Project.open_or_start(folder, crs, folder / "survey.gpkg")
    project.select(ids)
    for number, id in enumerate(ids):
        origin = [155_000.0 + 20 * number, 463_000.0, 0.0]
        outline = shapely.box(origin[0], origin[1], origin[0] + 10, origin[1] + 6)
        building = Building(project.folder_of(id), Report(id, crs, outline.wkt, origin))
        building.finish("link", {}, {"ground_z": 0, "roof_z": 5}, Effort())
        give_model(building)
    Results(project).complete()
    return project


def give_model(building: Building, planes: Sequence[tuple[float, float]] = ((0, 10),), grey: int = 50) -> None:
    """A proxy, and a textured roof whose planes lie between these values of x and fall towards growing y."""
    crs, origin, parameters = building.report.crs, building.origin, {"planes": planes}
    corners = [[(west, 0, 8), (east, 0, 8), (east, 6, 5), (west, 6, 5)] for west, east in planes]
    faces = np.concatenate([np.array([[0, 1, 2], [0, 2, 3]]) + 4 * number for number in range(len(planes))])
    mesh = Mesh(np.array(corners, float).reshape(-1, 3), faces)
    surfaces = tuple(SemanticSurface(ROOF, True, (0, 0.447, 0.894), 6.7 * (east - west)) for west, east in planes)
    building.begin("straighten")
    write_mesh(building.mesh_path, mesh.moved(origin), crs)
    write_surfaces(building.surfaces_path, Semantics(surfaces, np.arange(len(faces)) // 2))
    building.finish("straighten", parameters, {}, Effort())
    texture = Texture.plain([(grey, grey, grey)], np.zeros(len(faces), int))
    write_gltf(building.textured_path, [Node(building.id, TexturedMesh(mesh, texture))], {})
    building.finish("texture", {}, {}, Effort())
    write_mesh(building.proxy_path, surface_of(prism(shapely.box(0, 0, 10, 6), 0, 5)).moved(origin), crs)
    building.finish("proxy", {}, {}, Effort())


def sql(project: Project, statement: str) -> list[tuple]:
    with closing(connect(project.results_path, 0)) as database:
        return [tuple(row) for row in database.execute(statement)]


def files_in(folder: Path) -> dict[str, bytes]:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
