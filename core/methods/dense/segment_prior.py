"""One plane per weakly textured region: found in each view, then fitted once in 3D for all views of that face."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from .cost import inlined, kernel
from .depth_map import DepthMap
from .rig import intrinsics

_SAMPLES = 250  # per region
_MIN_SAMPLES = 15
_FLATNESS = 0.03  # the largest share of a neighbourhood's variance that lies across its plane
_TRIALS = 48
_TOLERANCE_GSD = 1.0
_MIN_SHARE = 0.25  # of a region's samples must lie on a plane for the region to take it
_SAME_DIRECTION = float(np.cos(np.radians(12)))
_MIN_VIEWS = 2


@dataclass(frozen=True, eq=False)
class Region:
    """The reliable samples of one region in one view."""

    label: int
    pixels: Array  # (n, 2): row and column
    points: Points
    normals: Array
    weights: Array
    area_px: float  # the area that each sample stands for


@dataclass(eq=False)
class _Face:
    plane: Array  # unit normal and offset
    points: list[Points] = field(default_factory=list)
    weights: list[Array] = field(default_factory=list)
    views: set[int] = field(default_factory=set)


def sample_regions(depth_map: DepthMap, labels: Array) -> list[Region]:
    """Matched pixels whose neighbourhood is flat by principal component analysis."""
    usable = depth_map.usable
    rows, columns = np.nonzero((usable & (labels > 0))[2:-2, 2:-2])
    order = np.argsort(labels[rows + 2, columns + 2], kind="stable")
    rows, columns = rows[order] + 2, columns[order] + 2
    found, firsts, counts = np.unique(labels[rows, columns], return_index=True, return_counts=True)
    sizes = np.minimum(counts // 2, _SAMPLES) * (counts >= 2 * _MIN_SAMPLES)
    owner = np.repeat(np.arange(len(found)), sizes)
    rank = np.arange(len(owner)) - (np.cumsum(sizes) - sizes)[owner]
    picks = firsts[owner] + rank * (counts[owner] - 1) // (sizes[owner] - 1)
    pixels, flat = np.column_stack([rows[picks], columns[picks]]), np.empty(len(picks), bool)
    _mark_flat(depth_map.planes, intrinsics(depth_map.view), pixels, flat)
    pixels, ends = pixels[flat], np.searchsorted(owner[flat], np.arange(len(found) + 1))
    points, normals = depth_map.points(*pixels.T), depth_map.normals(*pixels.T)
    weights = 1 / (depth_map.planes[pixels[:, 0], pixels[:, 1], 3] + 0.1)
    return [
        Region(int(found[i]), pixels[span], points[span], normals[span], weights[span], counts[i] / sizes[i])
        for i, span in enumerate(map(slice, ends[:-1], ends[1:]))
        if span.stop - span.start >= _MIN_SAMPLES
    ]


@kernel
def _mark_flat(planes: Array, camera: Array, pixels: Array, flat: Array) -> None:
    """Whether the nine points around each of `pixels`, (n, 2) rows and columns, vary little across some plane."""
    for i in range(len(pixels)):
        sx = sy = sz = xx = xy = xz = yy = yz = zz = 0.0
        for k in range(9):
            row, column = pixels[i, 0] + 2 * (k // 3 - 1), pixels[i, 1] + 2 * (k % 3 - 1)
            z = 1.0 / planes[row, column, 0]
            x, y = (column - camera[1]) / camera[0] * z, (row - camera[2]) / camera[0] * z
            z -= 1.0 / planes[pixels[i, 0], pixels[i, 1], 0]
            sx, sy, sz, xx, yy, zz = sx + x, sy + y, sz + z, xx + x * x, yy + y * y, zz + z * z
            xy, xz, yz = xy + x * y, xz + x * z, yz + y * z
        xx, yy, zz = xx - sx * sx / 9, yy - sy * sy / 9, zz - sz * sz / 9
        xy, xz, yz = xy - sx * sy / 9, xz - sx * sz / 9, yz - sy * sz / 9
        # The smallest eigenvalue is under the limit if the covariance minus that limit is not positive definite.
        limit = _FLATNESS * (xx + yy + zz)
        xx, yy, zz = xx - limit, yy - limit, zz - limit
        determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
        flat[i] = xx < 0 or xx * yy < xy * xy or determinant < 0


def shared_planes(regions: Sequence[Sequence[Region]], gsd_m: float) -> Array:
    """(n, 4): the planes that regions in several views found, each refitted to all their points."""
    tolerance = _TOLERANCE_GSD * gsd_m
    found = [
        (view, region, *fit)
        for view, each in enumerate(regions)
        for region in each
        for fit in _ransac(region, tolerance)
    ]
    faces: list[_Face] = []
    for view, region, plane, inliers in sorted(found, key=lambda entry: -entry[3].sum() * entry[1].area_px):
        points = region.points[inliers]
        face = _matching_face(faces, plane, points, tolerance)
        if face is None:
            faces.append(face := _Face(plane))
        face.points.append(points)
        face.weights.append(region.weights[inliers] * region.area_px)
        face.views.add(view)
        if len(face.points) in (2, 4, 8):
            face.plane = _refitted(face.plane, np.vstack(face.points), np.concatenate(face.weights), tolerance)
    planes = [
        _refitted(face.plane, np.vstack(face.points), np.concatenate(face.weights), tolerance)
        for face in faces
        if len(face.views) >= _MIN_VIEWS
    ]
    return np.array(planes).reshape(-1, 4)


def assign_planes(labels: Array, regions: Sequence[Region], planes: Array, gsd_m: float) -> Array:
    """Per pixel the index of its region's plane, or -1.

    Two faces of one shade can share a region. Each pixel then follows the samples nearest to it.
    """
    whole, split = np.full(int(labels.max()) + 1, -1), []
    for region in regions if len(planes) else ():
        misfit = np.abs(region.points @ planes[:, :3].T - planes[:, 3]) / (_TOLERANCE_GSD * gsd_m)
        votes = np.maximum(1 - (misfit / 2) ** 2, 0) * (region.normals @ planes[:, :3].T > 0.8)
        chosen: list[int] = []
        left = np.ones(len(votes))
        while (left @ votes).max() > _MIN_SHARE * len(votes) * (0.5 if chosen else 1) and len(chosen) < 3:
            chosen.append(int((left @ votes).argmax()))
            left = left * (votes[:, chosen[-1]] == 0)
        if len(chosen) == 1:
            whole[region.label] = chosen[0]
        elif chosen:
            split.append((region, np.array(chosen), votes[:, chosen]))
    faces = whole[labels]
    for region, candidates, votes in split:
        inside = labels == region.label
        nearest = cKDTree(region.pixels).query(np.argwhere(inside), 7)[1]
        faces[inside] = candidates[votes[nearest].sum(axis=1).argmax(axis=1)]
    return faces


def _ransac(region: Region, tolerance: float) -> list[tuple[Array, Array]]:
    """Up to two planes, each with the mask of its inliers."""
    rng = np.random.default_rng(region.label)
    points, left = region.points, np.ones(len(region.points), bool)
    fits: list[tuple[Array, Array]] = []
    while len(fits) < 2 and left.sum() >= max(_MIN_SAMPLES, _MIN_SHARE * len(points)):
        picks = np.flatnonzero(left)[rng.integers(left.sum(), size=(_TRIALS, 3))]
        plane, on = np.zeros(4), np.zeros(len(points), bool)
        _best_trial(points, region.normals, region.weights * left, picks, tolerance, plane, on)
        if on.sum() < max(_MIN_SAMPLES, _MIN_SHARE * len(points)):
            break
        plane = _refitted(plane, points[on], region.weights[on], tolerance)
        near = np.abs(points @ plane[:3] - plane[3]) < 2 * tolerance
        fits.append((plane, near & left | on))
        left = left & ~near & ~on
    return fits


@kernel
def _best_trial(
    points: Array, normals: Array, weights: Array, picks: Array, tolerance: float, plane: Array, on: Array
) -> None:
    """Of the planes through the triples `picks`, write the one that carries most weight, and its inliers."""
    most = 0.0
    for trial in range(len(picks)):
        a, b, c, facing = (
            points[picks[trial, 0]],
            points[picks[trial, 1]],
            points[picks[trial, 2]],
            normals[picks[trial, 0]],
        )
        ux, uy, uz, vx, vy, vz = b[0] - a[0], b[1] - a[1], b[2] - a[2], c[0] - a[0], c[1] - a[1], c[2] - a[2]
        x, y, z = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        scale = np.sign(x * facing[0] + y * facing[1] + z * facing[2]) / (np.sqrt(x * x + y * y + z * z) + 1e-12)
        tried = (x * scale, y * scale, z * scale, (x * a[0] + y * a[1] + z * a[2]) * scale)
        carried = 0.0
        for i in range(len(points)):
            carried += weights[i] * _lies_on(tried, points[i], normals[i], tolerance)
        if carried > most:
            most = carried
            plane[0], plane[1], plane[2], plane[3] = tried
            for i in range(len(points)):
                on[i] = weights[i] > 0 and _lies_on(tried, points[i], normals[i], tolerance)


@inlined
def _lies_on(plane: tuple[float, ...], point: Array, normal: Array, tolerance: float) -> bool:
    distance = plane[0] * point[0] + plane[1] * point[1] + plane[2] * point[2] - plane[3]
    return (abs(distance) < tolerance) & (plane[0] * normal[0] + plane[1] * normal[1] + plane[2] * normal[2] > 0.8)


def _matching_face(faces: Sequence[_Face], plane: Array, points: Points, tolerance: float) -> _Face | None:
    if not faces:
        return None
    planes = np.array([face.plane for face in faces])
    misfit = np.abs(points[::4] @ planes[:, :3].T - planes[:, 3]).mean(axis=0)
    fits = (planes[:, :3] @ plane[:3] > _SAME_DIRECTION) & (misfit < 1.5 * tolerance)
    return faces[int(np.where(fits, misfit, np.inf).argmin())] if fits.any() else None


def _refitted(plane: Array, points: Points, weights: Array, tolerance: float) -> Array:
    """Least squares across the plane, in which points far from it count less."""
    for _ in range(2):
        robust = weights / (1 + ((points @ plane[:3] - plane[3]) / tolerance) ** 2) ** 2
        centre = robust @ points / robust.sum()
        normal = np.linalg.eigh((points - centre).T * robust @ (points - centre))[1][:, 0]
        normal = normal if normal @ plane[:3] > 0 else -normal
        plane = np.append(normal, normal @ centre)
    return plane
