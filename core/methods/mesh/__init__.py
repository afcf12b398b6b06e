"""From a dense cloud to a closed mesh of the building alone."""

from __future__ import annotations

from .building import Surroundings, building_mesh
from .wrapping import BuildingMesh

__all__ = ["BuildingMesh", "Surroundings", "building_mesh"]
