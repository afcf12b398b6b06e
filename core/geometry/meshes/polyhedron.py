"""Solids of flat polygons, as city models hold them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ..arrays import Array, Points
from .mesh import Mesh
from .surfaces import Semantics, SemanticSurface
from .topology import components, normalised

LEVELS = ("1.2", "1.3", "2.2", "2.3")  # of detail, after Biljecki, Ledoux and Stoter
Rings = tuple[Array, ...]  # of vertex numbers; the outer one is first, and counter-clockwise seen from outside


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """One closed shell, or several that stand apart. Each polygon's kind is a surface type of CityJSON."""

    vertices: Points
    polygons: tuple[Rings, ...]
    kinds: tuple[str, ...] = ()

    @cached_property
    def area_vectors(self) -> Array:
        """Each polygon's outward normal, scaled by its area."""
        return np.array([sum(ring_vector(self.vertices[ring]) for ring in rings) for rings in self.polygons])

    @property
    def areas(self) -> Array:
        return np.linalg.norm(self.area_vectors, axis=1)

    @property
    def normals(self) -> Array:
        return normalised(self.area_vectors)

    @property
    def shapes(self) -> list[shapely.Polygon]:
        """In three dimensions."""
        return [
            shapely.Polygon(self.vertices[outer], [self.vertices[hole] for hole in holes])
            for outer, *holes in self.polygons
        ]

    @property
    def mesh(self) -> Mesh:
        return Mesh(self.vertices, np.vstack(self._triangles))

    @property
    def owners(self) -> Array:
        """For each face of `mesh`, its polygon."""
        return np.repeat(np.arange(len(self.polygons)), [len(faces) for faces in self._triangles])

    @property
    def surfaces(self) -> tuple[SemanticSurface, ...]:
        rows = zip(self.kinds, self.normals.tolist(), self.areas.tolist())
        return tuple(SemanticSurface(kind, True, tuple(normal), area) for kind, normal, area in rows)

    @property
    def semantics(self) -> Semantics:
        """Of `mesh`."""
        return Semantics(self.surfaces, self.owners)

    @property
    def volume(self) -> float:
        corners = self.vertices[[rings[0][0] for rings in self.polygons]] - self.vertices[0]
        return float((corners * self.area_vectors).sum() / 3)

    def of_kind(self, kind: str) -> Array:
        """The numbers of those polygons."""
        return np.flatnonzero(np.array(self.kinds) == kind)

    def moved(self, offset: Array) -> Polyhedron:
        moved = replace(self, vertices=self.vertices + offset)
        # Rounding could tip the choice between two diagonals, and a texture goes by the triangles.
        vars(moved).update({name: known for name, known in vars(self).items() if name == "_triangles"})
        return moved

    def shell_numbers(self) -> Array:
        """For each polygon, the shell that it belongs to."""
        links = [(rings[0][0], vertex) for rings in self.polygons for ring in rings for vertex in ring]
        labels = components(len(self.vertices), np.array(links))
        return np.unique(labels[[rings[0][0] for rings in self.polygons]], return_inverse=True)[1]

    def shells(self) -> list[Polyhedron]:
        numbers = self.shell_numbers()
        return [self.taken(np.flatnonzero(numbers == shell).tolist()) for shell in range(numbers.max() + 1)]

    def taken(self, chosen: Sequence[int]) -> Polyhedron:
        """Those polygons, with only their own vertices."""
        used = np.unique(np.concatenate([ring for index in chosen for ring in self.polygons[index]]))
        polygons = tuple(tuple(np.searchsorted(used, ring) for ring in self.polygons[index]) for index in chosen)
        return Polyhedron(self.vertices[used], polygons, tuple(self.kinds[index] for index in chosen if self.kinds))

    @cached_property
    def _triangles(self) -> list[Array]:
        return [triangles_of(self.vertices, rings) for rings in self.polygons]


@dataclass(frozen=True, eq=False)
class PolygonModel:
    """A building at each level that could be made of it. There is at least the lowest."""

    levels: dict[str, Polyhedron]
    # For each polygon of the finest, unless that is a block: the share against a neighbour, and the share seen.
    shared: tuple[float, ...] = ()
    seen: tuple[float, ...] = ()

    @property
    def lod(self) -> str:
        return max(self.levels)

    @property
    def finest(self) -> Polyhedron:
        return self.levels[self.lod]

    @property
    def has_roof_shape(self) -> bool:
        return self.lod.startswith("2")

    def moved(self, offset: Array) -> PolygonModel:
        return replace(self, levels={lod: solid.moved(offset) for lod, solid in self.levels.items()})


def ring_vector(points: Points) -> Array:
    """The ring's normal, scaled by its area."""
    offsets = points - points[0]
    products = offsets[:-1].T @ offsets[1:]
    return (products - products.T)[[1, 2, 0], [2, 0, 1]] / 2


def plane_axes(normal: Array) -> Array:
    """Rows of two unit vectors in the plane, which turn counter-clockwise about the unit `normal`, and that normal."""
    x, y, z = normal.tolist()
    level = float(np.hypot(x, y))
    east, north = (-y / level, x / level) if level > 1e-9 else (1.0, 0.0)
    return np.array([[east, north, 0], [-z * north, z * east, x * north - y * east], [x, y, z]])


def in_own_plane(vertices: Points, rings: Rings) -> list[Points]:
    """Each ring, turned so that the polygon lies flat and faces up."""
    axes = plane_axes(normalised(ring_vector(vertices[rings[0]])))
    return [(vertices[ring] - vertices[rings[0][0]]) @ axes.T for ring in rings]


def triangles_of(vertices: Points, rings: Rings) -> Array:
    """The constrained Delaunay triangles of a valid polygon, which are those that validators judge it by."""
    if len(rings) == 1 and len(rings[0]) == 3:
        return rings[0][None]
    flat = [ring[:, :2] for ring in in_own_plane(vertices, rings)]
    pieces = shapely.constrained_delaunay_triangles(shapely.Polygon(flat[0], flat[1:]))
    corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3] @ [1, 1j]
    number_at = dict(zip((np.vstack(flat) @ [1, 1j]).tolist(), np.concatenate(rings).tolist()))
    faces = np.array([number_at[corner] for corner in corners.ravel().tolist()], np.int64).reshape(-1, 3)
    clockwise = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag < 0
    return np.where(clockwise[:, None], faces[:, ::-1], faces)
