"""The thresholds of plane detection: the thesis's, or ones scaled to the mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import Edges, normalised
from ...spec.building.straightening import StraightenOptions

_NOISE_SAMPLES = 4000
_NOISE_NEIGHBOURS = 20
_TOLERANCE_NOISES = 2.25
_TOLERANCE_EDGES = 0.45
_LARGEST_TOLERANCE = 0.01  # of the mesh's diagonal


@dataclass(frozen=True)
class Search:
    """The five parameters of one RANSAC."""

    miss_probability: float
    min_vertices: int
    distance: float  # epsilon
    gap: float  # cluster epsilon
    normal_cosine: float


@dataclass(frozen=True)
class Settings:
    main: Search
    small: Search
    tolerance: float  # the furthest that a vertex is snapped to a plane
    normal_smoothing: int  # rings of neighbours


_KANG = Settings(Search(0.03, 1000, 0.05, 1.0, 0.98), Search(0.05, 80, 0.03, 0.5, 0.9), 0.05, 0)


def settings_for(mesh: Mesh, edges: Edges, options: StraightenOptions, least_tolerance: float = 0.0) -> Settings:
    if options.plane_preset == "kang2017":
        settings = replace(_KANG, tolerance=options.snap_tolerance or _KANG.tolerance)
    else:
        settings = _scaled(mesh, edges, options.snap_tolerance, least_tolerance)

    def given(search: Search, vertices: int) -> Search:
        least = max(vertices or search.min_vertices, 4)
        return replace(search, min_vertices=least, distance=min(search.distance, settings.tolerance))

    return replace(
        settings,
        main=given(settings.main, options.main_plane_vertices),
        small=given(settings.small, options.small_plane_vertices),
    )


def _scaled(mesh: Mesh, edges: Edges, tolerance: float, least_tolerance: float) -> Settings:
    lengths = np.linalg.norm(np.subtract(*mesh.vertices[edges.ends.T]), axis=1)
    edge, noise = float(np.median(lengths[lengths > 0])), _noise(mesh)
    if not tolerance:
        largest = _LARGEST_TOLERANCE * float(np.linalg.norm(np.ptp(mesh.vertices, axis=0)))
        tolerance = min(max(_TOLERANCE_NOISES * noise, _TOLERANCE_EDGES * edge), largest)
        if noise > 0.1 * edge and _is_drawn(mesh, edges):
            tolerance = min(tolerance, 0.002 * edge)
        tolerance = max(tolerance, least_tolerance)
    return Settings(
        Search(0.03, 200, 0.6 * tolerance, 2 * edge, 0.96),
        Search(0.05, 15, 0.4 * tolerance, 0.0, 0.9),
        tolerance,
        int(np.clip(np.ceil(10 * noise / edge), 1, 5)),
    )


def _noise(mesh: Mesh) -> float:
    """How far small neighbourhoods are from flat. The lower quartile leaves out those on edges and in trees."""
    vertices, count = mesh.vertices, min(_NOISE_NEIGHBOURS, len(mesh.vertices))
    near = vertices[cKDTree(vertices).query(vertices[:: len(vertices) // _NOISE_SAMPLES + 1], count)[1]]
    min_spread = np.linalg.svd(near - near.mean(axis=1, keepdims=True), compute_uv=False)[:, -1]
    return float(np.quantile(min_spread, 0.25) / np.sqrt(count))


def _is_drawn(mesh: Mesh, edges: Edges) -> bool:
    """A modelled or already straightened mesh has many neighbours in one plane. Its corners are not noise."""
    one, other = normalised(mesh.area_vectors)[edges.twins.T // 3]
    return bool(((one * other).sum(axis=1) > 1 - 1e-7).sum() > 0.15 * len(one))
