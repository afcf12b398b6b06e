"""What the dense cloud knows of the things around a building: trees, and the neighbours that it is built against."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from .cells import Cells
from .charts import unit_normals

_MAX_POINTS = 60_000
_CLEARANCE_M = 0.35
_CLEARANCE_PX = 5
_PROBE_M = 0.7  # the cloud reaches a metre beyond the footprint
_UNDER_M = 0.25


class Surroundings:
    def __init__(self, mesh: Mesh, points: Points, gsd_m: float) -> None:
        points = points[:: len(points) // _MAX_POINTS + 1]
        nearest = Surface(mesh).nearest(points)
        normals = unit_normals(mesh)[0][nearest.faces]
        apart = nearest.distances > max(_CLEARANCE_M, _CLEARANCE_PX * gsd_m)
        # A roof that continues next door lies in the plane of its nearest face, neither above nor below it.
        heights = np.einsum("ij,ij->i", points - nearest.points, normals)
        outside = heights > -0.5 * nearest.distances
        self.obstacles: Points = points[apart & outside]
        self._on_mesh = np.hstack([nearest.points, normals])[nearest.distances < 2 * gsd_m]

    def matched(self, cells: Cells) -> Array:
        """The cells that points of the cloud lie on. Elsewhere the mesh is a guess, or the surface is blank."""
        if not len(self._on_mesh):
            return np.ones(len(cells), bool)
        # The normals count too, or a roof's points would vouch for the top of the wall below it.
        scales = np.repeat([1 / cells.size_m, 1], 3)
        tree = KDTree(self._on_mesh * scales)
        distances = tree.query(np.hstack([cells.points, cells.normals]) * scales, 2, distance_upper_bound=1)[0]
        return np.asarray(np.isfinite(distances[:, 1]))

    def covers(self, cells: Cells, matched: Array) -> Array:
        """The cells of walls that stand under something else and were not matched: party walls, above all.

        Every photo shows the neighbour's roof there, so the photos' agreement would not give it away.
        """
        under = np.zeros(len(cells), bool)
        walls = np.flatnonzero((np.abs(cells.normals[:, 2]) < 0.5) & ~matched)
        if not len(walls) or not len(self.obstacles):
            return under
        probes = cells.points[walls] + _PROBE_M * cells.normals[walls]
        distances, nearby = KDTree(self.obstacles[:, :2]).query(probes[:, :2], 5, distance_upper_bound=_PROBE_M)
        heights = np.where(np.isfinite(distances), self.obstacles[:, 2].take(nearby, mode="clip"), -np.inf)
        under[walls] = np.median(heights, axis=1) > probes[:, 2] + _UNDER_M
        # Single points come and go, so the neighbours vote. A minority is enough, which takes in the rim.
        return np.asarray(cells.local_mean(under, 6) > np.where(matched, 0.4, 0.15))
