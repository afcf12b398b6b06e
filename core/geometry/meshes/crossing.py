"""Whether two faces pass through each other, or come nearer than a clearance without being joined there."""

from __future__ import annotations

import numba

from ..arrays import Array
from .triangles import Triangle, Vector, along, cross, dot, minus, normal_of, row, unit

Corners = tuple[int, int, int]


@numba.njit(nogil=True)
def corners_of(faces: Array, face: int) -> Corners:
    return faces[face, 0], faces[face, 1], faces[face, 2]


@numba.njit(nogil=True)
def triangle_of(vertices: Array, ids: Corners) -> Triangle:
    return row(vertices, ids[0]), row(vertices, ids[1]), row(vertices, ids[2])


@numba.njit(nogil=True)
def faces_cross(one: Triangle, one_ids: Corners, other: Triangle, other_ids: Corners, clearance: float) -> bool:
    """Faces that share a vertex or an edge cross if they meet anywhere else."""
    shared, own_sum, other_sum = 0, 0, 0
    for i in range(3):
        for j in range(3):
            if one_ids[i] == other_ids[j]:
                shared, own_sum, other_sum = shared + 1, own_sum + i, other_sum + j
    if shared == 0:
        return not _apart(one, other, clearance)
    if shared == 1:
        return _wedges_cross(_from(one, own_sum), _from(other, other_sum), clearance)
    return shared > 2 or _folded(_from(one, 3 - own_sum), other[3 - other_sum], clearance)


@numba.njit(nogil=True)
def _from(triangle: Triangle, first: int) -> Triangle:
    return triangle[first], triangle[(first + 1) % 3], triangle[(first + 2) % 3]


@numba.njit(nogil=True)
def _folded(one: Triangle, apex: Vector, clearance: float) -> bool:
    """Whether the neighbouring face, made of `one`'s last two corners and `apex`, is folded flat onto `one`."""
    hinge = unit(minus(one[2], one[1]))
    own, other = cross(hinge, minus(one[0], one[1])), cross(hinge, minus(apex, one[1]))
    opening = cross(own, other)
    return dot(own, other) > 0 and dot(opening, opening) <= clearance**2 * max(dot(own, own), dot(other, other))


@numba.njit(nogil=True)
def _wedges_cross(one: Triangle, other: Triangle, clearance: float) -> bool:
    """Faces with the same first corner meet elsewhere only if the far side of one touches the other."""
    a, b, c, d = minus(one[1], one[0]), minus(one[2], one[0]), minus(other[1], one[0]), minus(other[2], one[0])
    axis = unit(minus(unit(along(unit(a), unit(b), 1.0)), unit(along(unit(c), unit(d), 1.0))))
    if min(dot(a, axis), dot(b, axis), -dot(c, axis), -dot(d, axis)) > clearance:
        return False
    return not (
        _apart((one[1], one[2], one[2]), other, clearance) and _apart((other[1], other[2], other[2]), one, clearance)
    )


@numba.njit(nogil=True)
def _apart(one: Triangle, other: Triangle, clearance: float) -> bool:
    """Whether the faces are over `clearance` apart, by separating axes. It also holds for coplanar faces."""
    normals = normal_of(one), normal_of(other)
    for i in range(3):
        side, other_side = minus(one[i], one[(i + 1) % 3]), minus(other[i], other[(i + 1) % 3])
        for axis in (normals[i % 2], cross(normals[1], side), cross(normals[1], other_side), cross(normals[0], side)):
            if _parts(axis, one, other, clearance):
                return True
    for i in range(3):
        side = minus(one[i], one[(i + 1) % 3])
        for j in range(3):
            if _parts(cross(side, minus(other[j], other[(j + 1) % 3])), one, other, clearance):
                return True
    return False


@numba.njit(nogil=True)
def _parts(axis: Vector, one: Triangle, other: Triangle, clearance: float) -> bool:
    a, b, c = dot(axis, one[0]), dot(axis, one[1]), dot(axis, one[2])
    d, e, f = dot(axis, other[0]), dot(axis, other[1]), dot(axis, other[2])
    gap = max(min(a, b, c) - max(d, e, f), min(d, e, f) - max(a, b, c))
    return gap > 0 and gap * gap > clearance * clearance * dot(axis, axis)
