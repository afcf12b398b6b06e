"""A flight as a drone needs it: in WGS 84, with headings from true north and heights above the take-off."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from ...geometry.arrays import Array, Points
from ...geometry.cameras.survey import has_scale
from ...spec.errors import InputError
from ..base.crs import label

CAUTION = "Wires, cranes and whatever else the photos or the scan missed are not in the model. Check the site."
_PROBE_M = 10.0
_ACCURATE_M = 2.0


@dataclass(frozen=True, eq=False)
class Mission:
    """The arrays have a row for each waypoint. The first and the last lie straight above the take-off."""

    name: str
    take_off: Array  # x, y and z on the map
    waypoints: Points  # on the map
    degrees: Array  # longitude and latitude
    headings_deg: Array  # clockwise from true north, 0 to 360
    pitches_deg: Array  # 0 is level, -90 straight down
    photos: Array  # true where one is taken
    notes: tuple[str, ...]  # what the pilot must know

    @property
    def heights_m(self) -> Array:
        return self.waypoints[:, 2] - self.take_off[2]

    @property
    def height_reference(self) -> str:
        longitude, latitude = self.degrees[0]
        return (
            f"Heights are metres above the take-off at latitude {latitude:.7f} and longitude {longitude:.7f}; "
            f"z is in the project's datum and is {self.take_off[2]:.2f} at the take-off."
        )


class Compass:
    """From a project's map to WGS 84."""

    def __init__(self, crs: str, near: Array, scale_tolerance: float, warn: Callable[[str], None]) -> None:
        """Refuses a map that has no sure place on the globe, or whose metres are not true ones at `near`."""
        system = CRS.from_user_input(crs).to_2d()
        if not system.is_projected:
            raise InputError(
                f"The project has {'' if has_scale(crs) else 'no scale and '}no place on the globe, and a flight "
                "needs one. Make it again from photos with GPS or control points, or from a cloud with a --crs."
            )
        cure = "Make the project in the national grid or in a UTM zone."
        try:
            self._to_degrees = Transformer.from_crs(system, "EPSG:4326", always_xy=True, allow_ballpark=False)
        except ProjError:
            raise InputError(f"PROJ knows no shift from {label(system)} to WGS 84, which GPS uses. {cure}") from None
        scales = self._probe(np.tile(near[:2], (2, 1)), np.array([0.0, 90.0]))[1] / _PROBE_M
        if not np.abs(scales - 1).max() <= scale_tolerance:
            raise InputError(
                f"At ({near[0]:.0f}, {near[1]:.0f}) a metre of {label(system)} is {scales[0]:.2f} m on the ground, "
                f"so the clearance would not hold. {cure}"
            )
        several = self._to_degrees.name == "unknown"  # of which PROJ picks one by the place
        accuracy = (self._to_degrees.get_last_used_operation() if several else self._to_degrees).accuracy
        if accuracy > _ACCURATE_M:
            warn(f"{label(system)} converts to WGS 84 within {accuracy:g} m only. Allow for that in --clearance.")

    def mission(
        self, name: str, take_off: Array, waypoints: Points, aims_deg: Array, photos: Array, notes: tuple[str, ...]
    ) -> Mission:
        """`aims_deg` holds headings from grid north, and pitches."""
        headings = self._probe(waypoints[:, :2], aims_deg[:, 0])[0].round(1) % 360
        return Mission(name, take_off, waypoints, self._degrees(waypoints), headings, aims_deg[:, 1] + 0, photos, notes)

    def _degrees(self, points: Array) -> Array:
        return np.column_stack(self._to_degrees.transform(points[:, 0], points[:, 1]))

    def _probe(self, xy: Array, bearings_deg: Array) -> tuple[Array, Array]:
        """The true azimuth and length of a short step on the map."""
        step = _PROBE_M * np.column_stack([np.sin(np.radians(bearings_deg)), np.cos(np.radians(bearings_deg))])
        azimuths, _, lengths = Geod(ellps="WGS84").inv(*self._degrees(xy).T, *self._degrees(xy + step).T)
        return azimuths, lengths
