"""Single buildings out of one continuous city mesh, after Cao et al."""

from .building import CutBuilding, cut_out
from .ground import FoundGround, find_ground
from .regions import Plot, plot_for

__all__ = ["CutBuilding", "FoundGround", "Plot", "cut_out", "find_ground", "plot_for"]
