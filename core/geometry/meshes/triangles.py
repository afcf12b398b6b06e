"""Vectors and triangles as tuples, for numba kernels: they stay in registers, where small arrays would be allocated."""

from __future__ import annotations

import numba

from ..arrays import Array

Vector = tuple[float, float, float]
Triangle = tuple[Vector, Vector, Vector]


@numba.njit(nogil=True)
def row(array: Array, index: int) -> Vector:
    return array[index, 0], array[index, 1], array[index, 2]


@numba.njit(nogil=True)
def minus(u: Vector, v: Vector) -> Vector:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@numba.njit(nogil=True)
def along(start: Vector, direction: Vector, steps: float) -> Vector:
    return start[0] + steps * direction[0], start[1] + steps * direction[1], start[2] + steps * direction[2]


@numba.njit(nogil=True)
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@numba.njit(nogil=True)
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@numba.njit(nogil=True, error_model="numpy")
def unit(u: Vector) -> Vector:
    """The vector at length 1. A zero vector stays zero."""
    scale = 1 / (dot(u, u) + 1e-300) ** 0.5
    return u[0] * scale, u[1] * scale, u[2] * scale


@numba.njit(nogil=True)
def normal_of(triangle: Triangle) -> Vector:
    """The normal, scaled by twice the triangle's area."""
    return cross(minus(triangle[1], triangle[0]), minus(triangle[2], triangle[0]))


@numba.njit(nogil=True, error_model="numpy")
def to_triangle(point: Vector, triangle: Triangle) -> Vector:
    """The vector from the point to the nearest point of a triangle, which may have no area."""
    a, b, c = minus(triangle[0], point), minus(triangle[1], point), minus(triangle[2], point)
    ab, bc, ca = minus(b, a), minus(c, b), minus(a, c)
    normal = cross(ab, bc)
    size = dot(normal, normal)
    has_plane = size > 1e-20 * dot(ab, ab) * dot(bc, bc)  # below that the normal is rounding noise
    if has_plane and min(dot(cross(a, ab), normal), dot(cross(b, bc), normal), dot(cross(c, ca), normal)) >= 0:
        return along((0.0, 0.0, 0.0), normal, dot(a, normal) / size)
    best = _to_edge(a, ab)
    for other in (_to_edge(b, bc), _to_edge(c, ca)):
        if dot(other, other) < dot(best, best):
            best = other
    return best


@numba.njit(nogil=True, error_model="numpy")
def _to_edge(start: Vector, edge: Vector) -> Vector:
    length = dot(edge, edge)
    return along(start, edge, min(max(-dot(start, edge) / length, 0.0), 1.0) if length > 0 else 0.0)
