"""A tree of bounding boxes over faces, which can follow them as they change.

It is a (2 leaves, 6) array of lows and highs. Node 1 is the root, node i has the children 2i and 2i + 1, and
face f is node leaves + f. So the faces must be in `spatial_order` for it to be quick.
"""

from __future__ import annotations

import numba
import numpy as np

from ..arrays import Array, Points
from .triangles import Triangle

Box = tuple[float, float, float, float, float, float]


def spatial_order(points: Points) -> Array:
    """The indices that sort the points along a Morton curve, which keeps neighbours together."""
    cells = ((points - points.min(axis=0)) * ((2**21 - 1) / max(np.ptp(points, axis=0).max(), 1e-300))).astype(np.int64)
    masks = (0x1F00000000FFFF, 0x1F0000FF0000FF, 0x100F00F00F00F00F, 0x10C30C30C30C30C3, 0x1249249249249249)
    for shift, mask in zip((32, 16, 8, 4, 2), masks):
        cells = (cells | cells << shift) & mask
    return np.argsort(cells[:, 0] | cells[:, 1] << 1 | cells[:, 2] << 2, kind="stable")


def box_tree(vertices: Points, faces: Array) -> Array:
    leaves = 1 << int(len(faces) - 1).bit_length()
    tree = np.empty((2 * leaves, 6))
    _fill(tree, vertices, faces)
    return tree


@numba.njit(cache=True, nogil=True)
def _fill(tree: Array, vertices: Points, faces: Array) -> None:
    leaves = len(tree) // 2
    for node in range(len(tree) - 1, 0, -1):
        for axis in range(3):
            low, high = np.inf, -np.inf
            if node < leaves:
                low = min(tree[2 * node, axis], tree[2 * node + 1, axis])
                high = max(tree[2 * node, axis + 3], tree[2 * node + 1, axis + 3])
            elif node - leaves < len(faces):
                for corner in range(3):
                    value = vertices[faces[node - leaves, corner], axis]
                    low, high = min(low, value), max(high, value)
            tree[node, axis], tree[node, axis + 3] = low, high


@numba.njit(nogil=True)
def box_of(triangle: Triangle, margin: float) -> Box:
    a, b, c = triangle
    low = min(a[0], b[0], c[0]) - margin, min(a[1], b[1], c[1]) - margin, min(a[2], b[2], c[2]) - margin
    high = max(a[0], b[0], c[0]) + margin, max(a[1], b[1], c[1]) + margin, max(a[2], b[2], c[2]) + margin
    return low[0], low[1], low[2], high[0], high[1], high[2]


@numba.njit(nogil=True)
def around_both(a: Box, b: Box) -> Box:
    return min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2]), max(a[3], b[3]), max(a[4], b[4]), max(a[5], b[5])


@numba.njit(nogil=True)
def overlap(a: Box, b: Box) -> bool:
    return (a[0] <= b[3]) & (b[0] <= a[3]) & (a[1] <= b[4]) & (b[1] <= a[4]) & (a[2] <= b[5]) & (b[2] <= a[5])


@numba.njit(nogil=True)
def box_at(tree: Array, node: int) -> Box:
    return tree[node, 0], tree[node, 1], tree[node, 2], tree[node, 3], tree[node, 4], tree[node, 5]


@numba.njit(nogil=True)
def faces_in(tree: Array, box: Box, found: Array) -> int:
    """Write the faces whose boxes touch `box` to `found`, and give their number."""
    leaves, count, node = len(tree) // 2, 0, 1
    while node:
        if overlap(box_at(tree, node), box):
            if node < leaves:
                node *= 2
                continue
            found[count] = node - leaves
            count += 1
        while node & 1:
            node >>= 1
        node += node > 0
    return count


@numba.njit(nogil=True)
def place(tree: Array, face: int, box: Box) -> None:
    """Give a face a new box. Its ancestors grow to hold it, and never shrink."""
    node = len(tree) // 2 + face
    while node:
        for side in range(6):
            tree[node, side] = box[side]
        node >>= 1
        above = box_at(tree, node)
        box = around_both(box, above)
        if box == above:
            break
