"""Which samples each possible photo would show."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.terrain.height_grid import HeightGrid
from ...spec.planning.flight import ViewOptions
from .samples import Samples
from .scene import Scene
from .segments import Relief

FURTHEST = 2.0  # times the distance
_CELL_M = 0.5
_STAND_OFF_M = 0.4  # more than half a cell's diagonal, so that a wall does not hide itself
_EAVES_CELLS = 2
_MAX_GRAZING = np.cos(np.radians(75))
_AIMS = 5


@dataclass(frozen=True, eq=False)
class Sightings:
    """A row for each sample and each position that sees it, in the order of the samples."""

    samples: Array
    positions: Array
    directions: Array  # unit vectors, from the sample
    nearness: Array  # 1 at the sample, 0 at the furthest range
    facing: Array  # the cosine of the angle to the normal
    framed: Array  # (rows, aims): whether the photo with that aim holds the sample
    aims_deg: Array  # (positions, aims, 2): heading from grid north, and pitch


def occluders(scene: Scene) -> tuple[Relief, HeightGrid]:
    """The heights of all that blocks a view, and those of the proxies alone. Unknown surface blocks nothing."""
    proxies = HeightGrid.unknown(scene.surface.bounds, _CELL_M)
    proxies.heights[:] = -np.inf
    for structure in scene.structures:
        _draw_roofs(proxies, structure.proxy)
    rows, columns = (np.minimum(np.arange(fine) // 2, coarse - 1) for fine, coarse in _sizes(proxies, scene.surface))
    surface = scene.surface.heights[np.ix_(rows, columns)]
    # Beside a wall the surface often holds the eaves, and would hide all under them.
    surface[ndimage.maximum_filter(np.isfinite(proxies.heights), 2 * _EAVES_CELLS + 1)] = np.nan
    return Relief(proxies.holding(np.fmax(proxies.heights, surface))), proxies


def exposed(samples: Samples, proxies: HeightGrid) -> Samples:
    """The samples, without those on a party wall."""
    starts = samples.points + _STAND_OFF_M * samples.normals
    return samples[starts[:, 2] >= proxies.at(starts)]


def find_sightings(samples: Samples, positions: Points, relief: Relief, options: ViewOptions) -> Sightings:
    furthest = FURTHEST * options.distance
    tree, starts = cKDTree(samples.points), samples.points + _STAND_OFF_M * samples.normals
    aims, rows = np.zeros((len(positions), _AIMS, 2)), []
    for number, position in enumerate(positions):
        near = np.array(tree.query_ball_point(position, furthest), np.int32)
        offsets = position - samples.points[near]
        ranges = np.linalg.norm(offsets, axis=1)
        facing = np.einsum("ij,ij->i", offsets, samples.normals[near]) / ranges
        seen = np.flatnonzero(facing >= _MAX_GRAZING)
        seen = seen[relief.is_under(starts[near[seen]], position)]
        directions = (offsets[seen] / ranges[seen, None]).astype(np.float32)
        if len(seen):
            aims[number] = _aims(-directions, options)
        measures = np.array([1 - ranges[seen] / furthest, facing[seen]], np.float32)
        framed = in_frame(-directions, aims[number], options)
        columns = (near[seen], np.full(len(seen), number, np.int32), directions, *measures, framed)
        rows.append([column[framed.any(axis=1)] for column in columns])
    order = np.argsort(np.concatenate([row[0] for row in rows]), kind="stable")
    sample, place, direction, nearness, cosine, held = (np.concatenate(column)[order] for column in zip(*rows))
    return Sightings(sample, place, direction, nearness, cosine, held, aims)


def in_frame(rays: Array, aims_deg: Array, options: ViewOptions) -> Array:
    """(rays, aims): whether each ray lies in the frame at each aim, for a camera without roll."""
    heading, pitch = np.radians(aims_deg).T
    right = np.array([np.cos(heading), -np.sin(heading), np.zeros_like(heading)])
    forward = np.array([np.sin(heading) * np.cos(pitch), np.cos(heading) * np.cos(pitch), np.sin(pitch)])
    up = np.array([-np.sin(heading) * np.sin(pitch), -np.cos(heading) * np.sin(pitch), np.cos(pitch)])
    half_width = rays @ forward * np.tan(np.radians(options.field_of_view / 2))
    return (np.abs(rays @ right) <= half_width) & (np.abs(rays @ up) <= half_width / options.aspect_ratio)


def _aims(rays: Array, options: ViewOptions) -> Array:
    """At the middle of what is in sight, and then at the parts that lie furthest from the aims so far."""
    seeds = [rays[(rays @ rays.sum(axis=0)).argmax()]]
    while len(seeds) < _AIMS:
        seeds.append(rays[(rays @ np.transpose(seeds)).max(axis=1).argmin()])
    axes = np.array(seeds)
    for _ in range(2):  # a seed lies on the rim, and moves to the middle of what its frame holds
        axes = in_frame(rays, _angles(axes), options).T @ rays + 1e-3 * axes
    return _angles(axes)


def _angles(axes: Array) -> Array:
    """Heading and pitch in whole degrees. The pitch is capped at level, because not every gimbal can look up."""
    pitch = np.minimum(np.arctan2(axes[:, 2], np.hypot(axes[:, 0], axes[:, 1])), 0)
    return np.degrees(np.column_stack([np.arctan2(axes[:, 0], axes[:, 1]), pitch])).round()


def _sizes(fine: HeightGrid, coarse: HeightGrid) -> list[tuple[int, int]]:
    return list(zip(fine.heights.shape, coarse.heights.shape))


def _draw_roofs(grid: HeightGrid, proxy: Mesh) -> None:
    vectors = proxy.area_vectors
    upward = vectors[:, 2] > 1e-6
    for corners, normal in zip(proxy.triangles[upward], vectors[upward]):
        window, centres = grid.around(corners[:, :2])
        offsets, edges = centres[:, :, None] - corners[:, :2], corners[[1, 2, 0]] - corners
        inside = (edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0] >= -1e-9).all(axis=2)
        z = corners[0, 2] - offsets[:, :, 0] @ normal[:2] / normal[2]
        grid.heights[window] = np.maximum(grid.heights[window], np.where(inside, z, -np.inf))
