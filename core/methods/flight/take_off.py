"""A place from which the drone can climb straight up, and come down again."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage

from ...geometry.arrays import Array
from ...spec.errors import InputError
from .airspace import Obstacles, cell_gaps, reach_of
from .scene import Scene

_LOW_M = 3.0  # cars, hedges and a slope may be this much higher than the take-off, within the clearance
_ON_GROUND_M = 2.0


@dataclass(frozen=True, eq=False)
class TakeOff:
    position: Array  # on the ground
    is_measured: bool  # the surface is known all around it


def find_take_off(
    scene: Scene, obstacles: Obstacles, near: Array, clearance_m: float, given: Array | None, given_z: float | None
) -> TakeOff:
    """The given place if it is open. Without one, the open ground nearest to `near`, measured if any is."""
    grid, radius = obstacles.ground, reach_of(clearance_m)
    disc = (cell_gaps(radius) < radius).astype(np.uint8)
    # A level that is too low makes the drone fly higher than planned, which is the safer error.
    level = ndimage.minimum_filter(np.nan_to_num(scene.surface.heights, nan=np.inf, posinf=np.inf), 3)
    level = np.where(np.isfinite(level) & ~obstacles.unknown, level, grid.heights)
    around = cv2.dilate(obstacles.surface_tops, disc)
    no_building = cv2.dilate(np.isfinite(obstacles.building_tops).astype(np.uint8), disc) == 0
    measured = cv2.dilate(obstacles.unknown.astype(np.uint8), disc) == 0

    suitable = no_building & (around <= level + _LOW_M) & (level <= grid.heights + _ON_GROUND_M)
    edge = len(disc) // 2
    suitable &= np.pad(np.ones(np.array(suitable.shape) - 2 * edge, bool), edge)
    places = grid.centres(*np.nonzero(suitable & measured if (suitable & measured).any() else suitable))
    wish = near if given is None else given
    nearest = places[np.linalg.norm(places - wish, axis=1).argmin()] if len(places) else None
    if given is None and nearest is None:
        raise InputError(
            f"No open ground for a take-off lies {clearance_m:g} m from all buildings and trees. "
            "Give a --take-off further away, or a smaller --clearance."
        )
    place = np.asarray(nearest if given is None else given)
    cell = grid.cells(place)
    z = float(level[cell]) if given_z is None else given_z
    if given_z is not None and measured[cell] and abs(given_z - level[cell]) > _LOW_M:
        raise InputError(
            f"--take-off-z is {given_z:g}, but the surface there is at {level[cell]:.1f} m. "
            "Give it in the project's heights, or leave it out."
        )
    if not no_building[cell] or around[cell] > z + _LOW_M:
        what = "A building" if not no_building[cell] else f"Something {around[cell] - z:.0f} m high"
        other = "" if nearest is None else f" The nearest open ground is at {nearest[0]:.1f},{nearest[1]:.1f}."
        raise InputError(
            f"{what} stands within the clearance of {clearance_m:g} m from the take-off at "
            f"{place[0]:.1f},{place[1]:.1f}. Move the take-off, or give a smaller --clearance.{other}"
        )
    if given_z is None and z > grid.heights[cell] + _LOW_M:
        raise InputError(
            f"The surface at the take-off is {z - grid.heights[cell]:.0f} m above the ground nearby, like a crown or a "
            "roof. Move the take-off, or confirm its height with --take-off-z."
        )
    return TakeOff(np.array([*place, round(z, 2)]), bool(measured[cell]))
