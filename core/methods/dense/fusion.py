"""Merges depth maps into one cloud of the points that they agree on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numba
import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera
from ...geometry.cameras.sight import Sight
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...spec.building.matching import DenseOptions
from .cost import inlined, kernel
from .depth_map import DepthMap
from .inputs import MaskedCrop
from .rig import intrinsics

_NORMALS_AGREE = float(np.cos(np.radians(50)))
_SEEN_THROUGH = 2.0  # a view sees through a point if its own surface lies this many tolerances behind it
_SIGHT_TOLERANCES = 2.5  # looser, because what lies beyond the volume was matched at half the resolution
_TRUSTED_COST = 0.5
_THINNED = 3  # outside the kept pixels, only every third row and column starts a point
_VETO = 2  # one view that sees through a point cancels this many that agree on it
_MIN_PARALLAX = float(np.cos(np.radians(3)))  # photos from one spot agree on any depth
_UNKNOWN, _FREE, _USED = range(3)


class Fusion:
    """All depth maps, ready to vote on the pixels of each."""

    def __init__(self, depth_maps: Sequence[DepthMap], photos: Sequence[MaskedCrop], options: DenseOptions) -> None:
        self._maps, self._photos, self._tolerance = depth_maps, photos, options.depth_tolerance
        self._min_views = min(options.min_views, max(len(depth_maps) - 1, 2))
        self._cameras = [np.array([*d.view.rotation.ravel(), *d.view.centre, *intrinsics(d.view)]) for d in depth_maps]
        self._colours = [_resized(photos[d.index].crop.image, d.mask.shape) for d in depth_maps]
        self._states = [(d.usable & d.of_interest).astype(np.uint8) for d in depth_maps]

    def cloud(self) -> Cloud:
        """A point is the mean of the pixels that agree on it, and those start no point of their own.

        Where a map was not matched at its resolution, one pixel in four starts a point; outside the kept pixels, fewer.
        """
        fused = [np.empty((0, 9), np.float32)]
        for index, depth_map in enumerate(self._maps):
            starting = depth_map.active.copy()
            if (kept_pixels := self._photos[depth_map.index].kept) is None:
                starting[::2, ::2] = True
            else:
                full_effort = _resized(kept_pixels.view(np.uint8), starting.shape)[..., 0] > 0
                starting[::2, ::2] |= full_effort[::2, ::2]
                starting[::_THINNED, ::_THINNED] |= ~full_effort[::_THINNED, ::_THINNED]
            starting &= self._states[index] == _FREE
            kept, sums, hits = self._vote(index, starting, self._states, self._tolerance)
            for state, pixels in zip(self._states, hits[:, kept]):
                state.ravel()[pixels[pixels >= 0]] = _USED
            fused.append((sums[kept, :9] / sums[kept, 9:]).astype(np.float32))
        rows = np.concatenate(fused)
        normals = rows[:, 3:6] / np.linalg.norm(rows[:, 3:6], axis=1, keepdims=True)
        return Cloud(rows[:, :3].astype(np.float64), normals, np.rint(rows[:, 6:]).astype(np.uint8))

    def sights(self, volume: Volume) -> list[Sight]:
        """Lines of sight, from every second pixel. Call `cloud` first.

        A pixel counts if it gave a point, or if its ray crosses `volume` to a surface that other maps confirm.
        """
        usable, sights = [depth_map.usable.astype(np.uint8) for depth_map in self._maps], []
        for index, depth_map in enumerate(self._maps):
            used, asked = self._states[index] == _USED, np.zeros_like(depth_map.mask)
            asked[::2, ::2] = (depth_map.usable & ~used & volume.mask_in(depth_map.view))[::2, ::2]
            used[asked] = self._vote(index, asked, usable, _SIGHT_TOLERANCES * self._tolerance)[0]
            depths = 1 / np.where(used[::2, ::2], depth_map.planes[::2, ::2, 0], np.float32(np.inf))
            matrix = depth_map.view.camera.matrix
            camera = Camera.pinhole(depths.shape[1], depths.shape[0], matrix[0, 0] / 2, *(matrix[:2, 2] + 0.5) / 2)
            sights.append(Sight(replace(depth_map.view, camera=camera), depths))
        return sights

    def _vote(self, index: int, chosen: Array, states: Sequence[Array], tolerance: float) -> tuple[Array, Array, Array]:
        """Per chosen pixel of one map: whether it passes, and the weighted sums of position, normal, colour and 1.

        The third result is (maps, chosen pixels): the flat index of the agreeing pixel in that map, or -1.
        """
        starts, origin = _lift(self._cameras[index], self._maps[index].planes, chosen), self._maps[index].view.centre
        sums, votes = np.zeros((len(starts), 10)), np.zeros((len(starts), 3), np.int32)
        hits = np.full((len(self._maps), len(starts)), -1, np.int32)
        for other, theirs in enumerate(self._maps):
            view = (self._cameras[other], theirs.planes, states[other], self._colours[other])
            _vote_from_view(starts, origin, *view, tolerance, sums, votes, hits[other])
        agreeing, against, converging = votes.T
        return (agreeing >= self._min_views) & (agreeing > _VETO * against) & (converging > 0), sums, hits


def _resized(image: Array, shape: tuple[int, ...]) -> Array:
    if image.shape[:2] != shape:
        image = cv2.resize(image, shape[::-1], interpolation=cv2.INTER_AREA)
    return np.atleast_3d(image)


@inlined
def _surface(camera: Array, plane: Array, row: int, column: int) -> tuple[float, ...]:
    """A pixel's point and unit normal in the world. A camera is: rotation, centre, focal length, cx, cy."""
    x, y = (column - camera[13]) / camera[12], (row - camera[14]) / camera[12]
    depth = 1 / plane[0]
    nx, ny = -plane[1] * camera[12], -plane[2] * camera[12]
    nz = -plane[0] - nx * x - ny * y
    scale = 1 / np.sqrt(nx * nx + ny * ny + nz * nz)
    return (
        camera[9] + (camera[0] * x + camera[3] * y + camera[6]) * depth,
        camera[10] + (camera[1] * x + camera[4] * y + camera[7]) * depth,
        camera[11] + (camera[2] * x + camera[5] * y + camera[8]) * depth,
        (camera[0] * nx + camera[3] * ny + camera[6] * nz) * scale,
        (camera[1] * nx + camera[4] * ny + camera[7] * nz) * scale,
        (camera[2] * nx + camera[5] * ny + camera[8] * nz) * scale,
    )


@numba.njit(nogil=True, cache=True, error_model="numpy")
def _lift(camera: Array, planes: Array, chosen: Array) -> Array:
    """(n, 6): the chosen pixels' points and normals."""
    starts, count = np.empty((chosen.sum(), 6)), 0
    for row in range(chosen.shape[0]):
        for column in range(chosen.shape[1]):
            if chosen[row, column]:
                for k, value in enumerate(_surface(camera, planes[row, column], row, column)):
                    starts[count, k] = value
                count += 1
    return starts


@kernel
def _vote_from_view(
    starts: Array,
    origin: Array,
    camera: Array,
    planes: Array,
    states: Array,
    colours: Array,
    tolerance: float,
    sums: Array,
    votes: Array,
    hits: Array,
) -> None:
    """Add one view's votes on points seen from `origin`. Columns: agrees, sees through, agrees with parallax."""
    height, width = states.shape
    for i in range(len(starts)):
        dx, dy, dz = starts[i, 0] - camera[9], starts[i, 1] - camera[10], starts[i, 2] - camera[11]
        depth = camera[6] * dx + camera[7] * dy + camera[8] * dz
        per_metre = camera[12] / depth
        u = (camera[0] * dx + camera[1] * dy + camera[2] * dz) * per_metre + camera[13]
        v = (camera[3] * dx + camera[4] * dy + camera[5] * dz) * per_metre + camera[14]
        if not (depth > 0 and -0.5 < u < width - 0.5 and -0.5 < v < height - 0.5):
            continue
        row, column = int(v + 0.5), int(u + 0.5)
        if states[row, column] == _UNKNOWN:
            continue
        plane = planes[row, column]
        behind = (1 / (plane[0] + plane[1] * (u - column) + plane[2] * (v - row)) - depth) * per_metre
        if not abs(behind) < tolerance:
            votes[i, 1] += behind > _SEEN_THROUGH * tolerance and plane[3] < _TRUSTED_COST
            continue
        found = _surface(camera, plane, row, column)
        if found[3] * starts[i, 3] + found[4] * starts[i, 4] + found[5] * starts[i, 5] < _NORMALS_AGREE:
            continue
        weight = per_metre * per_metre / (plane[3] + 0.1)
        for k in range(6):
            sums[i, k] += weight * found[k]
        for k in range(3):
            sums[i, 6 + k] += weight * colours[row, column, min(k, colours.shape[2] - 1)]
        sums[i, 9] += weight
        ex, ey, ez = starts[i, 0] - origin[0], starts[i, 1] - origin[1], starts[i, 2] - origin[2]
        lengths = (dx * dx + dy * dy + dz * dz) * (ex * ex + ey * ey + ez * ez)
        votes[i, 0] += 1
        votes[i, 2] += (dx * ex + dy * ey + dz * ez) ** 2 < _MIN_PARALLAX**2 * lengths
        hits[i] = row * width + column
