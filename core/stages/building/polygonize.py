"""polygonize: each building as a few flat polygons, at the levels of detail of a city model."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np
import shapely

from ...formats.city.polygon_model import write_polygon_model
from ...formats.clouds.laz_points import read_points
from ...formats.meshes.ply import read_mesh, write_mesh
from ...geometry.arrays import Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.sampling import face_samples
from ...geometry.meshes.surfaces import FLOOR
from ...geometry.terrain.ground import Ground
from ...methods.polygons import Levels, levels_of_block, levels_of_cloud, levels_of_mesh, roof_type, wall_shares
from ...methods.straighten import measures_of, semantics_of
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...spec.parameters import Record
from ...store.building import MESH, Building

_NO_MESH = "It has no mesh, so this is its footprint up to the linked roof height."
_OWN_M = 0.3  # a point further from the mesh, or nearer to the ground, is not the building's
_WEDGE_M = 0.3
_MAX_POINTS = 30_000
_SAMPLE_SPACING_M = 0.2


def polygonize(source: ProjectInput, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(polygonize_step(), source, execution, listener)


def polygonize_step() -> Step:
    return Step("polygonize", _polygonize_building, Record(), needs="link")


def polygonize_points(building: Building, own: Points, around: Points) -> Figures:
    """For a building of a cloud that was measured from above. The points are in map coordinates."""
    volume, own = building.volume, own - building.origin
    levels = levels_of_cloud(own, volume.outline, volume.bottom)
    under_roof = own[shapely.contains_xy(volume.outline, own[:, :2])]
    return _deliver(building, levels, Ground(np.zeros(2), volume.bottom), under_roof, around - building.origin)


def _polygonize_building(building: Building, _options: Record, _threads: int) -> Figures:
    volume = building.volume
    if not building.has("straighten"):
        levels = levels_of_block(volume.outline, volume.bottom, volume.top, _NO_MESH)
        return _deliver(building, levels, Ground(np.zeros(2), volume.bottom), np.empty((0, 3)), None)
    mesh, figures = read_mesh(building.mesh_path).moved(-building.origin), building.report.figures["mesh"]
    ground_z = round(float(figures["ground_z"] - building.origin[2]), 3)
    *slope, height = figures.get("ground_plane", (0, 0, ground_z))
    ground = Ground(np.array(slope, float), height)
    levels = levels_of_mesh(mesh, volume.outline, ground_z, lambda solid: semantics_of(solid, ground).faces_of(FLOOR))
    measured = _measured(building)
    return _deliver(building, levels, ground, _own(measured, mesh, ground), measured)


def _measured(building: Building) -> Points:
    """The dense cloud, or points all over what was cut from a city mesh."""
    if building.report.source == MESH:
        return face_samples(read_mesh(building.cut_path), _SAMPLE_SPACING_M)[0] - building.origin
    return read_points(building.dense_path) - building.origin if building.has("match-dense") else np.empty((0, 3))


def _own(points: Points, mesh: Mesh, ground: Ground) -> Points:
    points = points[:: len(points) // _MAX_POINTS + 1]
    points = points[points[:, 2] > ground.at(points) + _OWN_M]
    return points[Surface(mesh).nearest(points).distances < _OWN_M]


def _deliver(building: Building, levels: Levels, ground: Ground, own: Points, measured: Points | None) -> Figures:
    """Writes the model and measures it. A block's sizes are not the building's, so it leaves those as they were."""
    model, solid = levels.model, levels.model.finest
    figures: Figures = {"lod": model.lod, "lod_reason": levels.reason, "polygons": len(solid.polygons)}
    if len(own):
        figures["rmse_m"] = round(float(np.sqrt(np.mean(Surface(solid.mesh).nearest(own).distances ** 2))), 3)
    if model.has_roof_shape and measured is not None:
        walls = wall_shares(solid, ground, measured, building.neighbours)
        model = replace(model, shared=tuple(walls.shared.round(3).tolist()), seen=tuple(walls.seen.round(3).tolist()))
        figures |= {"roof_type": roof_type(solid), "shared_wall_m2": round(walls.shared_m2, 2)}
        figures |= _measures(building, solid, ground)
    write_mesh(building.lod2_path, solid.mesh.moved(building.origin), building.report.crs)
    write_polygon_model(building.polygons_path, model.moved(building.origin))
    return figures


def _measures(building: Building, solid: Polyhedron, ground: Ground) -> Figures:
    semantics, earlier = solid.semantics, building.latest_figures()
    measures = asdict(measures_of(solid.mesh, semantics, ground))
    for name in ("ridge_height_m", "eave_height_m"):  # a canopy may have lost its posts
        measures[name] += float(solid.vertices[:, 2].min() + building.origin[2] - earlier["ground_z"])
    # A thin eave has no polygon for its edge, and so runs out in a wedge that ends below the gutter.
    if 0 < earlier.get("eave_height_m", 0) - measures["eave_height_m"] < _WEDGE_M:
        measures["eave_height_m"] = earlier["eave_height_m"]
    planes = sum(surface.is_roof_plane for surface in semantics.surfaces)
    return {name: round(value, 2) for name, value in measures.items()} | {"roof_planes": planes}
