"""A generated neighbourhood under a nadir flight: its tie points, their true buildings, and masks with faults."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely import affinity

from sam_recon.geometry.arrays import Array
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.tie_points import TiePoints
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.polygons import largest
from sam_recon.methods.instances import RoofMask
from sam_recon.methods.instances.shapes import traced
from sam_recon.methods.synthetic import (
    Scene,
    Tree,
    build_scene,
    bungalow,
    gabled_house,
    l_shaped_house,
    semi_detached,
    tower,
)

_CAMERA = Camera.pinhole(400, 300, 300, 200, 150)
_HEIGHT_M = 70.0
_LOT_M = 22.0
_NOISE_M = 0.06
_FOUND_IN_PHOTO = 0.7  # the chance that a photo which shows a point has a feature there
_LAWN = 0.5  # of the ground; the rest has the buildings' colour
_GROUND, _TREE = 0, -1


@dataclass(frozen=True, eq=False)
class NadirScene:
    """`truth` is each point's building, from 1. `masks` are the true roofs, and `roof_of` their buildings."""

    scene: Scene
    views: list[View]
    ties: TiePoints
    truth: Array
    masks: list[RoofMask]
    roof_of: list[int]


def nadir_scene(seed: int = 0, lots: tuple[int, int] = (4, 3), attached: bool = True) -> NadirScene:
    """A tower and houses, with a tree beside every second. With `attached`, a lot in four has a semi-detached pair.

    The photos overlap by 80% along and 70% across, as in the paper, and a building has some 300 points.
    """
    rng = np.random.default_rng(seed)
    scene = _neighbourhood(rng, lots, attached)
    mesh, owner, is_roof = _surfaces(scene, rng)
    half = np.array(lots) * _LOT_M / 2
    stations = [(x, y) for x in np.arange(-half[0], half[0] + 1, 28) for y in np.arange(-half[1], half[1] + 1, 14)]
    down = np.diag([1.0, -1, -1])
    views = [
        View(f"nadir_{number:03d}.png", _CAMERA, down, scene.origin + np.array([x, y, _HEIGHT_M]) + rng.normal(0, 1, 3))
        for number, (x, y) in enumerate(stations)
    ]
    points, face_of = _samples(mesh, np.select([owner > 0, owner == _TREE], [2.0, 1.0], 0.4), rng)
    seen, pixels, masks, roof_of = [], [], [], []
    for number, view in enumerate(views):
        depth, faces = rasterize(mesh, view.relative_to(scene.origin))
        places = view.project(points + scene.origin)
        own = np.flatnonzero(_CAMERA.contains(places) & (rng.random(len(points)) < _FOUND_IN_PHOTO))
        columns, rows = places[own].astype(int).T
        own = own[view.to_cam(points[own] + scene.origin)[:, 2] < depth[rows, columns] + 0.7]
        seen.append(own)
        pixels.append(places[own] + rng.normal(0, 0.3, (len(own), 2)))
        roofs = np.where((faces >= 0) & is_roof[faces], owner[faces], 0)
        for building in np.flatnonzero(np.bincount(roofs[roofs > 0]) > 100):
            masks.append(
                RoofMask(number, traced(roofs == building, np.zeros(2), 1.0).buffer(1).buffer(-1).simplify(0.5))
            )
            roof_of.append(int(building))
    owners = owner[face_of]
    is_plant = (owners == _TREE) | ((owners == _GROUND) & (rng.random(len(points)) < _LAWN))
    colours = np.where(~is_plant[:, None], (150, 110, 100), (80, 125, 60)) + rng.normal(0, 6, (len(points), 3))
    ties = TiePoints(
        points + scene.origin + rng.normal(0, _NOISE_M, points.shape), colours.astype(np.uint8), seen, pixels
    )
    tracked = ties.track_lengths >= 3
    return NadirScene(scene, views, ties.kept(tracked), np.maximum(owners[tracked], 0), masks, roof_of)


def with_faults(made: NadirScene, share: float, seed: int = 0) -> list[RoofMask]:
    """Of as many masks as are true, `share` are faulty: in equal parts split, merged with the nearest, and false.

    A false one lies on a tree.
    """
    rng, masks = np.random.default_rng(seed), dict(enumerate(made.masks))
    faults, result = round(share * len(masks)), []
    for number in rng.permutation(len(masks)):
        if not faults:
            break
        if (mask := masks.get(number)) is None:
            continue
        others = [other for other, own in masks.items() if own.photo == mask.photo and other != number]
        if faults % 3 == 0:
            result += _halves(masks.pop(number), rng)
        elif faults % 3 == 1 and others:
            other = masks.pop(min(others, key=lambda own: masks[own].outline.distance(mask.outline)))
            result.append(replace(masks.pop(number), outline=(mask.outline | other.outline).convex_hull))
        elif faults % 3 == 2 and (crowns := _crowns(made.scene, made.views[mask.photo])):
            result.append(replace(mask, outline=crowns[rng.integers(len(crowns))]))
        else:
            continue
        faults -= 1
    return [*masks.values(), *result]


def shaded_photo(scene: Scene, view: View) -> Array:
    """Red roofs and dark trees on a lawn, without the cost of baking a texture."""
    rng = np.random.default_rng(0)
    mesh, owner, is_roof = _surfaces(scene, rng)
    palette = np.array([(95, 140, 70), (40, 85, 35), (170, 80, 60), (200, 190, 170)])
    colours = palette[np.select([owner == _GROUND, owner == _TREE, is_roof], [0, 1, 2], 3)]
    normals = mesh.area_vectors / np.linalg.norm(mesh.area_vectors, axis=1, keepdims=True).clip(1e-9)
    faces = rasterize(mesh, view.relative_to(scene.origin))[1]
    image = (colours * (0.9 + 0.15 * normals[:, 1:2]))[faces]
    image[faces < 0] = palette[0]
    return (image + rng.normal(0, 4, image.shape)).clip(0, 255).astype(np.uint8)


def labelled_correctly(ids: Array, truth: Array) -> float:
    """The share of the building points that have the right id, with ids and buildings paired one to one."""
    shared = np.zeros((ids.max() + 1, truth.max() + 1))
    np.add.at(shared, (ids, truth), 1)
    return float(shared[1:, 1:][linear_sum_assignment(shared[1:, 1:], maximize=True)].sum() / np.count_nonzero(truth))


def _neighbourhood(rng: np.random.Generator, lots: tuple[int, int], attached: bool) -> Scene:
    designs, trees = [], []
    for number, lot in enumerate(np.ndindex(lots)):
        x, y = (np.array(lot) - (np.array(lots) - 1) / 2) * _LOT_M + rng.uniform(-1.5, 1.5, 2)
        if number == 5:
            designs.append(tower(x, y, 18))
        elif attached and number % 4 == 0:
            designs += semi_detached(x, y)
        else:
            designs.append((gabled_house, bungalow, l_shaped_house)[number % 3](x, y))
        if number % 2:
            trees.append(Tree(x - 9, y + rng.uniform(-3, 3), rng.uniform(6, 10)))
    return build_scene(designs, trees=trees)


def _surfaces(scene: Scene, rng: np.random.Generator) -> tuple[Mesh, Array, Array]:
    """Around the origin: all triangles, each one's building or _GROUND or _TREE, and whether it faces up."""
    low, high = scene.corners[:, :2].min(axis=0) - 15, scene.corners[:, :2].max(axis=0) + 15
    xy = np.array([low, [high[0], low[1]], high, [low[0], high[1]]])
    parts = [(np.column_stack([xy, scene.ground_z_at(xy)])[[[0, 1, 2], [0, 2, 3]]] - scene.origin, _GROUND)]
    parts += [(own.mesh.triangles - scene.origin, number) for number, own in enumerate(scene.buildings, 1)]
    parts += [(tree.leaves(float(scene.slope @ (tree.x, tree.y)), rng)[0], _TREE) for tree in scene.trees]
    corners = np.concatenate([triangles for triangles, _ in parts]).reshape(-1, 3)
    mesh = Mesh(corners, np.arange(len(corners)).reshape(-1, 3))
    owner = np.repeat([own for _, own in parts], [len(triangles) for triangles, _ in parts])
    return mesh, owner, (owner > 0) & (mesh.area_vectors[:, 2] > 0.3 * np.linalg.norm(mesh.area_vectors, axis=1))


def _samples(mesh: Mesh, per_m2: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    faces = np.repeat(np.arange(len(mesh.faces)), rng.poisson(per_m2 * np.linalg.norm(mesh.area_vectors, axis=1)))
    return np.einsum("ij,ijk->ik", rng.dirichlet(np.ones(3), len(faces)), mesh.triangles[faces]), faces


def _halves(mask: RoofMask, rng: np.random.Generator) -> list[RoofMask]:
    x, y = mask.outline.centroid.coords[0]
    side = affinity.rotate(shapely.box(x, y - 1000, x + 1000, y + 1000), rng.uniform(0, 360), (x, y))
    return [replace(mask, outline=largest(part)) for part in (mask.outline & side, mask.outline - side)]


def _crowns(scene: Scene, view: View) -> list[shapely.Geometry]:
    middles = np.array([(own.x, own.y, own.height_m - own.radius_m) for own in scene.trees]) + scene.origin
    return [
        shapely.Point(view.project(middle[None])[0]).buffer(tree.radius_m / view.gsd_m(middle))
        for tree, middle in zip(scene.trees, middles)
        if view.sees(middle[None])[0]
    ]
