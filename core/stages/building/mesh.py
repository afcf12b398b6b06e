"""mesh: the closed surface of each building."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...formats.clouds.laz import read_cloud
from ...formats.meshes.ply import write_mesh
from ...formats.poses.workspace import read_views
from ...geometry.arrays import Array, Points
from ...geometry.cameras.sight import Sight, sights_of_cloud
from ...geometry.terrain.building_ground import ground_around, lowest_ground
from ...geometry.terrain.ground import Ground
from ...methods.mesh import BuildingMesh, Surroundings, building_mesh
from ...methods.mesh.carved import carved_mesh
from ...methods.mesh.verdict import review_of
from ...methods.views.silhouettes import in_masks
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution, MeshOptions
from ...store.building import Building
from ...store.corrections import corrections_of
from ...store.project import Project
from ...store.sights import read_sights
from ...store.surveys.survey import read_survey
from .marked_photos import corrected_photos, regions_key, voting_photos
from .masked_object import read_silhouettes
from .user_masks import object_mask_folder
from .volumes import matching_volume


class Meshed(NamedTuple):
    """In the local frame."""

    result: BuildingMesh
    ground: Ground
    ground_z: float
    sights: Sequence[Sight]


def mesh(source: ProjectInput, options: MeshOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(mesh_step(options), source, execution, listener)


def mesh_step(options: MeshOptions) -> Step:
    return Step("mesh", _mesh_building, options, "match-dense", lambda own: regions_key(corrections_of(own).regions))


def meshed(building: Building, options: MeshOptions, first_coarseness: float = 0) -> Meshed:
    """A first model has voxels that are so many times as wide, and takes no votes or corrections."""
    cloud, views = read_cloud(building.dense_path).moved(-building.origin), read_views(building.sparse_path)
    gsd_m, volume = building.report.figures["crop"]["gsd_m"], building.volume
    stored = read_sights(building)
    sights, matched = stored or (sights_of_cloud(cloud, views, 3 * gsd_m), matching_volume(building).outline)
    if masks := object_mask_folder(building):
        result = carved_mesh(cloud, volume, views, _hull_test(building, masks), gsd_m, options, sights)
        return Meshed(result, Ground(np.zeros(2), volume.bottom), volume.bottom, sights)
    ground = ground_around(volume, cloud, gsd_m)
    # A given ground height stands. One that the link found is measured again, at full resolution.
    is_given = building.report.parameters["link"]["ground_z"] is not None
    ground_z = volume.bottom if is_given else lowest_ground(ground, volume.outline)
    around = Surroundings(ground, matched, sights, building.neighbours)
    if first_coarseness:
        gsd_m *= first_coarseness
    else:
        corrections = corrected_photos(building, corrections_of(building).regions, cloud, sights, 3 * gsd_m)
        around = replace(around, masks=voting_photos(building, views, sights), corrections=corrections)
    return Meshed(building_mesh(cloud, volume.outline, ground_z, gsd_m, options, around), ground, ground_z, sights)


def _mesh_building(building: Building, options: MeshOptions, _threads: int) -> Figures:
    result, ground, ground_z, _ = meshed(building, options)
    write_mesh(building.poisson_path, result.mesh.moved(building.origin), building.report.crs)
    figures: Figures = {
        "ground_z": round(float(ground_z + building.origin[2]), 3),
        "roof_z": round(float(result.mesh.vertices[:, 2].max() + building.origin[2]), 3),
        "ground_plane": np.round([*ground.slope, ground.height], 4).tolist(),
        "faces": len(result.mesh.faces),
        "seen_share": round(result.seen_share, 3),
        "guessed_share": round(result.guessed_share, 3),
        "mesh_residual_m": round(result.residual_m, 3),
        "unexplained_share": round(result.unexplained_share, 3),
        "seen_through_share": round(result.seen_through_share, 3),
        "footprint_shift_m": round(result.shift_m, 2),
        "open_share": round(result.open_share, 3),
    }
    return figures | {"review": review_of(building.latest_figures() | figures)}


def _hull_test(building: Building, masks: Path) -> Callable[[Points], Array]:
    """Tells which places of the local frame an object's masks hold."""
    silhouettes = read_silhouettes(masks, read_survey(Project.open(building.folder.parent).survey).photos)
    return lambda points: in_masks(silhouettes, points + building.origin)
