"""Makes a cut building a solid on a level base.

All that stands around it is closed first, and the building is then stamped out of that. The faults that closing
makes, such as under an overhang at a corner, so fall outside it.
"""

from __future__ import annotations

from functools import reduce

import cv2
import numpy as np
import shapely
from manifold3d import Manifold, ManifoldError, Mesh64, OpType

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.solid import prism
from .base import closed
from .ground import FoundGround
from .pieces import NO_PARENT
from .regions import Plot
from .splitting import ON_CUT_M, Pieces, clipped, split_at_zero

_FOOT_M = 0.3  # the walls run straight down from above the rounded corner where they meet the ground
_AROUND_M = 1.5
_SPARE_M = 0.05
_MAX_PX = 4000
_CRUMB = 0.01  # of the largest part's volume


def as_solid(surroundings: Mesh, building: Pieces, plot: Plot, ground: FoundGround, base_z: float) -> Pieces:
    """`building` is the open cut. Where the surroundings are no manifold, it is closed as it is."""
    around = plot.region.envelope.buffer(_AROUND_M, join_style="mitre")
    lowest = min(float(surroundings.vertices[:, 2].min()), base_z)
    stamp = prism(_plan(building.mesh, plot), base_z, float(building.mesh.vertices[:, 2].max()) + _SPARE_M)
    stamped = _stamped(_standing_on(clipped(surroundings, around), ground, base_z, lowest - 1, around), stamp)
    if stamped:
        return stamped
    floor_z = min(base_z, float(building.mesh.vertices[:, 2].min()))
    return _standing_on(building, ground, base_z, floor_z, plot.region)


def _standing_on(pieces: Pieces, ground: FoundGround, base_z: float, floor_z: float, cut: shapely.Geometry) -> Pieces:
    """What rises above the foot, closed down to `floor_z`. `cut` is the polygon that it was split along."""

    def heights(mesh: Mesh) -> Array:
        return mesh.vertices[:, 2] - (ground.terrain.at(mesh.vertices) if ground.terrain else base_z)

    pieces, above = split_at_zero(pieces, heights(pieces.mesh) - max(ground.tolerance_m, _FOOT_M))
    pieces = pieces[above].compact()
    whole = closed(pieces.mesh, heights(pieces.mesh), floor_z, cut)
    return Pieces(whole, np.r_[pieces.parents, np.full(len(whole.faces) - len(pieces.parents), NO_PARENT)])


def _plan(building: Mesh, plot: Plot) -> shapely.Geometry:
    """What the open cut covers, with room for its walls. Only a wall won from a neighbour leads out of the region."""
    region, corners = plot.region.buffer(3 * ON_CUT_M, join_style="mitre"), building.triangles[..., :2]
    won = corners[~shapely.contains_xy(region, corners.mean(axis=1))]
    return (_shadow(corners) & (region | _shadow(won) if len(won) else region)).buffer(0)


def _shadow(triangles: Array) -> shapely.Geometry:
    """A polygon a little larger than the (m, 3, 2) triangles together. Drawing them is far quicker than a union."""
    pixel_m = max(_SPARE_M, float(np.ptp(triangles, axis=(0, 1)).max()) / _MAX_PX)
    corner = triangles.min(axis=(0, 1)) - 5 * pixel_m
    pixels = np.rint((triangles - corner) / pixel_m).astype(np.int32)
    drawn = np.zeros(pixels.max(axis=(0, 1))[::-1] + 6, np.uint8)
    for triangle in pixels:
        cv2.fillConvexPoly(drawn, triangle, 1)
    contours = cv2.findContours(cv2.dilate(drawn, np.ones((7, 7))), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    shapes = [shapely.Polygon(contour[:, 0] * pixel_m + corner).buffer(0) for contour in contours if len(contour) > 2]
    return reduce(shapely.symmetric_difference, shapes).simplify(1.5 * pixel_m)  # one inside another is a yard


def _stamped(pieces: Pieces, stamp: Manifold) -> Pieces | None:
    mesh, own_id = pieces.mesh, Manifold.reserve_ids(1)
    try:
        solid = Manifold(
            Mesh64(
                np.array(mesh.vertices, order="C"),
                np.array(mesh.faces, np.uint64),
                run_index=np.array([0, mesh.faces.size], np.uint64),
                run_original_id=np.array([own_id], np.uint32),
                face_id=np.arange(len(mesh.faces), dtype=np.uint64),
            )
        )
    except ManifoldError:
        return None
    parts = (solid ^ stamp).decompose()
    largest = max((part.volume() for part in parts), default=0)
    if largest <= 0:
        return None
    surface = Manifold.batch_boolean(
        [part for part in parts if part.volume() > _CRUMB * largest], OpType.Add
    ).to_mesh64()
    is_own = np.repeat(np.array(surface.run_original_id) == own_id, np.diff(surface.run_index).astype(int) // 3)
    parents = np.where(is_own, pieces.parents.take(np.array(surface.face_id, int), mode="clip"), NO_PARENT)
    return Pieces(Mesh(np.array(surface.vert_properties[:, :3]), np.array(surface.tri_verts, np.int64)), parents)
