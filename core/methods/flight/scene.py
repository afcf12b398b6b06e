"""What is known of the place to fly in."""

from __future__ import annotations

from dataclasses import dataclass

from ...geometry.arrays import Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.terrain.height_grid import HeightGrid

CELL_M = 1.0


@dataclass(frozen=True, eq=False)
class Structure:
    """A building. The flight stays clear of the convex hull of its `extremes`, and of all that lies under it."""

    id: str
    proxy: Mesh
    extremes: Points  # the proxy's vertices, and whatever else is known to belong to the building

    @property
    def ground_z(self) -> float:
        return float(self.proxy.vertices[:, 2].min())


@dataclass(frozen=True, eq=False)
class Scene:
    """The two grids have the same cells, of `CELL_M`, and may be unknown throughout."""

    structures: list[Structure]  # those to photograph, and all others
    surface: HeightGrid  # of all but the buildings, and interpolated where there were no points
    highest: HeightGrid  # the highest point that was measured in each cell
