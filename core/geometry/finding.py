"""What the photos say of a building in a register, or of one that it lacks."""

from __future__ import annotations

from dataclasses import dataclass

import shapely


@dataclass(frozen=True, eq=False)
class Part:
    change: str  # added or removed
    shape: shapely.Geometry
    confidence: float


@dataclass(frozen=True, eq=False)
class Finding:
    id: str
    kind: str
    outline: shapely.Geometry  # as measured, or else where it was looked for; empty if its footprint is faulty
    registered: shapely.Geometry | None
    confidence: float = 0.0
    shift: tuple[float, float] = (0.0, 0.0)  # east and north, beyond the one that all footprints share
    parts: tuple[Part, ...] = ()
    ground_z: float | None = None
    roof_z: float | None = None
    photo: str | None = None

    def area_m2(self, change: str) -> float:
        return sum(part.shape.area for part in self.parts if part.change == change)
