"""A box that is cut into convex cells, plane by plane. Neighbours share their faces, edges and vertices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array, Points

OUTSIDE, BASE = 0, 4  # the cell around the box, and the plane of its bottom
BOX_PLANES = 6
_ON_PLANE_M = 1e-7
_BOX_SIDES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))


@dataclass(frozen=True, eq=False)
class Partition:
    """Face f has the corners from `starts[f]` to `starts[f + 1]`, counter-clockwise seen from the cell in front."""

    vertices: Points
    corners: Array  # each corner's vertex
    starts: Array
    cells: Array  # (faces, 2): behind and in front
    face_planes: Array
    planes: Array  # (planes, 4): normal and offset

    @property
    def corner_faces(self) -> Array:
        return np.repeat(np.arange(len(self.cells)), np.diff(self.starts))

    @property
    def following(self) -> Array:
        """The next corner of the same face."""
        after = np.arange(len(self.corners)) + 1
        after[self.starts[1:] - 1] = self.starts[:-1]
        return after

    @property
    def areas(self) -> Array:
        doubled = np.cross(self.vertices[self.corners], self.vertices[self.corners[self.following]])
        return np.linalg.norm(np.add.reduceat(doubled, self.starts[:-1]), axis=1) / 2


class CellComplex:
    def __init__(self, low: Array, high: Array) -> None:
        xs, ys, zs = zip(low.tolist(), high.tolist())
        self._vertices = [(x, y, z) for x in xs for y in ys for z in zs]
        self.planes = [sign * np.r_[np.eye(3)[k], end[k]] for k in range(3) for sign, end in ((-1, low), (1, high))]
        self._rings = [list(ring) for ring in _BOX_SIDES]
        self._sides = [[1, OUTSIDE] for _ in _BOX_SIDES]
        self._face_planes = list(range(6))
        self._faces: list[list[int]] = [[], list(range(6))]  # of each cell
        # An edge is cut once. The other faces along it learn of that when they are next looked at.
        self._middles: dict[tuple[int, int], int] = {}

    def add_plane(self, normal: Array, offset: float) -> int:
        self.planes.append(np.r_[normal, offset])
        return len(self.planes) - 1

    def split(self, cell: int, plane: int) -> int | None:
        """The cell keeps what is behind the plane. Gives the new cell in front, or None if the plane misses it."""
        heights = self._heights(cell, plane)
        if min(heights.values()) >= 0 or max(heights.values()) <= 0:
            return None
        front, faces = len(self._faces), self._faces[cell]
        self._faces[cell] = []
        self._faces.append([])
        rim: dict[int, int] = {}
        for piece in [piece for face in faces for piece in self._cut_face(face, cell, heights)]:
            ring, sides = self._rings[piece], self._sides[piece]
            if any(heights[vertex] > 0 for vertex in ring):
                sides[sides.index(cell)] = front
                self._faces[front].append(piece)
                continue
            self._faces[cell].append(piece)
            for start, end in zip(ring, ring[1:] + ring[:1]):
                if heights[start] == 0 == heights[end]:
                    rim.update({end: start} if sides[0] == cell else {start: end})
        self._add_face(_chained(rim), [cell, front], plane, (cell, front))
        return front

    def finished(self) -> Partition:
        rings = [self._ring(face) for face in range(len(self._rings))]
        return Partition(
            np.array(self._vertices),
            np.array([vertex for ring in rings for vertex in ring], np.int64),
            np.cumsum([0, *map(len, rings)], dtype=np.int64),
            np.array(self._sides, np.int64),
            np.array(self._face_planes, np.int64),
            np.array(self.planes),
        )

    def _heights(self, cell: int, plane: int) -> dict[int, float]:
        """Of the cell's vertices above the plane."""
        a, b, c, offset = self.planes[plane].tolist()
        heights = {}
        for vertex in {vertex for face in self._faces[cell] for vertex in self._ring(face)}:
            x, y, z = self._vertices[vertex]
            height = a * x + b * y + c * z - offset
            heights[vertex] = height if abs(height) > _ON_PLANE_M else 0.0
        return heights

    def _ring(self, face: int) -> list[int]:
        ring, index = self._rings[face], 0
        while index < len(ring):
            if (middle := self._middles.get((ring[index - 1], ring[index]))) is None:
                index += 1
            else:
                ring.insert(index, middle)
        return ring

    def _cut_face(self, face: int, cell: int, heights: dict[int, float]) -> tuple[int, ...]:
        """The face, and its second piece if the plane runs through it."""
        ring = self._rings[face]
        own = [heights[vertex] for vertex in ring]
        if min(own) >= 0 or max(own) <= 0:
            return (face,)
        for start, end in zip(ring, ring[1:] + ring[:1]):
            if heights[start] * heights[end] < 0 and (start, end) not in self._middles:
                share = heights[start] / (heights[start] - heights[end])
                x, y, z = (a + share * (b - a) for a, b in zip(self._vertices[start], self._vertices[end]))
                self._middles[start, end] = self._middles[end, start] = len(self._vertices)
                heights[len(self._vertices)] = 0.0
                self._vertices.append((x, y, z))
        ring, sides = self._ring(face), self._sides[face]
        self._rings[face] = [vertex for vertex in ring if heights[vertex] <= 0]
        beyond = [vertex for vertex in ring if heights[vertex] >= 0]
        return face, self._add_face(beyond, list(sides), self._face_planes[face], (sum(sides) - cell,))

    def _add_face(self, ring: list[int], sides: list[int], plane: int, cells: tuple[int, ...]) -> int:
        face = len(self._rings)
        self._rings.append(ring)
        self._sides.append(sides)
        self._face_planes.append(plane)
        for cell in cells:
            self._faces[cell].append(face)
        return face


def _chained(rim: dict[int, int]) -> list[int]:
    ring, vertex = [], min(rim, default=-1)
    while vertex in rim:
        ring.append(vertex)
        vertex = rim.pop(vertex)
    if rim or len(ring) < 3 or vertex != ring[0]:
        raise ArithmeticError("its planes meet too nearly in one line")
    return ring
