"""Light, watertight stand-ins for buildings, after the layer-wise proxies of Guo et al., and a surface of the rest."""

from .layered import LOWEST_M, block_proxy, layered_proxy
from .membership import rows_by_footprint, rows_by_id, without_strays
from .surroundings import CELL_M, highest_points, surface_of_rest

__all__ = [
    "CELL_M",
    "LOWEST_M",
    "block_proxy",
    "highest_points",
    "layered_proxy",
    "rows_by_footprint",
    "rows_by_id",
    "surface_of_rest",
    "without_strays",
]
