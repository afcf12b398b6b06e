"""Region growing, and which small planes are kept."""

import numpy as np

from sam_recon.geometry.meshes.topology import Edges
from sam_recon.methods.straighten.detection import PlanarRegion, Vertices, fitted_plane, grown_regions
from sam_recon.methods.straighten.regularity import regularised


def test_colour_joins_what_normals_would_split(terrain):
    mesh = terrain(lambda x, y: np.abs(x) * 0.6, noise=0, count=20)
    vertices, free = Vertices.of(mesh, Edges.of(mesh.faces), 0), np.ones(400, bool)
    in_two_colours = np.where(mesh.vertices[:, :1] > 0, (200, 0, 0), (0, 0, 200))
    nearly_one = np.random.default_rng(0).integers(100, 105, (400, 3))
    counts = [len(np.unique(grown_regions(vertices, colours, free))) for colours in (None, in_two_colours, nearly_one)]
    assert counts == [2, 2, 1]


def test_small_planes_follow_the_main_directions_or_go():
    rng = np.random.default_rng(0)
    shapes = [((0, 0, 1), 5, 0), ((0.05, 0, 1), 0.3, 0.01), ((1, 0, 0.08), 0.2, 3), ((1, 1, 1.2), 0.3, 2)]
    points, patches = np.empty((0, 3)), []
    for normal, size, height in shapes:
        own = rng.uniform(-size, size, (200, 2)) @ np.linalg.svd([normal])[2][1:] + (0, 0, height)
        patches.append(PlanarRegion(fitted_plane(own, np.array(normal)), len(points) + np.arange(200)))
        points = np.vstack([points, own])
    (floor,), (tile, upright) = regularised(patches[:1], patches[1:], points, 5, 0.05)
    assert (tile.plane == floor.plane).all() and upright.plane[2] == 0
