"""From the dense matches of a tile to rasters: its surface, the space that is open under it, and its colours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.cameras.crop import Crop
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.terrain.mapped import TileRasters
from ...geometry.terrain.patch import Patch
from .clearance import lowest_sight
from .colours import true_colours
from .heights import surface_heights
from .low_points import low_points


def tile_rasters(cloud: Cloud, sights: Sequence[Sight], crops: Sequence[Crop], patch: Patch) -> TileRasters:
    """`patch` is north-up, and in the frame of the cloud."""
    heights, measured = surface_heights(cloud, sights, patch)
    colours, shown = true_colours(heights, crops, sights, patch)
    heights[~(measured | shown)] = np.nan
    clearance = lowest_sight(sights, patch)
    return TileRasters(heights, clearance, colours, low_points(cloud, np.fmin(heights, clearance), patch))
