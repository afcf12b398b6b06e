"""What each tie point says by itself: how high it lies, whether it is green, and whether it lies in a plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Points
from ...geometry.terrain.bare_earth import ON_GROUND_M, BareEarth, bare_earth, strays
from ...spec.area.instances import BuildingCues

_EXCESS_GREEN = 0.06
_AMONG_LEAVES = 0.7
_THINNING_M = 0.5  # in a denser spot, the nearest points would span nothing but noise
_NEIGHBOURS = 10
_IN_PLANE_PX = 2.0
_IN_PLANE_M = (0.1, 0.4)
_MIN_IN_PLANE = 6  # of the neighbours, two of which span the plane
_STEEPEST_ROOF_DEG = 60
_LEANING_DEG = 4
_UNDER_M = (0.75, 1.5)  # a point this near on the map, and this much higher, lies over another
_AT_ONCE = 5000


@dataclass(frozen=True, eq=False)
class Cues:
    """Each array has a value per point. A stray is never `raised`, and only `built` points can be `planar`."""

    points: Points
    terrain: BareEarth
    height_m: Array
    stray: Array
    raised: Array
    green: Array
    planar: Array

    @property
    def on_ground(self) -> Array:
        return np.asarray((np.abs(self.height_m) < ON_GROUND_M) & ~self.stray)

    @property
    def built(self) -> Array:
        """Raised, and not the colour of a plant."""
        return np.asarray(self.raised & ~self.green)

    @property
    def unbuilt(self) -> Array:
        """On the ground or on a plant. A point that is neither this nor `built` may lie low on a wall."""
        return np.asarray(self.on_ground | (self.green & ~self.stray))


def cues_of(points: Points, colours: Array, gsd_m: float, options: BuildingCues) -> Cues:
    """`gsd_m` is the usual size of a pixel on the ground, which the points' noise grows with."""
    stray = strays(points)
    terrain = bare_earth(points[~stray], options.widest_building)
    height_m = points[:, 2] - terrain.at(points)
    raised = (height_m > options.lowest_roof) & ~stray
    green = is_green(colours) & options.green_is_vegetation
    planar = np.zeros(len(points), bool)
    noise_m = float(np.clip(_IN_PLANE_PX * gsd_m, *_IN_PLANE_M))
    planar[raised & ~green] = _in_a_plane(points[raised & ~green], noise_m)
    if raised.sum() > _NEIGHBOURS:
        # Leaves in deep shade or full glare have no colour, but the leaves around them do.
        around = KDTree(points[raised]).query(points[raised], _NEIGHBOURS + 1)[1]
        green[raised] |= (green[raised][around].mean(axis=1) > _AMONG_LEAVES) & ~planar[raised]
    return Cues(points, terrain, height_m, stray, raised, green, planar)


def is_green(colours: Array) -> Array:
    """By the excess green index of (..., 3) RGB, which shade hardly changes."""
    red, green, blue = np.moveaxis(colours.astype(np.float32), -1, 0)
    return np.asarray(2 * green - red - blue > _EXCESS_GREEN * (red + green + blue))


def uppermost(points: Points) -> Array:
    """Which points have no other point above them. That leaves out those on walls."""
    _, cell_of = np.unique(np.floor(points[:, :2] / (_UNDER_M[0] / 2)), axis=0, return_inverse=True)
    by_height = np.argsort(-points[:, 2], kind="stable")
    tops = points[by_height[np.unique(cell_of.ravel()[by_height], return_index=True)[1]]]
    highest = tops[:, 2].copy()
    pairs = KDTree(tops[:, :2]).query_pairs(_UNDER_M[0], output_type="ndarray")
    np.maximum.at(highest, pairs.ravel(), tops[pairs[:, ::-1].ravel(), 2])
    return np.asarray(points[:, 2] > highest[cell_of.ravel()] - _UNDER_M[1])


def _in_a_plane(points: Points, tolerance_m: float) -> Array:
    """Whether a plane through a point and two neighbours holds most of the others, and fits a roof or a wall."""
    _, first, voxel_of = np.unique(np.floor(points / _THINNING_M), axis=0, return_index=True, return_inverse=True)
    thinned = points[first]
    if len(thinned) <= _NEIGHBOURS:
        return np.zeros(len(points), bool)
    tree, (one, other), found = KDTree(thinned), np.triu_indices(_NEIGHBOURS, 1), []
    for part in np.array_split(thinned, 1 + len(thinned) // _AT_ONCE):
        offsets = thinned[tree.query(part, _NEIGHBOURS + 1)[1][:, 1:]] - part[:, None]
        normals = np.cross(offsets[:, one], offsets[:, other])
        normals /= np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-9)
        held = (np.abs(normals @ offsets.transpose(0, 2, 1)) < tolerance_m).sum(axis=2)
        gentle = np.abs(normals[..., 2]) > np.cos(np.radians(_STEEPEST_ROOF_DEG))
        upright = np.abs(normals[..., 2]) < np.sin(np.radians(_LEANING_DEG))
        found.append(((gentle | upright) & normals.any(axis=2) & (held >= _MIN_IN_PLANE)).any(axis=1))
    return np.concatenate(found)[voxel_of.ravel()]
