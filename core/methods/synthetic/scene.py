"""A made-up place on the Dutch map, and the truth about its buildings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from .designs import Design
from .facets import Facet, details_of, fused
from .foliage import Tree
from .materials import SLABS, Material

GENTLE_SLOPE = (0.015, 0.008)
_CRS = "EPSG:28992"
_EASTING, _NORTHING = 187_400.0, 319_600.0  # in the hills of Limburg
_FIRST_ID = 9999_10_0000000001  # shaped like a BAG id, in a municipality that does not exist


@dataclass(frozen=True, eq=False)
class Building:
    """In map coordinates. `footprint` follows the walls, and `mesh` is closed on the ground as it lies.

    `details` has the triangles of its "eaves", "balcony" and "archway", as far as it has those. They lie on `mesh`.
    """

    id: str
    footprint: shapely.Geometry
    mesh: Mesh
    ground_z: float  # under the middle of its first wing
    details: Mapping[str, Mesh] = field(default_factory=dict)

    @property
    def volume_m3(self) -> float:
        """Above the ground."""
        local = self.mesh.moved(-self.mesh.vertices[0])
        return float((local.triangles[:, 0] * local.area_vectors).sum() / 3)

    @property
    def roof_z(self) -> float:
        """The highest point, which may be a chimney."""
        return float(self.mesh.vertices[:, 2].max())


@dataclass(frozen=True)
class Paving:
    """A rectangle on the ground, in metres from the scene's origin."""

    west: float
    south: float
    east: float
    north: float
    material: Material = SLABS


@dataclass(frozen=True, eq=False)
class Scene:
    """`origin` lies on the ground. `buildings` are in map coordinates, and the rest is relative to it."""

    crs: str
    origin: Array
    slope: Array  # the ground's rise per metre east and north
    buildings: tuple[Building, ...]
    facets: tuple[Facet, ...]
    trees: tuple[Tree, ...]
    pavings: tuple[Paving, ...]
    seed: int

    @property
    def corners(self) -> Points:
        """The vertices of all buildings, in map coordinates."""
        return np.concatenate([building.mesh.vertices for building in self.buildings])

    def ground_z_at(self, xy: Array) -> Array:
        """The height of the ground at map positions."""
        return self.origin[2] + (xy - self.origin[:2]) @ self.slope


def build_scene(
    designs: Sequence[Design],
    *,
    trees: Sequence[Tree] = (),
    pavings: Sequence[Paving] = (),
    ground_z: float = 70.0,
    slope: tuple[float, float] = GENTLE_SLOPE,
    seed: int = 0,
) -> Scene:
    """One building per design, on a lawn that passes through `ground_z` at the origin."""
    origin = np.array([_EASTING, _NORTHING, ground_z])
    rise = np.array(slope, float)
    ground_normal = np.append(-rise, 1) / np.linalg.norm(np.append(-rise, 1))
    buildings, facets = [], []
    for number, wings in enumerate(designs, _FIRST_ID):
        floor_z = float(rise @ (wings[0].x, wings[0].y))
        parts = [part for wing in wings for part in wing.parts(floor_z)]
        mesh, pieces = fused(parts, ground_normal, floor_z)
        outline = shapely.union_all([wing.outline for wing in wings])
        footprint = shapely.transform(outline, lambda xy: xy + origin[:2])
        details = {name: detail.moved(origin) for name, detail in details_of(parts, ground_normal, outline).items()}
        buildings.append(Building(str(number), footprint, mesh.moved(origin), ground_z + floor_z, details))
        facets += pieces
    for tree in trees:
        facets += fused([tree.trunk(float(rise @ (tree.x, tree.y)))], ground_normal, 0)[1]
    return Scene(_CRS, origin, rise, tuple(buildings), tuple(facets), tuple(trees), tuple(pavings), seed)
