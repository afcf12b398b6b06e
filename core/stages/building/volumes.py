"""How much room the stages leave around a building."""

from __future__ import annotations

from ...geometry.volume import Volume
from ...store.building import Building

_BELOW_M, _ABOVE_M = 1.5, 4.0  # for a ground that the link put too high, and a spire that it was too coarse to see


def matching_volume(building: Building) -> Volume:
    """The least that is matched: with room for eaves, chimneys and the ground at the foot of the walls."""
    return building.volume.grown(sideways=1.0, down=0.7, up=2.0)


def reach_volume(building: Building, context_m: float) -> Volume:
    """The most that is matched, and what the crops frame. Nothing beyond it can be part of the building."""
    volume = building.volume
    return Volume(volume.outline.buffer(context_m, quad_segs=3), volume.bottom - _BELOW_M, volume.top + _ABOVE_M)
