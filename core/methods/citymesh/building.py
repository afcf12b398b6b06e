"""The outline of the cut: split along the plot, keep what stands in it, and close it if asked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.meshes.textured import TexturedMesh
from ...spec.city.city_mesh import CutOptions, GroundOptions
from ...spec.errors import BuildingError
from .ground import FoundGround, find_ground
from .isolation import owned, standing
from .mending import mended, proper_faces
from .pieces import painted_like, taken
from .regions import Plot
from .solid import as_solid
from .splitting import Pieces, clipped, split_along

_NO_FACE = "The mesh has no face inside its outline, which may lie just outside the mesh."
_OVERSHOOT_M = 5.0
_UNEVEN_M = 0.1


@dataclass(frozen=True, eq=False)
class CutBuilding:
    model: TexturedMesh
    ground_z: float  # the lowest along its outline; without any ground, its own lowest point
    ground: FoundGround


def cut_out(surroundings: TexturedMesh, plot: Plot, options: CutOptions, ground_options: GroundOptions) -> CutBuilding:
    """One building, from the faces that reach into the plot's context. All in a local frame."""
    source = _prepared(surroundings, shapely.box(*plot.context))
    ground = find_ground(source.mesh, ground_options, plot.outline | plot.neighbours)
    if ground.terrain is None:  # the outline may be a parcel, and hold all the ground that there is
        ground = find_ground(source.mesh, ground_options)

    pieces = split_along(Pieces.of(source.mesh), plot.region)
    pieces = pieces[owned(pieces.mesh, plot)]
    if not len(pieces.parents):
        raise BuildingError(_NO_FACE)
    pieces = pieces[~ground.faces[pieces.parents]].compact()
    if len(pieces.parents):
        pieces = pieces[standing(pieces.mesh, plot.outline, ground)].compact()
    if not len(pieces.parents):
        raise BuildingError("The mesh shows only ground there. Was it built later, or is its outline out of place?")

    ground_z = float(pieces.mesh.vertices[:, 2].min())
    if ground.terrain:
        ground_z = _lowest_usual(ground.terrain.at(shapely.get_coordinates(plot.outline.segmentize(1))))
    if options.closed_base:
        pieces = as_solid(source.mesh, pieces, plot, ground, ground_z)
    return CutBuilding(painted_like(source, pieces.mesh, pieces.parents), ground_z, ground)


def _lowest_usual(heights: Array) -> float:
    """The foot of a slope, but not that of a ramp to a basement."""
    lower, upper = np.quantile(heights, [0.25, 0.75])
    return float(heights[heights >= lower - 1.5 * (upper - lower) - _UNEVEN_M].min())


def _prepared(surroundings: TexturedMesh, context: shapely.Geometry) -> TexturedMesh:
    """Mended, and without the far ends of large triangles: one of them can span a tile."""
    source = mended(surroundings)
    source = taken(source, proper_faces(source.mesh))
    if not shapely.contains_xy(context.buffer(_OVERSHOOT_M), source.mesh.vertices[:, :2]).all():
        near = clipped(source.mesh, context)
        source = painted_like(source, near.mesh, near.parents)
    if not len(source.mesh.faces):
        raise BuildingError(_NO_FACE)
    return source
