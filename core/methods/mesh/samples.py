"""The cloud thinned to an even spacing, with what each point's neighbourhood says about it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...geometry.arrays import Array
from ...geometry.cloud import Cloud
from ...geometry.meshes.topology import components

_NEIGHBOURS = 16
_STRAY = 2.2  # times the typical reach of a neighbourhood
_SMOOTH = 0.9  # the length of the mean normal in a neighbourhood
_BEND = float(np.cos(np.radians(12)))
_POINT_LEAN, _FACE_LEAN, _MIN_FACE_M2 = 0.1, 0.025, 0.5
_GAP_M = 0.5
_GREEN = 0.09
_BLANK_GREY_LEVELS = 2.5


@dataclass(frozen=True, eq=False)
class Samples:
    cloud: Cloud
    spacing_m: float
    neighbours: Array  # (n, k) indices, nearest first
    normals: Array  # the neighbourhood's mean direction
    smooth: Array  # the neighbourhood faces one way
    areas: Array  # of the surface that each stands for
    green: Array
    leafy: Array  # green, among points that face every way
    blank: Array  # too little texture for the matcher to have been exact

    @property
    def points(self) -> Array:
        return self.cloud.points

    @cached_property
    def skirts(self) -> Array:
        """Blank faces that lean outwards. Over a bare wall the matcher spans one from the edge of the eaves down."""
        rise = self.normals[:, 2]
        faces = self.groups(self.blank & self.smooth & (rise < 0.3), smoothly=True)
        leans = group_sums(faces, rise + _FACE_LEAN) < 0
        return np.asarray(self.blank & (rise < -_POINT_LEAN) | leans & (group_sums(faces, self.areas) > _MIN_FACE_M2))

    def links(self, members: Array) -> tuple[Array, Array, Array]:
        """Pairs of members that touch, and the distance between them."""
        first = np.repeat(np.flatnonzero(members), 8)
        second = self.neighbours[members, 1:9].ravel()
        lengths = np.linalg.norm(self.points[second] - self.points[first], axis=1)
        joined = members[second] & (lengths < 3 * self.spacing_m)
        return first[joined], second[joined], lengths[joined]

    def groups(self, members: Array, smoothly: bool = False) -> Array:
        """A label per point, shared by members that touch; -1 for the others. `smoothly` stops at creases."""
        first, second, _ = self.links(members)
        joined = np.ones(len(first), bool)
        if smoothly:
            normals, gaps = self.normals[first], self.points[second] - self.points[first]
            joined &= np.einsum("ij,ij->i", normals, self.normals[second]) > _BEND
            joined &= np.abs(np.einsum("ij,ij->i", normals, gaps)) < 0.6 * self.spacing_m
        return np.where(members, components(len(members), np.column_stack([first, second])[joined]), -1)


def clusters(points: Array, members: Array, spacing_m: float) -> Array:
    """A label per point, shared by members in cubes that touch; -1 for the others."""
    cubes = ((points - points.min(axis=0)) / max(_GAP_M, 1.5 * spacing_m)).astype(int)
    filled = np.zeros(cubes.max(axis=0) + 1, bool)
    filled[tuple(cubes[members].T)] = True
    return np.where(members, ndimage.label(filled, np.ones((3, 3, 3)))[0][tuple(cubes.T)], -1)


def group_sums(labels: Array, values: Array) -> Array:
    """For each point, the sum of `values` over its group; 0 for a point in none."""
    sums = np.bincount(labels + 1, values)
    sums[0] = 0
    return sums[labels + 1]


def describe(cloud: Cloud, spacing_m: float) -> Samples:
    """Thin the cloud, drop its stray points, and look at what is left."""
    cloud = _thinned(cloud, spacing_m)
    distances, neighbours = _nearest(cloud)
    kept = distances[:, -1] <= _STRAY * np.median(distances[:, -1])
    neighbours = np.where(kept[neighbours], neighbours, neighbours[:, :1])
    cloud, neighbours = cloud[kept], (np.cumsum(kept) - 1)[neighbours[kept]]
    normals = cloud.normals[neighbours].mean(axis=1)
    coherence = np.linalg.norm(normals, axis=1)
    red, green, blue = cloud.colours[neighbours].mean(axis=1).T
    is_green = ((2 * green - red - blue) / (red + green + blue + 30) > _GREEN) & (green > red)
    return Samples(
        cloud,
        spacing_m,
        neighbours,
        normals / np.maximum(coherence, 1e-6)[:, None],
        smooth=coherence > _SMOOTH,
        areas=spacing_m**2 / np.abs(cloud.normals).sum(axis=1).clip(1),
        green=is_green,
        leafy=is_green & (coherence[neighbours].mean(axis=1) < 0.97),
        blank=cloud.colours.mean(axis=1)[neighbours].std(axis=1) < _BLANK_GREY_LEVELS,
    )


def _nearest(cloud: Cloud) -> tuple[Array, Array]:
    distances, indices = cKDTree(cloud.points).query(cloud.points, _NEIGHBOURS)
    return distances, np.where(indices < len(cloud), indices, indices[:, :1])


def _thinned(cloud: Cloud, spacing_m: float) -> Cloud:
    """The mean of each cube."""
    cubes = np.floor((cloud.points - cloud.points.min(axis=0)) / spacing_m).astype(np.int64)
    _, cube, counts = np.unique(cubes @ [1 << 42, 1 << 21, 1], return_inverse=True, return_counts=True)

    def mean(values: Array) -> Array:
        return np.column_stack([np.bincount(cube, column) for column in values.T]) / counts[:, None]

    normals = mean(cloud.normals)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-6)
    return Cloud(mean(cloud.points), normals.astype(np.float32), np.rint(mean(cloud.colours)).astype(np.uint8))
