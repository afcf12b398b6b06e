"""Solids of a few flat polygons, at the levels of detail of a city model."""

from .levels import Levels, levels_of_block, levels_of_cloud, levels_of_mesh
from .roof_type import roof_type
from .walls import wall_shares

__all__ = ["Levels", "levels_of_block", "levels_of_cloud", "levels_of_mesh", "roof_type", "wall_shares"]
