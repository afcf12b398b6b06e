"""Stacks a building's dominant horizontal profiles into one solid."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.solid import prism, surface_of
from ...spec.errors import BuildingError
from ...spec.options import ProxyOptions
from .profiles import Profile, cumulative_layers, dominant_profiles, first_dominant, roof_level, without_low_steps
from .setbacks import WALL_TOLERANCE_M, convex_plan, convex_setback, footprint_setback, is_wide, unpinched
from .simple import box_proxy, hull_proxy

LOWEST_M = 0.5  # anything lower is taken for the ground
_NARROWEST_TOP_M = 1.2  # anything narrower is a chimney or a mast
_SIMPLE = {"box": box_proxy, "hull": hull_proxy}

Setback = Callable[[shapely.Geometry, shapely.Geometry, float], shapely.Geometry]


def layered_proxy(points: Points, ground_z: float, outline: shapely.Geometry | None, options: ProxyOptions) -> Mesh:
    """The watertight proxy of one building's points, in a local frame, closed at `ground_z`."""
    points = points[np.isfinite(points).all(axis=1) & (points[:, 2] >= ground_z)]
    if options.proxy_shape in _SIMPLE:
        _check_height(points, ground_z)
        return _SIMPLE[options.proxy_shape](points, ground_z, _hull_around(points, outline))
    if outline is None or options.proxy_shape == "convex":
        return _convex_proxy(points, ground_z, outline, options)
    return _footprint_proxy(points, ground_z, unpinched(outline), options)


def block_proxy(outline: shapely.Geometry, ground_z: float, roof_z: float, options: ProxyOptions) -> Mesh:
    """The proxy of a building of which only the heights are known."""
    if not roof_z > ground_z:
        raise BuildingError("Its roof is not above its ground. Check the ground and roof heights.")
    plan = {"footprint": unpinched, "box": shapely.oriented_envelope}.get(options.proxy_shape, shapely.convex_hull)(
        outline
    )
    return surface_of(prism(plan, ground_z, roof_z).simplify(1e-9))


def _convex_proxy(points: Points, ground_z: float, outline: shapely.Geometry | None, options: ProxyOptions) -> Mesh:
    profiles = _profiles(points, ground_z, None, options)
    plan = convex_plan(_hull_around(points, outline))
    return _carved(plan, ground_z, profiles, lambda plan, hull, _: convex_setback(plan, hull))


def _footprint_proxy(points: Points, ground_z: float, footprint: shapely.Geometry, options: ProxyOptions) -> Mesh:
    near = shapely.contains_xy(footprint.buffer(2 * WALL_TOLERANCE_M), points[:, :2])
    points = points[near & (points[:, 2] > ground_z + LOWEST_M)]

    def setback(plan: shapely.Geometry, hull: shapely.Geometry, floor_z: float) -> shapely.Geometry:
        return footprint_setback(plan, hull, footprint, points[points[:, 2] <= floor_z])

    return _carved(footprint, ground_z, _profiles(points, ground_z, footprint, options), setback)


def _hull_around(points: Points, outline: shapely.Geometry | None) -> shapely.Geometry:
    corners = np.concatenate([points[:, :2], points[:1, :2], shapely.get_coordinates(outline)])
    return shapely.linestrings(corners).convex_hull


def _check_height(points: Points, ground_z: float) -> None:
    if not (points[:, 2] > ground_z + LOWEST_M).any():
        raise BuildingError(
            "Nothing was found above the ground there. Check that the building stood when the photos were "
            "taken, and check its ground height."
        )


def _profiles(
    points: Points, ground_z: float, footprint: shapely.Geometry | None, options: ProxyOptions
) -> list[Profile]:
    """The dominant profiles from the top down. An extra one on top covers whatever rises above the first."""
    _check_height(points, ground_z)
    layers = cumulative_layers(points, ground_z, options.layer_height, footprint)
    first = first_dominant(layers, options.first_profile)
    profiles = dominant_profiles(layers[first:], options, enclose=footprint is None)
    if first > 0:
        summit = layers[first - 1].hull
        if footprint is None or is_wide(summit & footprint, _NARROWEST_TOP_M):
            profiles.insert(0, Profile(summit, float(points[:, 2].max())))
        else:
            highest = np.concatenate([layer.points for layer in layers[: first + 2]])
            profiles[0] = replace(profiles[0], top=roof_level(highest))
    return without_low_steps(profiles, options.layer_height / 2)


def _carved(plan: shapely.Geometry, ground_z: float, profiles: list[Profile], setback: Setback) -> Mesh:
    """Extrudes the base to the full height and cuts each step out of it, which leaves no inner faces."""
    top = profiles[0].top
    solid = prism(plan, ground_z, top)
    for lower, upper in zip(profiles[::-1], profiles[-2::-1]):
        cut = setback(plan, upper.hull, lower.top)
        if not cut.is_empty:
            solid -= prism(cut, lower.top, top + 1)
            plan = plan - cut
        if plan.is_empty:
            break
    return surface_of(solid.as_original().simplify(1e-9))
