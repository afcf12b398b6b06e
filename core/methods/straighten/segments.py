"""Gives each vertex its plane: spreads the planes to their borders, splits them into segments, and removes spikes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.topology import components
from .detection import PlanarRegion, Vertices
from .editing import NO_PLANE
from .merges import LEAST_MEETING
from .settings import Settings

_FACING = 0.35  # the minimum cosine between a vertex's normal and its plane's
_RINGS = (30, 3)  # the rings of neighbours over which a broad and a narrow plane may spread
_SPIKE_HEIGHT = 2.0  # tolerances; what stands higher is a chimney
_ALMOST_PARALLEL = 0.9
_EXPLAINED = 0.8
_SETTLING = 8  # rings


def labelled(
    vertices: Vertices, ends: Array, main: Sequence[PlanarRegion], small: Sequence[PlanarRegion], settings: Settings
) -> tuple[Array, Array]:
    """The distinct planes, and for each vertex the index of its own or NO_PLANE."""
    labels, patches = np.full(len(vertices.points), NO_PLANE), [*main, *small]
    if not patches:
        return np.empty((0, 4)), labels
    planes, indices = np.unique([patch.plane for patch in patches], axis=0, return_inverse=True)
    rings = np.zeros(len(labels), np.int64)
    is_broad = [
        rank < len(main) and len(vertices.core(patch.members)) > 0.1 * len(patch.members)
        for rank, patch in enumerate(patches)
    ]
    for broad in (True, False):
        for patch, index in compress(zip(patches, indices.ravel()), np.equal(is_broad, broad)):
            # RANSAC finds narrow planes on a rounded edge. Skip those that the broad planes have spread over.
            if broad or (labels[patch.members] != NO_PLANE).mean() < _EXPLAINED:
                members = patch.members[
                    np.abs(vertices.points[patch.members] @ patch.plane[:3] - patch.plane[3]) <= settings.tolerance
                ]
                labels[members], rings[members] = index, _RINGS[not broad]
        for share in (0.5, 1.0):
            _spread(vertices, planes, labels, rings, share * settings.tolerance)
    for _ in range(2):
        _absorb(vertices, planes, labels, ends, settings, with_spikes=False)
        _spread(vertices, planes, labels, rings, settings.tolerance)
    _settle_borders(vertices, planes, labels, ends, settings.tolerance)
    for _ in range(2):
        _absorb(vertices, planes, labels, ends, settings, with_spikes=True)
    segments = split_segments(labels, ends)
    labels[np.bincount(segments)[segments] < settings.small.min_vertices / 2] = NO_PLANE
    return planes, labels


def split_segments(labels: Array, ends: Array) -> Array:
    """Connected vertices with the same label. Those without a plane make segments too."""
    return components(len(labels), ends[labels[ends[:, 0]] == labels[ends[:, 1]]])


def _heights(vertices: Vertices, planes: Array, chosen: Array, labels: Array) -> Array:
    return np.abs(np.einsum("ij,ij->i", vertices.points[chosen], planes[labels, :3]) - planes[labels, 3])


def _facing(vertices: Vertices, planes: Array, chosen: Array, labels: Array) -> Array:
    return np.einsum("ij,ij->i", vertices.normals[chosen], planes[labels, :3])


def _least_of_each(keys: Array, values: Array) -> Array:
    """For each distinct key, the index of its smallest value."""
    order = np.lexsort((values, keys))
    return order[np.diff(keys[order], prepend=-1) != 0]


def _spread(vertices: Vertices, planes: Array, labels: Array, rings: Array, distance: float) -> None:
    """Give bumps and rounded edges, which RANSAC rejects for their normals, the nearest plane beside them."""
    front = np.flatnonzero((labels != NO_PLANE) & (vertices.graph @ (labels == NO_PLANE) > 0))
    while len(front := front[rings[front] > 0]):
        around = vertices.graph[front]
        source, target = np.repeat(front, np.diff(around.indptr)), around.indices
        source, target = source[labels[target] == NO_PLANE], target[labels[target] == NO_PLANE]
        heights = _heights(vertices, planes, target, labels[source])
        fits = np.flatnonzero((heights <= distance) & (_facing(vertices, planes, target, labels[source]) > _FACING))
        best = fits[_least_of_each(target[fits], heights[fits])]
        front = target[best]
        labels[front], rings[front] = labels[source[best]], rings[source[best]] - 1


def _settle_borders(vertices: Vertices, planes: Array, labels: Array, ends: Array, tolerance: float) -> None:
    """Bring the border between two planes to where they meet.

    Under a ridge a vertex belongs to the plane that it stands highest above, and in a valley to the other.
    """
    for _ in range(_SETTLING):
        pairs = labels[ends]
        border = ends[(pairs[:, 0] != pairs[:, 1]) & (pairs.min(axis=1) != NO_PLANE)]
        source, target = np.vstack([border, border[:, ::-1]]).T
        new, old = labels[source], labels[target]
        apart = planes[new] - planes[old]
        meeting = np.unique(new * len(planes) + old, return_inverse=True)[1]
        votes = np.einsum("ij,ij->i", apart[:, :3], vertices.points[source] - vertices.points[target])
        convexity = np.sign(np.bincount(meeting, votes))[meeting]
        gain = convexity * (np.einsum("ij,ij->i", apart[:, :3], vertices.points[target]) - apart[:, 3])
        heights = _heights(vertices, planes, target, new)
        nearer = heights < _heights(vertices, planes, target, old)
        better = np.where(np.linalg.norm(apart[:, :3], axis=1) > LEAST_MEETING, gain > 0, nearer)
        better = np.flatnonzero(better & (heights <= tolerance) & (_facing(vertices, planes, target, new) > _FACING))
        best = better[_least_of_each(target[better], heights[better])]
        labels[target[best]] = new[best]


def _absorb(
    vertices: Vertices, planes: Array, labels: Array, ends: Array, settings: Settings, with_spikes: bool
) -> None:
    """A segment goes to the larger one that it borders most, if it is low relief on it, or a spike."""
    segments = split_segments(labels, ends)
    sizes, count = np.bincount(segments), segments.max() + 1
    plane_of = np.zeros(count, np.int64)
    plane_of[segments] = labels
    pairs = segments[ends]
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    keys, contacts = np.unique(np.vstack([pairs, pairs[:, ::-1]]) @ [count, 1], return_counts=True)
    own, other = np.divmod(keys, count)
    share = contacts / np.bincount(own, contacts)[own]
    alike = (planes[plane_of[own], :3] * planes[plane_of[other], :3]).sum(axis=1) > _ALMOST_PARALLEL
    alike &= plane_of[own] != NO_PLANE
    hosts = np.flatnonzero((plane_of[other] != NO_PLANE) & (sizes[other] > sizes[own]) & (alike | (share > 0.5)))
    hosts = hosts[_least_of_each(own[hosts], -share[hosts])]
    host_plane, is_island = np.full(count, NO_PLANE), np.zeros(count, bool)
    host_plane[own[hosts]], is_island[own[hosts]] = plane_of[other[hosts]], share[hosts] > 0.5

    guests = np.flatnonzero(host_plane[segments] != NO_PLANE)
    homes, new = segments[guests], host_plane[segments[guests]]
    heights = _heights(vertices, planes, guests, new) / settings.tolerance
    backwards = np.bincount(homes, _facing(vertices, planes, guests, new) < 0, count) > 0
    is_low = np.bincount(homes, heights > 1, count) < 0.15 * sizes
    is_low &= np.bincount(homes, _facing(vertices, planes, guests, new), count) > 0.7 * sizes
    is_spike = with_spikes & is_island & (sizes < settings.main.min_vertices / 4)
    is_spike &= np.bincount(homes, heights > _SPIKE_HEIGHT, count) == 0
    taken = ((is_low | is_spike) & ~backwards)[homes]
    labels[guests[taken]] = np.where((heights <= 1) | is_spike[homes], new, NO_PLANE)[taken]
