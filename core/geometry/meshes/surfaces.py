"""What each face of a building's mesh is a part of: a roof, a wall, the ground, an underside or a balcony."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Array
from .mesh import Mesh

ROOF, WALL, GROUND = "RoofSurface", "WallSurface", "GroundSurface"  # as CityJSON spells them
CEILING, FLOOR = "OuterCeilingSurface", "OuterFloorSurface"
_LEVEL_DEG = 1.0
_SMALLEST_ROOF_PLANE_M2 = 1.0


@dataclass(frozen=True)
class SemanticSurface:
    """Connected faces of one type. If it is `planar` they lie in one plane; otherwise `normal` is their mean."""

    type: str
    planar: bool
    normal: tuple[float, float, float]
    area_m2: float

    @property
    def is_roof_plane(self) -> bool:
        return self.type == ROOF and self.area_m2 >= _SMALLEST_ROOF_PLANE_M2

    @property
    def slope_deg(self) -> float:
        return float(np.degrees(np.arctan2(np.hypot(*self.normal[:2]), abs(self.normal[2]))))

    @property
    def azimuth_deg(self) -> float | None:
        """The way it faces, clockwise from grid north. A level surface has none."""
        return None if self.slope_deg < _LEVEL_DEG else float(np.degrees(np.arctan2(*self.normal[:2])) % 360)


@dataclass(frozen=True, eq=False)
class Semantics:
    surfaces: tuple[SemanticSurface, ...]
    face_surface: Array  # for each face of the mesh, an index into `surfaces`

    def faces_of(self, surface_type: str) -> Array:
        """A mask over the faces."""
        return np.array([surface.type == surface_type for surface in self.surfaces], bool)[self.face_surface]


def roof_planes(mesh: Mesh, semantics: Semantics) -> list[tuple[SemanticSurface, shapely.MultiPolygon]]:
    """The roof surfaces of a square metre or more, each with its outline in three dimensions."""
    triangles = mesh.triangles
    return [
        (surface, _outline(triangles[semantics.face_surface == index]))
        for index, surface in enumerate(semantics.surfaces)
        if surface.is_roof_plane
    ]


def _outline(triangles: Array) -> shapely.MultiPolygon:
    """A roof's faces look up, so they can be joined on the map. GEOS keeps the heights."""
    joined = shapely.union_all(shapely.polygons(triangles))
    return shapely.multipolygons(shapely.get_parts(shapely.orient_polygons(joined)))
