"""The cost of one slanted plane at one pixel: correlation with each source view, and agreement with its depth.

A plane is (w, wx, wy): the inverse depth at the pixel, and its change per column and per row.
Pixel centres are at whole numbers. Everything is float32.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np

from ...geometry.arrays import Array
from .lanes import load, sample, total

f32: Any = np.float32  # in kernels, `float` stands for it

# A view that matches worse than this is taken to be occluded. Its cost is capped here, so it favours no plane.
# That selects the views pixel by pixel.
UNSEEN = f32(0.7)
_GREY_SPREAD = f32(1 / 10)  # a sample this far from the centre's grey value has half the weight
_NOISE_VARIANCE = f32(0.02)  # keeps the correlation of a blank window at zero, not at chance
_GRAZING = f32(0.2)  # a source that sees the plane this much more edge-on than the reference is not used
_DISAGREEMENT = f32(0.2)  # the maximum cost that disagreeing with a source's depth map can add
_PER_NORMAL = f32(3.0)  # normals 48 degrees apart disagree fully
_ENOUGH_VIEWS = 3
_HOPE = f32(0.7)  # for stopping early: untried sources are assumed to cost this share of the best plane's cost

# Without reference counting, handing arrays from kernel to kernel costs nothing.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "arcp", "reassoc", "nsz"},
    "error_model": "numpy",
    "_nrt": False,
}
kernel: Any = numba.njit(nogil=True, cache=True, **_OPTIONS)
inlined: Any = numba.njit(forceinline=True, **_OPTIONS)


def _window_offsets() -> Array:
    """The 32 nearest pixels of the other colour on a chessboard: a disc nine pixels wide."""
    x, y = np.mgrid[-4:5, -4:5].reshape(2, -1)
    chosen = ((x + y) % 2 == 1) & (x**2 + y**2 <= 17)
    return np.array([y[chosen], x[chosen]], f32)


WINDOW = _window_offsets()


class Stereo(NamedTuple):
    """One reference view and its sources. Row 0 of `frames` is the reference, row 1 + s is source s."""

    packed: Array  # uint32: every view's image, as `lanes.sample` reads it
    known: Array  # (len(packed), 4) float32, the previous pass: inverse depth (0 if none) and normal in the world
    frames: Array  # (1 + sources, 3) int64: start, width, height
    # (sources, 17) float32. Pixel p at inverse depth w is A p + b w in the source, homogeneous. Columns 0-8 hold A,
    # 9-11 b, and 12-14 inv(A) b. Columns 15 and 16 scale the disagreement in inverse depth and in normal;
    # 15 is 0 where the source's depth map is not to be consulted.
    pairs: Array
    window: Array  # (2, lanes) float32: the samples' offsets in x and y
    to_normal: Array  # (3, 3) float32: from a plane's coefficients to its normal in the world


@inlined
def reference_window(stereo: Stereo, x: float, y: float) -> tuple[Any, Any, float]:
    """The samples' weights, their weighted and standardised grey values, and the window's contrast."""
    start, width, height = stereo.frames[0, 0], stereo.frames[0, 1], stereo.frames[0, 2]
    grey = sample(stereo.packed, start, width, height, load(stereo.window[0]) + x, load(stereo.window[1]) + y)
    grey = grey - f32(stereo.packed[start + int(y) * width + int(x)] & 255)
    likeness = grey * _GREY_SPREAD
    weights = 1 / (1 + likeness * likeness)
    weights = weights / total(weights)
    grey = grey - total(weights * grey)
    contrast = np.sqrt(total(weights * grey * grey) + _NOISE_VARIANCE)
    return weights, weights * grey / contrast, contrast


@inlined
def world_normal(to_normal: Array, x: float, y: float, plane: Any) -> tuple[float, float, float]:
    w, wx, wy = plane
    offset = w - wx * x - wy * y
    nx = to_normal[0, 0] * wx + to_normal[0, 1] * wy + to_normal[0, 2] * offset
    ny = to_normal[1, 0] * wx + to_normal[1, 1] * wy + to_normal[1, 2] * offset
    nz = to_normal[2, 0] * wx + to_normal[2, 1] * wy + to_normal[2, 2] * offset
    scale = f32(1) / np.sqrt(nx * nx + ny * ny + nz * nz)
    return nx * scale, ny * scale, nz * scale


@inlined
def view_cost(stereo: Stereo, source: int, x: float, y: float, plane: Any, weights: Any, pattern: Any) -> float:
    """One minus the weighted correlation, plus the disagreement in depth; at most UNSEEN."""
    w, wx, wy = plane
    m = stereo.pairs[source]
    start, width, height = (
        stereo.frames[source + 1, 0],
        stereo.frames[source + 1, 1],
        stereo.frames[source + 1, 2],
    )
    hx = m[0] * x + m[1] * y + m[2] + m[9] * w
    hy = m[3] * x + m[4] * y + m[5] + m[10] * w
    hz = m[6] * x + m[7] * y + m[8] + m[11] * w
    facing = f32(1) + wx * (m[12] - x * m[14]) + wy * (m[13] - y * m[14]) + w * m[14]
    u, v = hx / hz, hy / hz
    if not (hz > 0 and facing > _GRAZING * hz and 0 <= u <= width - 1 and 0 <= v <= height - 1):
        return UNSEEN
    centre = start + int(v + f32(0.5)) * width + int(u + f32(0.5))

    dx, dy = load(stereo.window[0]), load(stereo.window[1])
    scale = 1 / (dx * (m[6] + m[11] * wx) + dy * (m[7] + m[11] * wy) + hz)
    us = (dx * (m[0] + m[9] * wx) + dy * (m[1] + m[9] * wy) + hx) * scale
    vs = (dx * (m[3] + m[10] * wx) + dy * (m[4] + m[10] * wy) + hy) * scale
    grey = sample(stereo.packed, start, width, height, us, vs) - f32(stereo.packed[centre] & 255)
    weighted = weights * grey
    mean = total(weighted)
    variance = max(total(weighted * grey) - mean * mean, f32(0)) + _NOISE_VARIANCE
    cost = f32(1) - total(pattern * grey) / np.sqrt(variance)
    if m[15] > 0 and cost < UNSEEN:
        theirs = stereo.known[centre]
        nx, ny, nz = world_normal(stereo.to_normal, x, y, plane)
        apart = abs(w - theirs[0] * hz) * m[15]
        apart += (f32(1) - nx * theirs[1] - ny * theirs[2] - nz * theirs[3]) * _PER_NORMAL * m[16]
        cost += _DISAGREEMENT * min(apart, f32(1))
    return min(cost, UNSEEN)


@kernel
def select_views(
    stereo: Stereo, x: float, y: float, plane: Any, weights: Any, pattern: Any, well_seen: float
) -> tuple[float, int, bool]:
    """The plane's cost as `plane_cost` counts it, and the bit set of the sources that see it.

    Once a few sources cost less than `well_seen`, the others are skipped and the third result, "settled", is true.
    """
    count = len(stereo.pairs)
    cost, good_cost, seen, good, good_count = f32(0), f32(0), 0, 0, 0
    for source in range(count):
        source_cost = view_cost(stereo, source, x, y, plane, weights, pattern)
        cost += source_cost
        seen |= int(source_cost < UNSEEN) << source
        if source_cost < well_seen:
            good_cost, good, good_count = good_cost + source_cost, good | 1 << source, good_count + 1
            if good_count == _ENOUGH_VIEWS:
                return (good_cost + UNSEEN * f32(count - good_count)) / f32(count), good, True
    return cost / f32(count), seen, False


@inlined
def settled_cost(stereo: Stereo, cost: float) -> float:
    """A settled pixel's cost without the charge for the sources that were not looked at."""
    return UNSEEN - (UNSEEN - cost) * f32(len(stereo.pairs) / _ENOUGH_VIEWS)


@kernel
def plane_cost(
    stereo: Stereo, x: float, y: float, plane: Any, weights: Any, pattern: Any, views: int, to_beat: float
) -> tuple[float, int]:
    """The mean cost over all sources, of which only those in the bit set `views` are looked at.

    Also the bit set of the sources that see the plane. Gives up once it is unlikely to come under `to_beat`.
    """
    count = len(stereo.pairs)
    left = 0
    for source in range(count):
        left += views >> source & 1
    cost = UNSEEN * f32(count - left)
    # The sources still to come are not expected to match much better than they do for the plane to beat.
    hope = _HOPE * (to_beat * f32(count) - cost) / f32(max(left, 1))
    seen = 0
    for source in range(count):
        if views >> source & 1:
            source_cost = view_cost(stereo, source, x, y, plane, weights, pattern)
            cost, left = cost + source_cost, left - 1
            if cost + hope * f32(left) > to_beat * f32(count):
                return UNSEEN, 0
            seen |= int(source_cost < UNSEEN) << source
    return cost / f32(count), seen
