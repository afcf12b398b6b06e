"""Made-up clouds: a 10 x 6 m house, its eaves at 4 m and its ridge at 7 m, on ground at 0."""

import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cameras.sight import sights_of_cloud
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.terrain.ground import Ground
from sam_recon.methods.mesh import Surroundings, building_mesh
from sam_recon.spec.options import MeshOptions

GSD_M = 0.06
OUTLINE = shapely.box(-5, -3, 5, 3)
VOLUME_M3 = 10 * 6 * 5.5
HOUSE = trimesh.convex.convex_hull([(x, y, z) for x in (-5, 5) for y, z in [(-3, 0), (3, 0), (-3, 4), (3, 4), (0, 7)]])
RNG = np.random.default_rng(0)


def surface(shape, keep=lambda points, normals: normals[:, 2] > -0.5):
    points, faces = trimesh.sample.sample_surface(shape, int(shape.area / GSD_M**2), seed=0)
    normals = shape.face_normals[faces]
    colours = np.random.default_rng(0).integers(90, 160, (len(points), 1)) + np.array([40, 0, 0])
    noise = np.random.default_rng(1).normal(0, 0.01, points.shape)
    return Cloud(points + noise, normals, colours.astype(np.uint8))[keep(points, normals)]


def house(**keep):
    return surface(HOUSE, **keep)


def box(low, high, **keep):
    return surface(trimesh.creation.box(bounds=[low, high]), **keep)


def tree(centre):
    directions = RNG.normal(size=(20_000, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    points = centre + directions * RNG.uniform(1.5, 2, (20_000, 1))
    return Cloud(points, RNG.permutation(directions), np.tile(np.array([60, 110, 40], np.uint8), (20_000, 1)))


def photographed(*parts, neighbours=(), outline=OUTLINE, marked=lambda views, sights: {}):
    """On wider ground, with the lines of sight of cameras all around. `marked` gives masks or corrections."""
    parts = (*parts, box((-11, -9, -0.01), (11, 9, 0), keep=lambda p, n: n[:, 2] > 0))
    cloud = Cloud(*(np.concatenate([getattr(p, name) for p in parts]) for name in ("points", "normals", "colours")))
    camera = Camera.pinhole(500, 500, 5000, 250, 250)
    views = [View("", camera, rotation_from(angle, 35), 300 * direction(angle, 35)) for angle in range(0, 360, 30)]
    sights, matched = sights_of_cloud(cloud, views, 0.2), shapely.box(-11, -9, 11, 9)
    around = Surroundings(Ground(np.zeros(2), 0), matched, sights, neighbours, **marked(views, sights))
    result = building_mesh(cloud, outline, 0.0, GSD_M, MeshOptions(), around)
    solid = trimesh.Trimesh(result.mesh.vertices, result.mesh.faces, process=False)
    assert solid.is_watertight
    return result, solid


def assert_is_the_house(solid, within_m):
    assert solid.bounds == pytest.approx(np.array([[-5, -3, 0], [5, 3, 7]]), abs=within_m)
    assert solid.volume == pytest.approx(VOLUME_M3, rel=0.03)
