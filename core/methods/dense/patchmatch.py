"""One PatchMatch sweep over the masked pixels of one view."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...geometry.arrays import Array
from .cost import (
    UNSEEN,
    Stereo,
    f32,
    inlined,
    kernel,
    plane_cost,
    reference_window,
    select_views,
    settled_cost,
    world_normal,
)

_STEEPEST = f32(4.0)  # the tangent of the largest angle between a plane and the image
_SAME_PLANE = f32(0.12)  # planes that differ by less, in GSDs of depth at the window's edge, count as one
_SAME_SURFACE = f32(3.0)  # a plane within this many GSDs of depth is assumed to be seen by the same views
_WINDOW_RADIUS = f32(2.0)
_POOR = f32(0.45)
# A plane that misses a ledge still correlates well. So a pixel stops searching only at a cost that noise explains.
_NOISE_COST, _PHOTO_VARIANCE, _WELL_SEEN = f32(0.03), f32(1.0), f32(0.3)
_NO_MATCH = f32(0.55)
_BLANK_CONTRAST = f32(4.0)  # grey levels
_WORSE_THAN_COARSE = f32(0.08)


class Search(NamedTuple):
    """Where one view's planes may lie, and the settings of one sweep."""

    mask: Array  # (height, width) bool: the pixels that have a plane
    active: Array  # those among them that are to be improved
    intrinsics: Array  # float32: focal length, cx, cy
    box: Array  # (4, 5) float32: a direction in the camera and two limits, for the volume's axes and for depth
    normals: Array  # (n, 3) float32, in the camera: directions that buildings favour
    step: float  # float32: the size of a refinement, in ground pixels
    restarts: int  # random planes tried where the match is poor
    inherit: bool  # whether the costs are a coarser level's, to be kept where this level sees no texture
    turn: int  # which corner the sweep starts from; also the seed


@inlined
def _random(state: int) -> tuple[int, float]:
    """The next state, and a number from -1 to 1."""
    state = (state * 1103515245 + 12345) & 0x7FFFFFFF
    return state, f32(state >> 7) * f32(2**-23) - f32(1)


@inlined
def _inverse_depth_range(box: Array, ray_x: float, ray_y: float) -> tuple[float, float]:
    near, far = f32(0.1), f32(1e9)
    for axis in range(len(box)):
        slab = box[axis]
        along = slab[0] * ray_x + slab[1] * ray_y + slab[2] + f32(1e-12)
        near = max(near, min(slab[3] / along, slab[4] / along))
        far = min(far, max(slab[3] / along, slab[4] / along))
    return f32(1) / max(far, near), f32(1) / near


@inlined
def _favoured_slopes(search: Search, draw: float, ray_x: float, ray_y: float) -> tuple[float, float]:
    normal = search.normals[min(int(abs(draw) * len(search.normals)), len(search.normals) - 1)]
    facing = normal[0] * ray_x + normal[1] * ray_y + normal[2] + f32(1e-12)
    return normal[0] / facing, normal[1] / facing


@inlined
def _best_towards(planes: Array, mask: Array, row: int, column: int, down: int, right: int) -> tuple[int, int]:
    """The best-matched pixel some way off in one direction; the pixel itself if there is none."""
    best, found = UNSEEN, (row, column)
    for distance in (3, 6, 11, 19):
        r, c = row + down * distance, column + right * distance
        if 0 <= r < mask.shape[0] and 0 <= c < mask.shape[1] and mask[r, c] and planes[r, c, 3] < best:
            best, found = planes[r, c, 3], (r, c)
    return found


@inlined
def _neighbour(planes: Array, mask: Array, row: int, column: int, down: int, right: int, which: int) -> tuple[int, int]:
    """The pixel to copy a plane from. 0 and 1 were just visited; 2 and 3 are the best ones further ahead."""
    if which == 0:
        return row, min(max(column - right, 0), mask.shape[1] - 1)
    if which == 1:
        return min(max(row - down, 0), mask.shape[0] - 1), column
    return _best_towards(planes, mask, row, column, down * (which - 2), right * (3 - which))


@inlined
def _improve(stereo: Stereo, search: Search, planes: Array, row: int, column: int, down: int, right: int) -> None:
    x, y = f32(column), f32(row)
    focal = search.intrinsics[0]
    ray_x, ray_y = (x - search.intrinsics[1]) / focal, (y - search.intrinsics[2]) / focal
    lowest, highest = _inverse_depth_range(search.box, ray_x, ray_y)
    weights, pattern, contrast = reference_window(stereo, x, y)
    every_view = (1 << len(stereo.pairs)) - 1

    here = planes[row, column]
    best: Any = (min(max(here[0], lowest), highest), here[1], here[2])
    well_seen = _NOISE_COST + _PHOTO_VARIANCE / (contrast * contrast)
    well_seen = min(well_seen, _WELL_SEEN) if search.inherit else f32(-1)
    cost, views, settled = select_views(stereo, x, y, best, weights, pattern, well_seen)
    pixel = best[0] / focal  # the inverse depth that one ground pixel spans
    state = ((row * 40503 + column) * 2654435761 + search.turn * 974711) >> 5 & 0x7FFFFFFF

    # Four neighbours' planes, three refinements, then random planes. One loop, so that the cost has one call.
    for trial in range(6 if settled else 7 + search.restarts):
        if settled and 2 <= trial <= 3:
            continue
        state, a = _random(state)
        state, b = _random(state)
        w, wx, wy = best
        if trial < 4:
            r, c = _neighbour(planes, search.mask, row, column, down, right, trial)
            if not search.mask[r, c] or (r == row and c == column):
                continue
            wx, wy = planes[r, c, 1], planes[r, c, 2]
            w = planes[r, c, 0] + wx * f32(column - c) + wy * f32(row - r)
        elif trial == 4:
            w += a * search.step * pixel
        elif trial == 5:
            wx += a * search.step * f32(0.25) * (pixel + abs(wx))
            wy += b * search.step * f32(0.25) * (pixel + abs(wy))
        elif trial == 6:
            slope_x, slope_y = _favoured_slopes(search, a, ray_x, ray_y)
            wx, wy = slope_x * pixel, slope_y * pixel
        elif cost < _POOR and trial > 7:
            break
        else:
            state, depth = _random(state)
            w = lowest + (highest - lowest) * abs(depth)
            slope_x, slope_y = _favoured_slopes(search, a, ray_x, ray_y) if trial & 1 else (a + a, b + b)
            wx, wy = slope_x * pixel, slope_y * pixel

        apart = abs(w - best[0]) + _WINDOW_RADIUS * (abs(wx - best[1]) + abs(wy - best[2]))
        if not lowest <= w <= highest or apart < _SAME_PLANE * pixel or max(abs(wx), abs(wy)) > _STEEPEST * pixel:
            continue
        nearby = apart < _SAME_SURFACE * pixel
        if settled and not nearby:
            continue
        chosen = views if settled or (nearby and views) else every_view
        tried, seen = plane_cost(stereo, x, y, (w, wx, wy), weights, pattern, chosen, cost)
        if tried < cost:
            best, cost, views = (w, wx, wy), tried, views if settled else seen
    is_blank = search.inherit and not settled and contrast < _BLANK_CONTRAST
    if is_blank and cost > max(here[3] + _WORSE_THAN_COARSE, _NO_MATCH):
        return  # a blank window matches only noise here, so keep the coarser level's plane
    here[0], here[1], here[2], here[3] = best[0], best[1], best[2], settled_cost(stereo, cost) if settled else cost


@kernel
def sweep(stereo: Stereo, search: Search, planes: Array) -> None:
    """Improve `planes` in place: (height, width, 4) float32, a plane and its cost per pixel."""
    height, width = search.mask.shape
    down = -1 if search.turn & 1 else 1
    right = -1 if (search.turn + 1) & 2 else 1
    for i in range(height):
        row = i if down > 0 else height - 1 - i
        for j in range(width):
            column = j if right > 0 else width - 1 - j
            if search.active[row, column]:
                _improve(stereo, search, planes, row, column, down, right)


@kernel
def upsample(coarse: Array, fine: Array) -> None:
    """Fill planes of twice the resolution: each fine pixel continues its coarse pixel's plane."""
    for row in range(fine.shape[0]):
        for column in range(fine.shape[1]):
            plane, here = coarse[row // 2, column // 2], fine[row, column]
            wx, wy = plane[1] * f32(0.5), plane[2] * f32(0.5)
            here[0] = plane[0] + wx * (f32(column & 1) - f32(0.5)) + wy * (f32(row & 1) - f32(0.5))
            here[1], here[2], here[3] = wx, wy, plane[3]


@kernel
def publish(planes: Array, usable: Array, to_normal: Array, known: Array) -> None:
    """Write a view's part of `Stereo.known`."""
    height, width = usable.shape
    for row in range(height):
        for column in range(width):
            here, entry = planes[row, column], known[row * width + column]
            entry[0] = here[0] if usable[row, column] else f32(0)
            if usable[row, column]:
                entry[1], entry[2], entry[3] = world_normal(
                    to_normal, f32(column), f32(row), (here[0], here[1], here[2])
                )
