"""straighten: each building's finished mesh, and its semantic surfaces."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from ...formats.meshes.ply import read_mesh
from ...formats.meshes.surfaces import write_surfaces
from ...formats.meshes.textured_ply import read_own_ply, write_ply
from ...geometry.meshes.textured import TexturedMesh
from ...geometry.terrain.ground import Ground
from ...methods.straighten import measures_of, semantics_of, straightened, validity_of
from ...methods.texture import carry_over
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.straightening import StraightenOptions
from ...spec.errors import BuildingError
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...store.building import MESH, Building

# A meshed surface is smooth, but no more exact than the matching was.
_MIN_TOLERANCE_GSD = 1.5
_MIN_TOLERANCE_M = (0.04, 0.08)


def straighten(source: ProjectInput, options: StraightenOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(straighten_step(options), source, execution, listener)


def straighten_step(options: StraightenOptions) -> Step:
    return Step("straighten", _straighten_building, options, needs="mesh")


def _straighten_building(building: Building, options: StraightenOptions, _threads: int) -> Figures:
    is_cut = building.report.source == MESH
    source = read_own_ply(building.cut_path) if is_cut else TexturedMesh(read_mesh(building.poisson_path))
    before = validity_of(source.mesh)
    gsd_m = building.report.figures.get("crop", {}).get("gsd_m", 0)
    min_m = float(np.clip(_MIN_TOLERANCE_GSD * gsd_m, *_MIN_TOLERANCE_M))
    # A cut is open below unless its base was closed, and it has whatever defects the city mesh had.
    result = straightened(source.mesh, options, min_m, standing=not is_cut or before.is_solid)
    after = validity_of(result.mesh)
    if not (is_cut or after.is_solid):
        raise BuildingError("The mesh passes through itself. Mesh it again with another surface setting.")
    # Colours become a texture, since the few vertices that are left could not hold them.
    finished = carry_over(source, result.mesh, bake_colours=True) if is_cut else TexturedMesh(result.mesh)
    return {
        **write_finished(building, finished),
        "snap_tolerance_m": round(result.settings.tolerance, 3),
        "faces_by_snapped_vertices": list(result.faces_by_snapped_vertices),
        "before": asdict(before),
        "after": asdict(after),
    }


def write_finished(building: Building, model: TexturedMesh) -> Figures:
    """Write mesh.ply and its semantic surfaces, and measure it."""
    mesh, ground = model.mesh, _ground_of(building)
    semantics = semantics_of(mesh, ground)
    write_ply(building.mesh_path, model, building.report.crs)
    write_surfaces(building.surfaces_path, semantics)
    measures = asdict(measures_of(mesh, semantics, ground))
    if building.report.figures["mesh"].get("border_edges"):
        # Without a base it stands on its ground. A side that was cut open is upright, and adds no volume.
        ground_z, plan_areas = building.report.figures["mesh"]["ground_z"], mesh.area_vectors[:, 2]
        for name in ("ridge_height_m", "eave_height_m"):
            measures[name] += float(mesh.vertices[:, 2].min()) - ground_z
        measures["volume_m3"] = float(np.maximum(mesh.triangles[..., 2].mean(axis=1) - ground_z, 0) @ plan_areas)
        measures["ground_area_m2"] = float(plan_areas.sum())
    return {
        "faces": len(mesh.faces),
        "roof_z": round(float(mesh.vertices[:, 2].max()), 3),
        **{name: round(value, 2) for name, value in measures.items()},
        "roof_planes": sum(surface.is_roof_plane for surface in semantics.surfaces),
    }


def _ground_of(building: Building) -> Ground | None:
    """In map coordinates. A cut from a city mesh has none, nor has a mesh of an earlier version."""
    plane = building.report.figures["mesh"].get("ground_plane")
    if plane is None:
        return None
    slope, origin = np.array(plane[:2], float), building.origin
    return Ground(slope, float(origin[2] + plane[2] - slope @ origin[:2]))
