"""What the ground filter knows of each face."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.sampling import face_samples
from ...geometry.meshes.topology import Edges, normalised, sum_at_vertices

_DETAIL_M = 0.4  # faces smaller than this follow the noise, and are judged together with their neighbours
_MAX_RINGS = 4
_CREASE_DEG = 60.0
_ROUGH, _MIN_ROUGH_DEG = 2.5, 20.0  # times the usual roughness of what lies level
_LEVEL_DEG = 45.0


@dataclass(frozen=True, eq=False)
class Facets:
    """Angles are in degrees from straight up, so 90 is a wall and 180 a ceiling."""

    edge_m: float  # the median length
    angles: Array
    slopes: Array  # the same, with the noise of small faces evened out
    roughness: Array  # the deviation of the neighbours' normals from the face's own
    neighbours: Array  # (n, 2) faces that share an edge
    points: Points  # samples, at least one on each face
    owners: Array  # the face of each sample
    areas: Array  # that each sample stands for

    @cached_property
    def roughest_deg(self) -> float:
        """What is rougher than this is more than the mesh's noise."""
        level = self.owners[self.slopes[self.owners] < _LEVEL_DEG]
        return max(_ROUGH * float(np.median(self.roughness[level])) if len(level) else 0.0, _MIN_ROUGH_DEG)

    @classmethod
    def of(cls, mesh: Mesh, spacing_m: float) -> Facets:
        vectors = mesh.area_vectors
        areas, normals = np.linalg.norm(vectors, axis=1), normalised(vectors)
        edge_m = float(np.median(np.linalg.norm(np.subtract(*mesh.vertices[mesh.faces[:, :2].T]), axis=1)))
        neighbours = Edges.of(mesh.faces).twins // 3
        both = np.column_stack([normals, _roughness(normals, neighbours)])
        both = _evened(mesh, both, areas, min(int(_DETAIL_M / max(edge_m, 1e-9)), _MAX_RINGS))
        points, owners = face_samples(mesh, spacing_m)
        angles, slopes = (_degrees(vectors[:, 2]) for vectors in (normals, normalised(both[:, :3])))
        return cls(
            edge_m, angles, slopes, both[:, 3], neighbours, points, owners, (areas / np.bincount(owners))[owners]
        )


def _degrees(cosines: Array) -> Array:
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _roughness(normals: Array, neighbours: Array) -> Array:
    """A crease is where two surfaces meet, and says nothing of either."""
    bends = _degrees(np.einsum("ij,ij->i", normals[neighbours[:, 0]], normals[neighbours[:, 1]]))
    faces, squares = neighbours[bends < _CREASE_DEG].ravel(), np.repeat(bends[bends < _CREASE_DEG] ** 2, 2)
    counts = np.bincount(faces, minlength=len(normals))
    return np.sqrt(np.bincount(faces, squares, len(normals)) / np.maximum(counts, 1))


def _evened(mesh: Mesh, values: Array, areas: Array, rings: int) -> Array:
    largest = _DETAIL_M**2 / 2
    weights = np.clip(areas, 1e-12, largest)[:, None]
    totals = np.maximum(sum_at_vertices(mesh, weights), 1e-300)
    for _ in range(rings):
        at_vertices = sum_at_vertices(mesh, values * weights) / totals
        values = np.where(weights < largest, sum(at_vertices[corner] for corner in mesh.faces.T) / 3, values)
    return values
