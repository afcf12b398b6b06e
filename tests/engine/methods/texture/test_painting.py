"""A box whose colours are a known function of the place, photographed, painted and compared."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
import trimesh

from sam_recon.geometry.cameras.crop import Crop
from sam_recon.geometry.cameras.framing import framing_view
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.meshes.solid import solid_of, surface_of
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.methods.texture import carry_over, texture_from_photos
from sam_recon.spec.building.texturing import TextureOptions

NO_POINTS = np.empty((0, 3))
AROUND = range(10, 360, 30)


def box(low, high):
    shape = trimesh.creation.box(bounds=[low, high])
    return Mesh(np.array(shape.vertices), np.array(shape.faces))


HOUSE = box((-4, -3, 0), (4, 3, 4))


def true_colours(points):
    return (150, 110, 90) + 35 * np.sin(points @ np.array([[5.0, 2, 3], [3, 5, 2], [2, 3, 5]]))


def photograph(azimuth, mesh=HOUSE, other=None, gain=1.0):
    """`other` stands in the scene too, in speckled green."""
    view = framing_view(1.2 * HOUSE.vertices, azimuth, 40, (200, 160), 30)
    depth = rasterize(mesh, view)[0]
    pixels = np.indices(depth.shape)[::-1].reshape(2, -1).T + 0.5
    points = view.centre + np.minimum(depth, 999).reshape(-1, 1) * view.rays(pixels)
    image = np.where(np.isfinite(depth)[..., None], true_colours(points).reshape(*depth.shape, 3), 30)
    if other is not None:
        front = rasterize(other, view)[0] < depth
        image[front] = np.random.default_rng(azimuth).uniform(0.5, 1.5, (front.sum(), 1)) * (40, 150, 40)
    return Crop(replace(view, name=f"from {azimuth}"), np.rint(image * gain).clip(1, 255).astype(np.uint8))


def painted_and_true(mesh, texture, where=lambda points, normals: normals[:, 2] > -0.5):
    rng = np.random.default_rng(0)
    areas = np.linalg.norm(mesh.area_vectors, axis=1)
    faces, weights = rng.choice(len(areas), 20_000, p=areas / areas.sum()), rng.dirichlet(np.ones(3), 20_000)
    points = np.einsum("ij,ijk->ik", weights, mesh.triangles[faces])
    own = where(points, (mesh.area_vectors / areas[:, None])[faces])
    return texture.colours_at(faces[own], weights[own]).astype(float), true_colours(points[own])


def errors(mesh, texture, *where):
    return np.abs(np.subtract(*painted_and_true(mesh, texture, *where))).mean(axis=1)


def south_wall(points, normals):
    return normals[:, 1] < -0.9


@pytest.fixture(scope="module")
def painted():
    return texture_from_photos(HOUSE, [*map(photograph, AROUND)], NO_POINTS, TextureOptions())


def test_every_point_gets_its_own_colour(painted):
    assert errors(HOUSE, painted.texture).mean() < 4

    def off_the_edges(points, normals):  # where photos mix the house with what lies behind it
        return ((np.abs(points - (0, 0, 2)) > (3.85, 2.85, 1.85)).sum(axis=1) == 1) & (normals[:, 2] > -0.5)

    assert np.quantile(errors(HOUSE, painted.texture, off_the_edges), 0.99) < 10
    assert painted.painted_share == pytest.approx(1, abs=0.01)


def test_a_part_of_the_mesh_is_not_printed_on_what_it_hides():
    mesh = surface_of(solid_of(HOUSE) + solid_of(box((-1, -1, 3), (0.5, 0.5, 5.5))))
    crops = [photograph(azimuth, mesh) for azimuth in (40, 220)]
    texture = texture_from_photos(mesh, crops, NO_POINTS, TextureOptions()).texture
    assert np.quantile(errors(mesh, texture, lambda points, normals: normals[:, 2] > 0.9), 0.97) < 12


def test_a_tree_that_the_mesh_does_not_hold_is_voted_out():
    tree = box((-0.8, -7, 0), (0.8, -6, 6))
    crops = [photograph(azimuth, other=tree) for azimuth in (125, 140, 175, 185, 220, 235)]
    spoilt = texture_from_photos(HOUSE, crops[2:3], NO_POINTS, TextureOptions()).texture
    assert (errors(HOUSE, spoilt, south_wall) > 25).mean() > 0.12
    texture = texture_from_photos(HOUSE, crops, NO_POINTS, TextureOptions()).texture
    assert (errors(HOUSE, texture, south_wall) > 25).mean() < 0.01


def test_a_party_wall_gets_the_colour_of_the_other_walls():
    neighbour = box((-4, -9, 0), (4, -3, 4))
    on_house = trimesh.sample.sample_surface(trimesh.Trimesh(HOUSE.vertices, HOUSE.faces), 30_000, seed=0)[0]
    next_door = np.random.default_rng(0).uniform((-4, -4, 4), (4, -3, 4), (1500, 3))
    cloud = np.vstack([on_house[(on_house[:, 1] > -2.999) & (on_house[:, 2] > 0)], next_door])
    result = texture_from_photos(HOUSE, [photograph(own, other=neighbour) for own in AROUND], cloud, TextureOptions())
    colours = painted_and_true(HOUSE, result.texture, south_wall)[0]
    assert np.median(colours, axis=0) == pytest.approx((150, 110, 90), abs=15)
    assert result.painted_share == pytest.approx(1 - 32 / 160, abs=0.05)


def test_seams_between_unevenly_lit_photos_are_levelled():
    """Each photo covers a little over half of the wall, and no single gain brings the two together."""
    left, right = photograph(178, gain=np.linspace(0.6, 1.2, 160)[:, None, None]), photograph(182, gain=1.2)
    left.image[:, 115:], right.image[:, :85] = 0, 0

    def largest_step(level):
        texture = texture_from_photos(HOUSE, [left, right], NO_POINTS, TextureOptions(level_seams=level)).texture
        ratios = []
        for x in np.arange(-2, 2, 0.4):
            found, true = painted_and_true(
                HOUSE, texture, lambda p, n, x=x: (n[:, 2] > 0.9) & (p[:, 1] > 1.5) & (np.abs(p[:, 0] - x) < 0.2)
            )
            ratios.append(np.log(found.sum() / true.sum()))
        return np.abs(np.diff(ratios)).max()

    assert largest_step(True) < largest_step(False) / 2


def test_a_sharp_photo_is_preferred_to_a_blurred_or_burnt_one_that_looks_more_squarely():
    def grainy(crop):
        return Crop(crop.view, crop.image + np.random.default_rng(0).integers(0, 12, (160, 200, 1), np.uint8))

    sharp, square = grainy(photograph(165)), grainy(photograph(180))
    for spoilt in (cv2.GaussianBlur(square.image, (0, 0), 1.2), cv2.convertScaleAbs(square.image, alpha=2.6)):
        result = texture_from_photos(HOUSE, [Crop(square.view, spoilt), sharp], NO_POINTS, TextureOptions())
        assert result.photo_shares.get("from 180", 0) < 0.1


def test_grey_photos_and_sides_that_none_shows_leave_no_holes():
    crop = photograph(180)
    result = texture_from_photos(HOUSE, [Crop(crop.view, crop.grey)], NO_POINTS, TextureOptions())
    assert result.photo_shares == {"from 180": pytest.approx((48 + 32) / 160, abs=0.03)}
    unseen = painted_and_true(HOUSE, result.texture, lambda points, normals: normals[:, 1] > 0.9)[0]
    assert unseen.min() > 100 and unseen.max() < 140


def test_a_texture_is_carried_to_other_faces_at_map_coordinates(painted):
    target = mesh_of_finer_house()
    far = np.array([155_000.0, 463_000, 70])
    result = carry_over(TexturedMesh(HOUSE, painted.texture).moved(far), target.moved(far))
    assert errors(target, result.texture).mean() < errors(HOUSE, painted.texture).mean() + 2
    assert (result.mesh.vertices == target.vertices + far).all()


def test_vertex_colours_are_carried_over_or_baked():
    fine = mesh_of_finer_house(6)
    source = TexturedMesh(replace(fine, colours=np.rint(true_colours(fine.vertices)).astype(np.uint8)))
    assert carry_over(source, HOUSE).mesh.colours == pytest.approx(true_colours(HOUSE.vertices), abs=1)
    assert errors(HOUSE, carry_over(source, HOUSE, bake_colours=True).texture).mean() < 4
    bare = carry_over(TexturedMesh(fine), HOUSE)
    assert bare.texture is None and bare.mesh.colours is None


def mesh_of_finer_house(halvings=2):
    vertices, faces = HOUSE.vertices, HOUSE.faces
    for _ in range(halvings):
        vertices, faces = trimesh.remesh.subdivide(vertices, faces)
    return Mesh(vertices, faces)


def test_masks_keep_a_tree_off_a_wall_that_every_photo_shows_behind_it():
    tree = box((-1.5, -3.6, 0), (1.5, -3.3, 3))
    crops = [photograph(azimuth, other=tree) for azimuth in (170, 180, 190)]
    usable = {crop.view.name: rasterize(HOUSE, crop.view)[0] < rasterize(tree, crop.view)[0] for crop in crops}

    def green_share(masks):
        texture = texture_from_photos(HOUSE, crops, NO_POINTS, TextureOptions(), masks).texture
        red, green, _ = painted_and_true(HOUSE, texture, south_wall)[0].T
        return np.mean(green > 2 * red)

    assert green_share(None) > 0.1 and green_share(usable) < 0.005
