"""What ties a survey to the map, and how well it fits."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True, eq=False)
class ControlPoint:
    name: str
    position: Array  # its height may be NaN
    marks: dict[str, Array]  # by photo, in pixels with the first one's centre at 0.5
    is_check: bool = False  # only measured, never fitted


@dataclass(frozen=True, eq=False)
class Residual:
    name: str  # of the photo or the control point
    kind: str  # gps, control or check
    position: Array  # as given, on the map; its height may be NaN
    offset: Array  # where the photos put it, less `position`
    used: bool
