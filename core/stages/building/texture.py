"""texture: each building's mesh with the photos on it."""

from __future__ import annotations

from ...formats.clouds.laz_points import read_points
from ...formats.meshes.gltf import Node, write_gltf
from ...formats.meshes.ply import read_mesh
from ...formats.meshes.textured_ply import read_own_ply
from ...formats.poses.workspace import read_views
from ...geometry.meshes.textured import TexturedMesh
from ...methods.texture import texture_from_photos
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.texturing import TextureOptions
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...store.building import MESH, Building
from ...store.crops import read_crop_photos, read_crops
from .marked_photos import usable_pixels


def texture(source: ProjectInput, options: TextureOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(texture_step(options), source, execution, listener)


def texture_step(options: TextureOptions) -> Step:
    return Step("texture", _texture_building, options, needs="straighten")


def _texture_building(building: Building, options: TextureOptions, _threads: int) -> Figures:
    if building.report.source == MESH:  # straighten has carried the city mesh's texture over
        _write(building, read_own_ply(building.mesh_path).moved(-building.origin))
        return {}
    mesh = read_mesh(building.mesh_path).moved(-building.origin)
    views = read_views(building.sparse_path)
    usable = usable_pixels(building, views)
    crops = read_crops(building, [view for view in views if view.name in usable])
    painted = texture_from_photos(mesh, crops, read_points(building.dense_path) - building.origin, options, usable)
    _write(building, TexturedMesh(mesh, painted.texture))
    photos = read_crop_photos(building)
    return {
        "textured_share": round(painted.painted_share, 3),
        "texel_m": round(painted.texel_m, 4),
        "texture_px": list(painted.texture.pages[0].image.shape[1::-1]),
        "photo_shares": {photos[crop]: round(share, 4) for crop, share in painted.photo_shares.items()},
    }


def _write(building: Building, model: TexturedMesh) -> None:
    place = {"crs": building.report.crs, "origin": building.report.origin, "up_axis": "y"}
    write_gltf(building.textured_path, [Node(building.id, model)], place)
