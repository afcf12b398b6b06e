"""Measures two models of a building alike, whatever made them, and how far their roofs lie apart."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import normalised
from .blocks import TOP_QUANTILE
from .evidence import even_samples, look_up
from .solids import STEEPEST_ROOF

_SAMPLES = 20_000
_RIDGE_QUANTILE = 0.99  # so that a chimney does not count


@dataclass(frozen=True)
class Sizes:
    """The roof is what is seen from above. Its heights are quantiles over its plan."""

    ground_z: float
    height_z: float
    top_z: float
    volume_m3: float
    roof_area_m2: float


def sizes_of(mesh: Mesh) -> Sizes | None:
    """None if nothing of it faces up. It need not have a base."""
    roof = _roof(mesh)
    if roof is None:
        return None
    points, areas, plan_areas = roof
    ground_z = float(mesh.vertices[:, 2].min())
    heights = np.quantile(points[:, 2], [TOP_QUANTILE, _RIDGE_QUANTILE], weights=plan_areas, method="inverted_cdf")
    volume = (mesh.triangles[..., 2].mean(axis=1) - ground_z) @ mesh.area_vectors[:, 2]
    return Sizes(ground_z, float(heights[0]), float(heights[1]), float(volume), float(areas.sum()))


def roof_gap(mesh: Mesh, other: Mesh) -> tuple[float | None, float]:
    """The RMS of the height between the roofs where both have one, and that part's share of their joint plan."""
    own, theirs = _roof(mesh), _roof(other)
    if own is None or theirs is None:
        return None, 0.0
    points, _, plan_areas = own
    gaps = points[:, 2] - look_up(other, points * [1, 1, 0] + [0, 0, other.vertices[:, 2].min()])[1]
    both = np.isfinite(gaps)
    if not both.any():
        return None, 0.0
    overlap = plan_areas[both].sum() / (plan_areas[~both].sum() + theirs[2].sum())
    return float(np.sqrt(np.average(gaps[both] ** 2, weights=plan_areas[both]))), min(float(overlap), 1.0)


def _roof(mesh: Mesh) -> tuple[Array, Array, Array] | None:
    """Points on it, with their areas on the slope and on the map."""
    upward = normalised(mesh.area_vectors)[:, 2]
    if not (upward > STEEPEST_ROOF).any():
        return None
    facing_up = Mesh(mesh.vertices, mesh.faces[upward > STEEPEST_ROOF])
    points, faces, area_m2 = even_samples(facing_up, count=_SAMPLES)
    on_top = np.isinf(look_up(facing_up, points + np.array([0, 0, 0.02]))[1])
    return points[on_top], np.full(on_top.sum(), area_m2), area_m2 * upward[upward > STEEPEST_ROOF][faces[on_top]]
