"""The blocks that buildings are put together from."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import affinity

from ...geometry.meshes.solid import prism
from .materials import GRAVEL, RED_BRICK, SLABS, TRIM, YELLOW_BRICK, Material

EAVES, BALCONY, ARCHWAY = "eaves", "balcony", "archway"

_FOUNDATION_M = 5.0  # enough to meet sloping ground everywhere
_ROOF_THICKNESS_M = 0.18
_SLAB_M, _PARAPET_M = 0.2, 0.15  # a balcony's thicknesses
_ARCH_FACETS = 8


@dataclass(frozen=True, eq=False)
class Part:
    """A solid with one material on its upright faces and another on the rest."""

    solid: Manifold
    side: Material
    top: Material
    has_windows: bool = False
    detail: str = ""  # EAVES, BALCONY or ARCHWAY; empty for plain walls and roofs
    is_void: bool = False  # it is cut out of the others


@dataclass(frozen=True)
class Balcony:
    """A slab with a closed parapet, on the long side that faces south before its wing is turned."""

    along_m: float = 0.0  # from the wing's middle
    floor_m: float = 2.8
    length_m: float = 4.0
    depth_m: float = 1.4
    parapet_m: float = 1.0

    def part(self, wall_y: float) -> Part:
        # It starts inside the wall, so that no two faces coincide.
        west, east, south = self.along_m - self.length_m / 2, self.along_m + self.length_m / 2, wall_y - self.depth_m
        block = prism(
            shapely.box(west, south, east, wall_y + 0.1), self.floor_m - _SLAB_M, self.floor_m + self.parapet_m
        )
        inside = shapely.box(west + _PARAPET_M, south + _PARAPET_M, east - _PARAPET_M, wall_y + 1)
        tub = block - prism(inside, self.floor_m, self.floor_m + self.parapet_m + 1)
        return Part(tub, YELLOW_BRICK, SLABS, detail=BALCONY)


@dataclass(frozen=True)
class Archway:
    """A passage through a wing's width, under an elliptical arch."""

    along_m: float = 0.0  # from the wing's middle
    width_m: float = 3.5
    spring_m: float = 3.0
    crown_m: float = 3.8

    def part(self, length_m: float, wall: Material) -> Part:
        angles = np.linspace(0, np.pi, _ARCH_FACETS + 1)
        half, rise = self.width_m / 2, self.crown_m - self.spring_m
        arch = [(half * np.cos(angle), self.spring_m + rise * np.sin(angle)) for angle in angles]
        void = _swept([*arch, (-half, -2 * _FOUNDATION_M), (half, -2 * _FOUNDATION_M)], length_m + 0.2)
        return Part(void.rotate((0, 0, 90)).translate((self.along_m, 0, 0)), wall, wall, detail=ARCHWAY, is_void=True)


@dataclass(frozen=True)
class Wing:
    """A block centred `x` and `y` metres from the scene's origin. Heights are above its floor."""

    x: float
    y: float
    length_m: float
    width_m: float
    eaves_m: float
    ridge_m: float | None = None  # the ridge runs lengthwise; None for a flat roof
    turn_deg: float = 0.0  # of its length, anticlockwise from east
    wall: Material = RED_BRICK
    roof: Material = GRAVEL
    chimney: bool = False
    verge_m: float = 0.2  # how far a pitched roof passes the gables
    overhang_m: float = 0.3  # and the long walls
    balconies: tuple[Balcony, ...] = ()
    archways: tuple[Archway, ...] = ()

    @property
    def gutter_m(self) -> float:
        """The height of the roof's lower edge. `eaves_m` is where the roof crosses the wall."""
        if self.ridge_m is None:
            return self.eaves_m
        return self.eaves_m - self.overhang_m * (self.ridge_m - self.eaves_m) / (self.width_m / 2)

    @property
    def outline(self) -> shapely.Geometry:
        return affinity.translate(affinity.rotate(self._plan, self.turn_deg, (0, 0)), self.x, self.y)

    def parts(self, floor_z: float) -> list[Part]:
        parts = self._flat_parts() if self.ridge_m is None else self._pitched_parts(self.ridge_m)
        if self.chimney:
            top = (self.ridge_m or self.eaves_m) + 0.7
            stack = prism(shapely.box(-0.45, 0.3, 0.45, 1.0), self.eaves_m - 0.1, top)
            parts.append(Part(stack.translate((self.length_m / 4, 0, 0)), self.wall, GRAVEL))
        parts += [balcony.part(-self.width_m / 2) for balcony in self.balconies]
        parts += [archway.part(self.width_m, self.wall) for archway in self.archways]
        place = (self.x, self.y, floor_z)
        return [replace(p, solid=p.solid.rotate((0, 0, self.turn_deg)).translate(place)) for p in parts]

    @property
    def _plan(self) -> shapely.Geometry:
        return shapely.box(-self.length_m / 2, -self.width_m / 2, self.length_m / 2, self.width_m / 2)

    def _flat_parts(self) -> list[Part]:
        rim = self._plan.buffer(0.06, join_style="mitre") - self._plan.buffer(-0.2)
        return [
            Part(prism(self._plan, -_FOUNDATION_M, self.eaves_m), self.wall, self.roof, has_windows=True),
            Part(prism(rim, self.eaves_m - 0.15, self.eaves_m + 0.1), TRIM, TRIM),
        ]

    def _pitched_parts(self, ridge_m: float) -> list[Part]:
        half = self.width_m / 2
        # The walls end inside the roof, so that no two faces coincide.
        sunk = _ROOF_THICKNESS_M / 2
        gable = [(y, z) for y in (-half, half) for z in (-_FOUNDATION_M, self.eaves_m - sunk)]
        body = _swept([*gable, (0, ridge_m - sunk)], self.length_m)
        parts = [Part(body, self.wall, self.roof, has_windows=True)]
        for edge_y in (-half - self.overhang_m, half + self.overhang_m):
            slab = [
                (y, z - down) for y, z in ((0, ridge_m), (edge_y, self.gutter_m)) for down in (0, _ROOF_THICKNESS_M)
            ]
            parts.append(Part(_swept(slab, self.length_m + 2 * self.verge_m), TRIM, self.roof, detail=EAVES))
        return parts


def _swept(section: list[tuple[float, float]], length_m: float) -> Manifold:
    """A convex cross-section of y and z, drawn out along x."""
    return Manifold.hull_points(np.array([(x, y, z) for x in (-length_m / 2, length_m / 2) for y, z in section]))
