"""Slices a cloud into layers and finds the heights at which its outline changes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.arrays import Array, Points
from ...spec.options import ProxyOptions

# The point gain was made for layers of tie points. A dense layer counts as no more than this, or a large
# roof would have so many points that an annex beside it could never pass.
_MAX_POINTS_ABOVE = 250


@dataclass(frozen=True, eq=False)
class Layer:
    """A slice that holds points. `hull` is its potential profile: around these and all higher points."""

    points: Points
    hull: shapely.Geometry
    area: float  # of the hull, as far as it lies on the footprint
    on_ground: bool


@dataclass(frozen=True, eq=False)
class Profile:
    """A convex hull that stands from the next profile's top up to its own."""

    hull: shapely.Geometry
    top: float


def cumulative_layers(
    points: Points, ground_z: float, height_m: float, footprint: shapely.Geometry | None
) -> list[Layer]:
    """The layers that hold points, from the top down."""
    points = points[np.argsort(-points[:, 2], kind="stable")]
    top = points[0, 2]
    levels, starts = np.unique((top - points[:, 2]) // height_m, return_index=True)
    layers = []
    corners = np.empty((0, 2))
    for level, inside in zip(levels, np.split(points, starts[1:])):
        hull = _convex_hull(np.concatenate([corners, inside[:, :2]]))
        corners = shapely.get_coordinates(hull)
        area = (hull if footprint is None else hull & footprint).area
        layers.append(Layer(inside, hull, area, top - (level + 1) * height_m <= ground_z))
    return layers


def first_dominant(layers: list[Layer], share: float) -> int:
    """The index of the highest layer whose profile has that share of the base's area."""
    return next(i for i, layer in enumerate(layers) if layer.area >= min(share, 1) * layers[-1].area)


def dominant_profiles(layers: list[Layer], options: ProxyOptions, enclose: bool) -> list[Profile]:
    """The profiles from the first of `layers` down. With `enclose`, no point is left above its profile.

    A layer with the area gain but too few points leaves the profile as it is. Were it to widen the profile,
    the highest few points of a noisy lower roof would hide all the others from the point gain.
    """
    profiles = [Profile(layers[0].hull, float(layers[0].points[0, 2]))]
    dominant_area = layers[0].area
    passed_over = -np.inf
    for above, layer in zip(layers, layers[1:]):
        if layer.on_ground or layer.area < options.area_gain * dominant_area:
            profiles[-1] = replace(profiles[-1], hull=layer.hull)
            continue
        shapely.prepare(profiles[-1].hull)
        outside = layer.points[~shapely.intersects_xy(profiles[-1].hull, layer.points[:, :2])]
        if not len(outside):
            continue
        top = max(float(outside[0, 2]), passed_over) if enclose else roof_level(outside)
        if len(outside) >= options.point_gain * min(len(above.points), _MAX_POINTS_ABOVE):
            profiles.append(Profile(layer.hull, top))
            dominant_area, passed_over = layer.area, -np.inf
        elif enclose:
            passed_over = top
    return profiles


def without_low_steps(profiles: list[Profile], lowest_m: float) -> list[Profile]:
    """Joins profiles at nearly one height, as when a layer's boundary runs through a flat roof."""
    kept = profiles[:1]
    for profile in profiles[1:]:
        if kept[-1].top - profile.top < lowest_m:
            kept[-1] = replace(kept[-1], hull=profile.hull)
        else:
            kept.append(profile)
    return kept


def roof_level(points: Points) -> float:
    """The 90th percentile of the heights, which ignores a chimney. With few points that is the highest one."""
    return float(np.quantile(points[:, 2], 0.9, method="higher"))


def _convex_hull(xy: Array) -> shapely.Geometry:
    # A line string is one object for GEOS, where a multipoint is one per point.
    return shapely.linestrings(np.concatenate([xy, xy[:1]])).convex_hull
