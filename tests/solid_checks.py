"""What makes a solid of polygons valid, checked without the product's own checks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import pdist


def checked_volume(vertices: np.ndarray, polygons: Sequence[Sequence[Sequence[int]]]) -> float:
    """Asserts that the polygons are flat, close up, and all face out."""
    rings = [list(map(int, ring)) for polygon in polygons for ring in polygon]
    steps = Counter(step for ring in rings for step in zip(ring, ring[1:] + ring[:1]))
    assert set(steps.values()) == {1}
    assert all(step[::-1] in steps for step in steps)
    used = sorted({vertex for ring in rings for vertex in ring})
    assert pdist(vertices[used]).min() > 0.001
    vertices, volume = vertices - vertices[used[0]], 0.0
    for polygon in polygons:
        points = vertices[np.concatenate(polygon)]
        normal = np.linalg.svd(points - points.mean(axis=0))[2][2]
        assert np.abs((points - points.mean(axis=0)) @ normal).max() < 0.01
        vectors = [np.cross(vertices[ring], np.roll(vertices[ring], -1, axis=0)).sum(axis=0) / 2 for ring in polygon]
        assert np.linalg.norm(vectors[0]) > 0
        assert all(hole @ vectors[0] < 0 for hole in vectors[1:])
        volume += sum(vectors) @ points[0] / 3
    assert volume > 0
    return volume


def city_solids(document: dict) -> list[tuple[str, str, float]]:
    """Each geometry's object, lod and volume. All must be valid solids."""
    vertices, found = np.array(document["vertices"]) * document["transform"]["scale"], []
    for name, entry in document["CityObjects"].items():
        for geometry in entry["geometry"]:
            assert geometry["type"] == "Solid"
            (shell,) = geometry["boundaries"]
            found.append((name, geometry["lod"], checked_volume(vertices, shell)))
    return found
