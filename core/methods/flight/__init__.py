"""Plans a second flight around proxies: few viewpoints, on a short route that keeps its clearance."""

from .airspace import MAP_SCALE_TOLERANCE
from .planning import Flight, plan_flight, working_area
from .scene import CELL_M, Scene, Structure

__all__ = ["CELL_M", "MAP_SCALE_TOLERANCE", "Flight", "Scene", "Structure", "plan_flight", "working_area"]
