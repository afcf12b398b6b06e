"""The outline of the ground filter: screen by layers, fit a surface, refine, and label each face."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...spec.city.city_mesh import GroundOptions
from .facets import Facets
from .grid import Grid
from .refinement import ground_heights
from .screening import Slicing, screened, slicing_for

_CELL_M = 0.5
_NOISES, _TOLERANCE_M = 4.0, (0.15, 0.5)
_WALL_DEG = 50.0
_STANDING_M = 0.5  # a step that is lower is a kerb


@dataclass(frozen=True, eq=False)
class Terrain:
    grid: Grid
    heights: Array

    def at(self, points: Points) -> Array:
        return self.grid.between(self.heights, points)


@dataclass(frozen=True, eq=False)
class FoundGround:
    faces: Array  # a mask
    terrain: Terrain | None  # None if the mesh shows no ground
    slicing: Slicing
    tolerance_m: float


def find_ground(mesh: Mesh, options: GroundOptions, buildings: shapely.Geometry | None = None) -> FoundGround:
    """For a mesh in metres that faces the air, as `mended` leaves it. In `buildings` the ground is not looked for."""
    grid = Grid.over(mesh.vertices, _CELL_M)
    facets = Facets.of(mesh, 0.6 * grid.cell_m)
    slicing = slicing_for(facets, options)
    built = (
        shapely.contains_xy(buildings, *np.moveaxis(grid.centres, -1, 0)) if buildings else np.zeros(grid.shape, bool)
    )
    heights = ground_heights(facets, screened(facets, slicing, options), grid, built, options)
    if heights is None:
        return FoundGround(np.zeros(len(mesh.faces), bool), None, slicing, 0.0)
    terrain = Terrain(grid, heights)
    above = facets.points[:, 2] - terrain.at(facets.points)
    tolerance_m = options.ground_tolerance or _tolerance(facets, above, options)
    return FoundGround(_on_ground(facets, above, grid, tolerance_m), terrain, slicing, tolerance_m)


def _tolerance(facets: Facets, above: Array, options: GroundOptions) -> float:
    """From the scatter of the gentle faces around the surface."""
    near = (np.abs(above) < _TOLERANCE_M[1]) & (facets.slopes[facets.owners] < options.steepest_ground)
    noise_m = 1.48 * np.median(np.abs(above[near])) if near.any() else 0.0
    return float(np.clip(_NOISES * noise_m, *_TOLERANCE_M))


def _on_ground(facets: Facets, above: Array, grid: Grid, tolerance_m: float) -> Array:
    """The faces that lie mostly within the tolerance, but for the steep ones that are part of a wall."""
    counts = np.bincount(facets.owners)
    top = ndimage.maximum_filter(grid.highest(facets.points, above), 3)
    tall = top - ndimage.minimum_filter(grid.lowest(facets.points, above), 3) > _STANDING_M
    at_foot = np.bincount(facets.owners, tall.ravel()[grid.cells(facets.points)]) > 0
    steep = np.abs(facets.slopes - 90) < 90 - _WALL_DEG
    limits = np.where(facets.slopes < _WALL_DEG, 2 * tolerance_m, tolerance_m)  # grass, kerbs and rounded corners
    return (np.bincount(facets.owners, above < limits[facets.owners]) > counts / 2) & ~(steep & at_foot)
