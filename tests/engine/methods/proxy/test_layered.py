import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import Manifold, OpType
from shapely import affinity, box

from sam_recon.geometry.meshes.solid import prism, solid_of, surface_of
from sam_recon.methods.proxy import block_proxy, layered_proxy
from sam_recon.spec.errors import BuildingError
from sam_recon.spec.options import ProxyOptions

GROUND = -3.0
FOOTPRINT = ProxyOptions()
CONVEX = ProxyOptions(proxy_shape="convex")
both_shapes = pytest.mark.parametrize("options", [FOOTPRINT, CONVEX], ids=["footprint", "convex"])

BUNGALOW = [(box(0, 0, 12, 8), 3)]
HOUSE_AND_ANNEX = [(box(0, 0, 10, 8), 8), (box(10, 1, 15, 6), 3)]
SLIM_TOWER_ON_PODIUM = [(box(0, 0, 40, 30), 6), (box(10, 10, 20, 20), 34)]


def outline_of(blocks):
    return shapely.union_all([outline for outline, _ in blocks])


def sample(solid, count, seed=0, noise=0.03, walls=True):
    surface = surface_of(solid)
    up = surface.area_vectors[:, 2] / np.linalg.norm(surface.area_vectors, axis=1)
    seen = trimesh.Trimesh(surface.vertices, surface.faces[up > (-0.5 if walls else 0.5)])
    points = trimesh.sample.sample_surface(seen, count, seed=seed)[0]
    return points + np.random.default_rng(seed).normal(0, noise, points.shape)


def points_on(blocks, count, **how):
    solids = [prism(outline, GROUND, GROUND + height) for outline, height in blocks]
    return sample(Manifold.batch_boolean(solids, OpType.Add), count, **how)


def heights_at(mesh, xy):
    """The height above the ground of the roof over each position; 0 beside the building."""
    xy = np.atleast_2d(xy)
    heights = np.zeros(len(xy))
    for triangle in mesh.triangles[mesh.area_vectors[:, 2] > 1e-9]:
        under = shapely.intersects_xy(shapely.Polygon(triangle[:, :2]).buffer(1e-7), xy)
        heights[under] = np.maximum(heights[under], triangle[0, 2] - GROUND)
    return heights


def assert_sound(mesh):
    """Closed and outward even once equal vertices are merged, on the ground, and without inner faces."""
    merged = trimesh.Trimesh(mesh.vertices, mesh.faces)
    assert merged.is_volume
    assert len(merged.vertices) == len(mesh.vertices)
    assert mesh.vertices[:, 2].min() == pytest.approx(GROUND)
    downward = mesh.area_vectors[:, 2] < -1e-6
    np.testing.assert_allclose(mesh.triangles[downward][..., 2], GROUND)
    roofs = mesh.area_vectors[mesh.area_vectors[:, 2] > 0, 2].sum()
    assert roofs == pytest.approx(solid_of(mesh).project().area(), abs=1e-4)


def random_blocks(rng):
    """Overlapping or apart, some turned, some with a courtyard; on whole metres, so that corners coincide."""
    blocks = []
    for _ in range(rng.integers(1, 5)):
        x, y, length, width = *rng.integers(-8, 8, 2), *rng.integers(3, 16, 2)
        outline = box(x, y, x + length, y + width)
        if min(length, width) > 9:
            outline -= outline.buffer(-3)
        blocks.append((affinity.rotate(outline, rng.choice([0, 0, rng.uniform(0, 90)])), rng.uniform(2, 25)))
    return blocks


def random_case(seed):
    rng = np.random.default_rng(seed)
    blocks = random_blocks(rng)
    count, noise = rng.choice([8, 20, 200, 5000]), rng.choice([0, 0.03, 0.15])
    return points_on(blocks, count, seed=seed, noise=noise, walls=seed % 3 > 0), outline_of(blocks)


@pytest.mark.parametrize("seed", range(40))
def test_any_footprint_proxy_is_a_solid_on_its_footprint(seed):
    points, outline = random_case(seed)
    mesh = layered_proxy(points, GROUND, outline, FOOTPRINT)
    assert_sound(mesh)
    assert solid_of(mesh).slice(GROUND + 0.1).area() == pytest.approx(outline.area, rel=0.02)


@pytest.mark.parametrize("seed", range(40))
def test_any_convex_proxy_is_a_solid_around_every_point_and_the_outline(seed):
    points, outline = random_case(seed)
    mesh = layered_proxy(points, GROUND, outline if seed % 2 else None, CONVEX)
    assert_sound(mesh)
    assert (heights_at(mesh, points[:, :2]) >= points[:, 2] - GROUND - 1e-9).all()
    if seed % 2:
        assert (heights_at(mesh, shapely.get_coordinates(outline)) > 0).all()


@both_shapes
@pytest.mark.parametrize("walls", [True, False], ids=["walls", "roofs only"])
@pytest.mark.parametrize("count", [300, 100_000])
def test_a_low_annex_gets_its_step(options, walls, count):
    points = points_on(HOUSE_AND_ANNEX, count, walls=walls)
    mesh = layered_proxy(points, GROUND, outline_of(HOUSE_AND_ANNEX), options)
    assert heights_at(mesh, [(5, 4), (12.5, 3.5)]) == pytest.approx([8, 3], abs=0.5)
    assert len(mesh.faces) < 80


@both_shapes
@pytest.mark.parametrize("annex_height", np.arange(3, 3.5, 0.05))
def test_a_step_is_found_wherever_the_layers_cut_its_roof(options, annex_height):
    blocks = [HOUSE_AND_ANNEX[0], (HOUSE_AND_ANNEX[1][0], annex_height)]
    mesh = layered_proxy(points_on(blocks, 20_000), GROUND, outline_of(blocks), options)
    excess = heights_at(mesh, [(10.8, 3.5), (14, 3.5)]) - annex_height
    assert (excess > 0).all()
    assert (excess < (2 * options.layer_height if options is CONVEX else 0.15)).all()


@both_shapes
def test_a_tower_smaller_than_the_first_profile_stands_on_its_podium(options):
    points = points_on(SLIM_TOWER_ON_PODIUM, 20_000)
    mesh = layered_proxy(points, GROUND, outline_of(SLIM_TOWER_ON_PODIUM), options)
    assert heights_at(mesh, [(15, 15), (30, 15), (5, 5)]) == pytest.approx([34, 6, 6], abs=0.5)


@pytest.mark.parametrize("shift", [(0.3, 0), (-0.3, 0.3), (0.1, -0.3)])
def test_points_off_the_footprint_leave_no_ledge_along_the_walls(shift):
    outline = outline_of(HOUSE_AND_ANNEX)
    mesh = layered_proxy(points_on(HOUSE_AND_ANNEX, 20_000) + np.array([*shift, 0]), GROUND, outline, FOOTPRINT)
    assert (heights_at(mesh, [(0.01, 4), (5, 0.01), (5, 7.99), (0.01, 0.01), (0.01, 7.99)]) > 7.9).all()
    assert len(mesh.faces) <= 48


def test_a_buttress_of_the_annex_does_not_become_a_pillar():
    blocks = [*HOUSE_AND_ANNEX, (box(15, 3, 16, 3.4), 3)]
    mesh = layered_proxy(points_on(blocks, 20_000), GROUND, outline_of(blocks), FOOTPRINT)
    assert heights_at(mesh, (15.5, 3.2)) == pytest.approx(3, abs=0.5)


@pytest.mark.parametrize("seed", range(10))
def test_twenty_tie_points_on_a_bungalow_give_a_block(seed):
    mesh = layered_proxy(points_on(BUNGALOW, 20, seed=seed), GROUND, outline_of(BUNGALOW), FOOTPRINT)
    assert len(mesh.faces) == 12
    assert heights_at(mesh, (6, 4)) == pytest.approx(3, abs=0.15)


def test_a_pitched_roof_becomes_steps_unless_the_gains_forbid_them():
    section = [(0, GROUND), (10, GROUND), (0, GROUND + 4), (10, GROUND + 4), (5, GROUND + 9)]
    house = Manifold.hull_points(np.array([(x, y, z) for x in (0, 12) for y, z in section]))
    points, outline = sample(house, 20_000), box(0, 0, 12, 10)
    stepped = solid_of(layered_proxy(points, GROUND, outline, FOOTPRINT))
    assert 1 < stepped.volume() / house.volume() < 1.15
    for strict in (ProxyOptions(area_gain=100), ProxyOptions(point_gain=100)):
        assert solid_of(layered_proxy(points, GROUND, outline, strict)).volume() > 1.25 * house.volume()


def test_a_chimney_is_left_out_unless_the_proxy_is_for_flying():
    points = points_on([*BUNGALOW, (box(3, 3, 3.6, 3.6), 4.5)], 20_000)
    assert len(layered_proxy(points, GROUND, outline_of(BUNGALOW), FOOTPRINT).faces) == 12
    safe = layered_proxy(points, GROUND, outline_of(BUNGALOW), CONVEX)
    chimney, roof = heights_at(safe, [(3.3, 3.3), (9, 4)])
    assert chimney >= 4.5
    assert 3 <= roof < 3.6


def test_a_stray_point_over_the_annex_does_not_raise_it():
    points = np.vstack([points_on(HOUSE_AND_ANNEX, 20_000), [14.5, 3, GROUND + 6.5]])
    mesh = layered_proxy(points, GROUND, outline_of(HOUSE_AND_ANNEX), FOOTPRINT)
    assert heights_at(mesh, (12.5, 3.5)) == pytest.approx(3, abs=0.5)


@both_shapes
@pytest.mark.parametrize("outline", [None, box(0, 0, 12, 8)])
@pytest.mark.parametrize("points", [[(1, 1, 2)], [(1, 1, 2), (1, 1, 0)], [(1, 1, 2), (2, 2, 2), (4, 4, 2)]])
def test_points_that_span_no_area_still_give_a_solid(options, outline, points):
    mesh = layered_proxy(np.array(points, float), GROUND, outline, options)
    assert_sound(mesh)
    assert heights_at(mesh, (1, 1)) == pytest.approx(5)


@both_shapes
@pytest.mark.parametrize("points", [np.empty((0, 3)), [(1, 1, GROUND + 0.1), (2, 3, -9), (1, 1, np.nan)]])
def test_nothing_above_the_ground_is_the_buildings_error(options, points):
    with pytest.raises(BuildingError, match="above the ground"):
        layered_proxy(np.array(points), GROUND, box(0, 0, 12, 8), options)


@pytest.mark.parametrize(("options", "area"), [(FOOTPRINT, 84), (CONVEX, 100)])
def test_a_block_keeps_its_courtyard_unless_it_is_convex(options, area):
    mesh = block_proxy(box(0, 0, 10, 10) - box(3, 3, 7, 7), GROUND, GROUND + 6, options)
    assert_sound(mesh)
    assert solid_of(mesh).volume() == pytest.approx(6 * area)


def test_parts_that_touch_at_a_corner_stay_manifold():
    assert_sound(block_proxy(box(0, 0, 4, 4) | box(4, 4, 8, 8), GROUND, 2, FOOTPRINT))


def test_a_block_needs_a_roof_above_its_ground():
    with pytest.raises(BuildingError, match="roof"):
        block_proxy(box(0, 0, 4, 4), 5, 5, FOOTPRINT)


@pytest.mark.parametrize(("shape", "volume"), [("box", 15 * 8 * 8), ("hull", 837)])
def test_the_box_and_the_hull_stand_on_the_ground_under_points_of_the_roofs_alone(shape, volume):
    points = points_on(HOUSE_AND_ANNEX, 2000, noise=0, walls=False)
    mesh = layered_proxy(points, GROUND, outline_of(HOUSE_AND_ANNEX), ProxyOptions(proxy_shape=shape))
    merged = trimesh.Trimesh(mesh.vertices, mesh.faces)
    assert merged.is_volume and merged.is_convex
    assert merged.volume == pytest.approx(volume, rel=0.05)
    assert mesh.vertices[:, 2].min() == pytest.approx(GROUND)
