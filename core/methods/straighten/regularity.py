"""Makes planes that are nearly parallel, orthogonal, equally steep or coplanar exactly so.

A relation is only enforced if the plane still fits its vertices. So a slope is never levelled into terraces.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.topology import normalised
from .detection import PlanarRegion

_MISFIT = 0.5  # of the inlier distance: the root mean square by which a turn may move a plane's vertices
_SLOPE_MISFIT = 0.15  # walls are built plumb and floors level, but two roofs are seldom quite alike
_SMALL_PLANE_ANGLES = 3  # a small plane's direction is less certain
_LEADING = 64  # later planes are aligned with at most this many directions


def regularised(
    main: Sequence[PlanarRegion], small: Sequence[PlanarRegion], points: Points, angle_deg: float, distance: float
) -> tuple[list[PlanarRegion], list[PlanarRegion]]:
    """Each plane is aligned with larger ones. A small one that follows no main direction is dropped."""
    if not angle_deg:
        return list(main), list(small)
    directions, angle = np.empty((0, 3)), np.radians(angle_deg)
    leaders, followers = [], []
    for patch in sorted(main, key=lambda patch: -len(patch.members)):
        normal = _regular_normal(patch, points, directions, angle, distance)
        leaders.append(_turned(patch, points, patch.plane[:3] if normal is None else normal))
        if len(directions) < _LEADING and not (np.abs(directions @ leaders[-1].plane[:3]) > 1 - 1e-12).any():
            directions = np.vstack([directions, leaders[-1].plane[:3]])
    for patch in sorted(small, key=lambda patch: -len(patch.members)):
        normal = _regular_normal(patch, points, directions, _SMALL_PLANE_ANGLES * angle, distance)
        if normal is not None or not leaders:
            followers.append(_turned(patch, points, patch.plane[:3] if normal is None else normal))
    both = _coplanar([*leaders, *followers], _MISFIT * distance)
    return both[: len(leaders)], both[len(leaders) :]


def _turned(patch: PlanarRegion, points: Points, normal: Array) -> PlanarRegion:
    return PlanarRegion(np.append(normal, np.median(points[patch.members] @ normal)), patch.members)


def _regular_normal(
    patch: PlanarRegion, points: Points, directions: Array, angle: float, distance: float
) -> Array | None:
    measured, spread = patch.plane[:3], np.cov(points[patch.members].T, bias=True)
    for options in _relations(measured, directions):
        near = options[options @ measured > np.cos(angle)]
        sloping = np.abs(np.abs(near[:, 2]) - 0.5) < 0.5 - 1e-12
        allowed = measured @ spread @ measured + (np.where(sloping, _SLOPE_MISFIT, _MISFIT) * distance) ** 2
        fitting = near[(near @ spread * near).sum(axis=1) <= allowed]
        if len(fitting):
            return fitting[0]
    return None


def _relations(normal: Array, directions: Array) -> Iterator[Array]:
    """Normals that stand in a relation to `directions` or the vertical, the strongest relations first."""
    yield directions * np.where(directions @ normal < 0, -1, 1)[:, None]
    yield np.array([[0, 0, np.copysign(1, normal[2])]])
    own_azimuth = np.arctan2(normal[1], normal[0])
    sloping = directions[np.abs(directions[:, 2]) < 0.999]
    turns = np.arctan2(sloping[:, 1], sloping[:, 0]) - own_azimuth
    squared = own_azimuth + (turns + np.pi / 4) % (np.pi / 2) - np.pi / 4
    symmetric = np.copysign(np.r_[0, sloping[:, 2]], normal[2])  # upright, or as steep as another
    yield _normals(squared, symmetric)
    yield _normals(squared, normal[2:])
    yield _normals(np.array([own_azimuth]), symmetric)
    yield normalised(normal - directions * (directions @ normal)[:, None])


def _normals(azimuths: Array, rises: Array) -> Array:
    azimuth, rise = (grid.ravel() for grid in np.meshgrid(azimuths, rises))
    run = np.sqrt(np.maximum(1 - rise**2, 0))
    return np.column_stack([run * np.cos(azimuth), run * np.sin(azimuth), rise])


def _coplanar(patches: Sequence[PlanarRegion], distance: float) -> list[PlanarRegion]:
    """Each takes the plane of the nearest earlier one that is parallel and within the distance."""
    offsets: dict[bytes, list[Array]] = {}
    joined = []
    for patch in patches:
        earlier = offsets.setdefault((patch.plane[:3].round(9) + 0.0).tobytes(), [])
        nearest = min(earlier, key=lambda plane: abs(plane[3] - patch.plane[3]), default=None)
        if nearest is None or abs(nearest[3] - patch.plane[3]) > distance:
            earlier.append(nearest := patch.plane)
        joined.append(PlanarRegion(nearest, patch.members))
    return joined
