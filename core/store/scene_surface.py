"""What a project holds of the scene around its buildings."""

from __future__ import annotations

from pathlib import Path

from ..formats.base.atomic import remove
from ..formats.grids.height_raster import write_heights
from ..formats.meshes.ply import write_mesh
from ..geometry.terrain.height_grid import HeightGrid


class SceneSurface:
    def __init__(self, folder: Path) -> None:
        self.raster_path, self.mesh_path = folder / "surface.tif", folder / "surface.ply"
        self.highest_path = folder / "highest.tif"

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.raster_path, self.mesh_path, self.highest_path

    def write(self, surface: HeightGrid, highest: HeightGrid, crs: str) -> None:
        """`highest` says where the surface is known, so it is absent for as long as the two could disagree."""
        remove(self.highest_path)
        write_heights(self.raster_path, surface, crs, "Surface without the buildings (m)")
        write_mesh(self.mesh_path, surface.mesh(), crs)
        write_heights(self.highest_path, highest, crs, "Highest measured point (m)")
