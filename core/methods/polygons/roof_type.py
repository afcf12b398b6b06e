"""Names the form of a roof, by the ways that its main planes face."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.polyhedron import Polyhedron
from ...geometry.meshes.surfaces import ROOF

_LEVEL_DEG = 4.0
_MOSTLY = 0.75
_MINOR = 0.08  # of the sloping area: what faces a way of its own and is less is a dormer or a porch
_SAME_WAY_DEG, _SAME_SLOPE_DEG = 20.0, 8.0
_RIDGE_M = 1.0  # a shorter one is an apex
_BULGE_M = 0.6


def roof_type(solid: Polyhedron) -> str:
    """flat, shed, sawtooth, gable, hip, pyramid, mansard, vault, dome or complex."""
    roofs = solid.of_kind(ROOF)
    normals, areas = solid.normals[roofs], solid.areas[roofs]
    slopes = np.degrees(np.arccos(normals[:, 2].clip(-1, 1)))
    sloping = slopes >= _LEVEL_DEG
    if (areas * normals[:, 2])[~sloping].sum() >= _MOSTLY * (areas * normals[:, 2]).sum():
        return "flat"
    if areas[sloping].sum() < areas.sum() / 2:
        return "complex"
    tops = np.array([solid.vertices[solid.polygons[roof][0], 2].max() for roof in roofs])
    has_level_top = areas[~sloping & (tops > tops[sloping].max() - _BULGE_M)].sum() > _MINOR * areas.sum()
    roofs, normals, areas, slopes = roofs[sloping], normals[sloping], areas[sloping], slopes[sloping]
    azimuths = np.degrees(np.arctan2(normals[:, 0], normals[:, 1]))
    ways = _groups(azimuths, areas, _SAME_WAY_DEG)
    shares = np.bincount(ways, areas)[ways] / areas.sum()
    main = (shares >= min(_MINOR, shares.max() / 3)) & (areas >= areas.max() / 8)
    if areas[main].sum() < _MOSTLY * areas.sum():
        return "complex"
    sides = np.unique(ways[main])
    if not _is_convex(solid, roofs[main]):
        return "sawtooth" if len(sides) == 1 else "complex"
    pitches = max(
        len(set(_groups(slopes[own], areas[own], _SAME_SLOPE_DEG))) for own in (main & (ways == s) for s in sides)
    )
    if len(sides) > 4:
        return "dome" if np.ptp(slopes[main]) > 25 else "pyramid" if _has_apex(solid, roofs[main]) else "hip"
    if len(sides) == 1:
        return "shed"
    if pitches > 1:
        return "vault" if len(sides) == 2 and pitches + has_level_top > 2 else "mansard"
    if len(sides) == 2:
        return "gable" if np.cos(np.radians(azimuths[sides[0]] - azimuths[sides[1]])) < -0.9 else "hip"
    return "pyramid" if _has_apex(solid, roofs[main]) else "hip"


def _groups(angles_deg: Array, areas: Array, within_deg: float) -> Array:
    """For each angle, the index of the largest surface that has about the same."""
    leaders = np.full(len(areas), -1)
    for leader in np.argsort(-areas, kind="stable"):
        if leaders[leader] < 0:
            leaders[(leaders < 0) & (np.abs((angles_deg - angles_deg[leader] + 180) % 360 - 180) < within_deg)] = leader
    return leaders


def _is_convex(solid: Polyhedron, roofs: Array) -> bool:
    middles = np.array([solid.vertices[solid.polygons[roof][0]].mean(axis=0) for roof in roofs])
    return bool(np.einsum("ijk,jk->ij", middles[:, None] - middles, solid.normals[roofs]).max() < _BULGE_M)


def _has_apex(solid: Polyhedron, roofs: Array) -> bool:
    corners = solid.vertices[np.concatenate([solid.polygons[roof][0] for roof in roofs])]
    return bool(np.ptp(corners[corners[:, 2] > corners[:, 2].max() - 0.15, :2], axis=0).max() < _RIDGE_M)
