"""label-mesh: the building ids of sparse points, on a dense mesh of the same scene."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from ...formats.base.atomic import delivery
from ...formats.base.listing import first_few
from ...formats.base.map_points import is_on_earth
from ...formats.clouds.instance_files import ID_NAME, write_instance_mesh
from ...formats.clouds.scene_cloud import cloud_files, read_scene_cloud, stated_crs
from ...formats.meshes.earlier_pictures import earlier_pictures
from ...formats.meshes.obj import write_obj
from ...formats.vector.footprints import read_footprints
from ...geometry.arrays import Array
from ...geometry.meshes.textured import TexturedMesh
from ...geometry.terrain.bare_earth import bare_earth
from ...methods.citymesh.pieces import joined, taken
from ...methods.instances import outlines_by_id, transferred_ids
from ...methods.texture.compact import compacted
from ...spec.city.city_mesh import CityMesh
from ...spec.city.given_mesh import MeshLabelFiles
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from .city_source import CitySource


def label_mesh(given: CityMesh, files: MeshLabelFiles, listener: Listener) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    source, clouds = CitySource.open(given, listener), cloud_files([files.cloud])
    out = source.mesh_destination(files.out, (".ply", ".obj"), clouds)
    stated = stated_crs(clouds[0])
    crs = source.crs or (stated and stated.to_wkt())
    if not crs:
        raise InputError(f"Neither {source.path} nor {files.cloud} names its CRS. Give it with --crs.")
    if not source.crs and stated and is_on_earth(stated):  # the mesh is taken to be in the cloud's CRS and unit
        source = CitySource.open(replace(given, crs=crs), lambda _: None)
        source, crs = replace(source, listener=listener), source.crs or crs
    cloud = read_scene_cloud(clouds, crs, None, None, warn)
    if not cloud.ids.any():
        raise InputError(f"No point of {files.cloud} has a {ID_NAME}. Give the points that Find buildings wrote.")
    outlines = outlines_by_id(cloud.points, cloud.ids, _footprints(files.buildings, crs, warn))
    if not outlines:
        raise InputError(f"No footprint of {files.buildings} holds a building's points. Check its CRS.")
    if bare := sorted(set(np.unique(cloud.ids).tolist()) - {0, *outlines}):
        warn(f"Buildings with no footprint of their own in {files.buildings} are left out: {first_few(bare)}.")
    terrain = bare_earth(cloud.points[cloud.is_ground]) if cloud.is_ground.any() else None

    model = joined(list(source.tiles()))
    listener(Progress(0.4, "Transferring the ids"))
    mesh = model.mesh
    dense = np.vstack([mesh.vertices, mesh.triangles.mean(axis=1)])
    vertex_ids, face_ids = np.split(
        transferred_ids(dense, cloud.points, cloud.ids, outlines, terrain), [len(mesh.vertices)]
    )
    found = len(np.unique(face_ids[face_ids > 0]))
    if not found:
        middles = (np.median(points, axis=0).round().tolist() for points in (mesh.vertices, cloud.points))
        raise InputError(
            "No face lies on a building: the mesh is around {} and the points around {}. ".format(*middles)
            + "Give the mesh's --offset and --crs."
        )
    listener(Progress(0.7, "writing"))
    if out.suffix.lower() == ".obj":
        with delivery(earlier_pictures(out)):
            write_obj(out, _objects(model, face_ids), f"crs {' '.join(crs.split())}")
    else:
        write_instance_mesh(out, replace(mesh, colours=model.vertex_colours()), vertex_ids, face_ids, crs)
    listener(Message(f"{found} of {len(outlines)} buildings have {np.count_nonzero(face_ids):,} faces of {out}."))
    return {"out": str(out), "found": found}


def _footprints(layer: str | None, crs: str, warn: Callable[[str], None]) -> list[shapely.Geometry] | None:
    if not layer:
        return None
    return [footprint.outline for footprint in read_footprints(layer, crs, warn=warn) if footprint.outline is not None]


def _objects(model: TexturedMesh, face_ids: Array) -> Iterator[tuple[str, TexturedMesh]]:
    """Each with only its own part of the texture."""
    for id in np.unique(face_ids):
        part = taken(model, face_ids == id)
        texture = part.texture and compacted(part.texture, ".jpg")
        yield f"building_{id}" if id else "surroundings", replace(part, texture=texture)
