"""Polygon models of shapes whose sizes are known."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import shapely
from manifold3d import Manifold
from solid_checks import checked_volume

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of
from sam_recon.geometry.meshes.surfaces import CEILING, FLOOR, GROUND, ROOF, WALL
from sam_recon.geometry.terrain.ground import Ground
from sam_recon.methods.polygons import levels, levels_of_block, levels_of_cloud, levels_of_mesh, roof_type, wall_shares
from sam_recon.methods.polygons.cells import OUTSIDE, CellComplex
from sam_recon.methods.polygons.evidence import even_samples, look_up
from sam_recon.methods.polygons.solids import NoSolidError
from sam_recon.methods.straighten import semantics_of

PLAN = shapely.box(0, 0, 10, 6)


def box(x0, y0, z0, x1, y1, z1):
    return Manifold.cube((x1 - x0, y1 - y0, z1 - z0)).translate((x0, y0, z0))


def under(*points):
    """The convex solid from these points down to the ground."""
    return Manifold.hull_points([(x, y, z) for x, y, top in points for z in (0, top)])


def along(*profile):
    return under(*((x, y, z) for x in (0, 10) for y, z in profile))


def house():
    """10 by 6 m, with a roof that reaches 0.6 m beyond every wall."""
    roof = [(x, y, z) for x in (-0.6, 10.6) for y, z in ((-0.6, 4), (6.6, 4), (-0.6, 4.25), (6.6, 4.25), (3, 7))]
    return box(0, 0, 0, 10, 6, 4.1) + Manifold.hull_points(roof)


def modelled(shape, noise_m=0.0, turn_deg=23):
    mesh = surface_of((shape.refine_to_length(0.4) if noise_m else shape).rotate((0, 0, turn_deg)))
    mesh = replace(mesh, vertices=mesh.vertices + np.random.default_rng(0).normal(0, noise_m, mesh.vertices.shape))
    return levels_of_mesh(mesh, PLAN, 0, lambda solid: semantics_of(solid).faces_of(FLOOR))


def volumes(made):
    return {lod: checked_volume(solid.vertices, solid.polygons) for lod, solid in made.model.levels.items()}


def area_of(solid, kind):
    return solid.areas[solid.of_kind(kind)].sum()


@pytest.mark.parametrize("noise_m", [0, 0.015])
def test_walls_stand_where_they_are_at_2_3_and_under_the_roofs_edge_at_2_2(noise_m):
    made = modelled(house(), noise_m)
    detailed, upright, block = (made.model.levels[lod] for lod in ("2.3", "2.2", "1.2"))
    assert (list(volumes(made)), made.reason) == (["1.2", "1.3", "2.2", "2.3"], "")
    assert volumes(made)["2.3"] == pytest.approx(house().volume(), rel=0.01)
    assert len(detailed.polygons) <= 14
    assert area_of(detailed, GROUND) == pytest.approx(60, rel=0.01)
    assert area_of(detailed, CEILING) == pytest.approx(11.2 * 7.2 - 60, rel=0.1)
    assert area_of(detailed, ROOF) == pytest.approx(2 * 11.2 * np.hypot(3.6, 2.75), rel=0.03)
    assert Counter(upright.kinds) == {GROUND: 1, WALL: 4, ROOF: 2}
    assert area_of(upright, GROUND) == pytest.approx(11.2 * 7.2, rel=0.03)
    assert block.vertices[:, 2].max() == pytest.approx(4.25 + 0.7 * 2.75, abs=0.1)


def test_it_repeats_exactly():
    first, second = (modelled(house(), 0.015).model.finest for _ in range(2))
    assert first.vertices.tobytes() == second.vertices.tobytes()
    assert first.mesh.faces.tolist() == second.mesh.faces.tolist()


def test_a_tower_is_a_step_at_1_3_and_a_balcony_is_at_2_3_alone():
    made = modelled(box(0, 0, 0, 10, 6, 6) + box(0, 0, 0, 2, 6, 12) + box(4, -1.5, 2.8, 8, 0, 3.1))
    assert area_of(made.model.finest, FLOOR) == pytest.approx(6, rel=0.05)
    assert volumes(made) == pytest.approx({"1.2": 360, "1.3": 432, "2.2": 432, "2.3": 433.8}, rel=0.002)


@pytest.mark.parametrize(
    ("shape", "shells"),
    [
        (box(0, 0, 0, 12, 12, 5) - box(4, 4, -1, 8, 8, 6) - box(5, -1, -1, 7, 5, 3), 1),
        (box(0, 0, 0, 4, 6, 3) + box(6, 0, 0, 10, 6, 5), 2),
        (box(0, 0, 0, 1.5, 1.2, 2), 1),
    ],
    ids=["court with an archway", "two pieces", "hut"],
)
def test_the_topology_is_kept(shape, shells):
    made = modelled(shape)
    assert volumes(made)["2.3"] == pytest.approx(shape.volume(), rel=0.002)
    assert len(made.model.finest.shells()) == shells


def test_blocks_that_touch_along_an_edge_do_not_give_it_four_faces():
    made = modelled(box(0, 0, 0, 5, 5, 4) + box(5, 5, 0, 10, 10, 4), turn_deg=0)
    assert made.model.lod == "2.3"
    assert volumes(made)["2.3"] == pytest.approx(200, rel=0.01)


def test_a_mesh_that_is_open_below_and_at_a_party_wall_is_closed():
    mesh = surface_of(along((0, 4), (3, 7), (6, 4)))
    outward = mesh.area_vectors
    cut = Mesh(mesh.vertices, mesh.faces[(outward[:, 2] > -1e-6) & (outward[:, 0] < 1e-6)])
    made = levels_of_mesh(cut, PLAN, 0, lambda solid: np.zeros(len(solid.faces), bool))
    assert volumes(made)["2.3"] == pytest.approx(330, rel=0.02)
    assert len(made.model.finest.polygons) == 7


@pytest.mark.parametrize("seed", range(4))
def test_any_heap_of_boxes_gives_valid_solids(seed):
    random, heap = np.random.default_rng(seed), box(0, 0, 0, 6, 5, 3)
    for _ in range(5):
        part = Manifold.cube(random.uniform(1, 4, 3), True).rotate(random.uniform(0, 90, 3))
        heap += part.translate(random.uniform((0, 0, 2), (6, 5, 3)))
    heap = heap.trim_by_plane((0, 0, 1), 0)
    assert volumes(modelled(heap))["2.3"] == pytest.approx(heap.volume(), rel=0.03)


CORNERS = [(0, 0, 4), (10, 0, 4), (10, 6, 4), (0, 6, 4)]


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("flat", under(*CORNERS)),
        ("shed", along((0, 3), (6, 5))),
        ("sawtooth", along((0, 3), (3, 5)) + along((3, 3), (6, 5))),
        ("gable", along((0, 4), (3, 7), (6, 4))),
        ("hip", under(*CORNERS, (3, 3, 7), (7, 3, 7))),
        ("pyramid", under(*CORNERS, (5, 3, 8))),
        ("mansard", along((0, 4), (1, 6.5), (3, 7.5), (5, 6.5), (6, 4))),
        ("vault", along(*((5 + 5 * np.cos(a), 3 + 5 * np.sin(a)) for a in np.linspace(0, np.pi, 40)))),
        ("complex", along((0, 4), (3, 7), (6, 4)) + along((6, 4), (9, 7), (12, 4))),
    ],
)
def test_a_roof_is_named_and_a_curved_one_has_few_facets(name, shape):
    solid = modelled(shape).model.finest
    assert roof_type(solid) == name
    assert len(solid.polygons) <= 16


def test_a_lower_level_stands_in_and_says_so(monkeypatch):
    real = levels.solid_from

    def only_upright(evidence, prices, upright):
        if not upright:
            raise NoSolidError("it passes through itself")
        return real(evidence, prices, upright)

    monkeypatch.setattr(levels, "solid_from", only_upright)
    made = modelled(house(), turn_deg=0)
    assert list(volumes(made)) == ["1.2", "1.3", "2.2"]
    assert made.reason == "LoD2.3 could not be made: it passes through itself."


def test_lidar_gives_a_roof_and_its_lower_wing_on_the_footprint():
    shape, plan = along((0, 4), (3, 7), (6, 4)) + box(0, 6, 0, 10, 9, 2.5), shapely.box(0, 0, 10, 9)
    random = np.random.default_rng(0)
    points = random.uniform(0, (10, 9, 0), (900, 3))
    points[:, 2] = look_up(surface_of(shape), points + np.array([0, 0, 0.1]))[1] + random.normal(0, 0.03, 900)
    made = levels_of_cloud(points, plan, 0)
    assert volumes(made)["2.2"] == pytest.approx(shape.volume(), rel=0.02)
    assert Counter(made.model.finest.kinds) == {GROUND: 1, WALL: 5, ROOF: 3}
    assert "no LoD2.3" in made.reason


def test_points_in_no_plane_give_a_block():
    made = levels_of_cloud(np.random.default_rng(0).uniform(0, (10, 6, 10), (600, 3)), PLAN, 0)
    assert volumes(made) == pytest.approx({"1.2": 60 * 7}, rel=0.1)
    assert made.reason.startswith("LoD2.2 could not be made")


def test_an_outline_that_touches_itself_still_gives_a_block():
    pinched = shapely.MultiPolygon([shapely.box(0, 0, 5, 5), shapely.box(5, 5, 10, 10)])
    assert volumes(levels_of_block(pinched, 0, 4, "")) == pytest.approx({"1.2": 200}, rel=0.02)


def test_a_wall_is_shared_up_to_the_neighbours_roof_and_seen_where_points_lie_on_it():
    solid = modelled(box(0, 0, 0, 10, 6, 8), turn_deg=0).model.finest
    points = even_samples(surface_of(box(0, 0, 0, 10, 6, 8) + box(10, 0, 0, 15, 6, 2)), 0.1)[0]
    measured = points[(points[:, 0] > 1) & (points[:, 2] > 0.01)]
    shares = wall_shares(solid, Ground(np.zeros(2), 0), measured, [shapely.box(10.1, 0, 15, 6)])
    east, west = solid.normals[:, 0].argmax(), solid.normals[:, 0].argmin()
    assert (shares.shared[east], shares.seen[east]) == pytest.approx((0.25, 0.75), abs=0.03)
    assert (shares.shared[west], shares.seen[west]) == (0, 0)
    assert shares.shared_m2 == pytest.approx(12, abs=1)


def test_cells_fill_their_box_and_share_their_faces():
    random, space, count = np.random.default_rng(0), CellComplex(np.zeros(3), np.full(3, 2.0)), 2
    for _ in range(12):
        normal = random.normal(size=3).round()  # many pass through the same edges
        plane = space.add_plane(normal, float(normal.sum()))
        count += sum(space.split(cell, plane) is not None for cell in range(1, count, random.integers(1, 3)))
    cells, total = space.finished(), 0.0
    rings = np.split(cells.corners, cells.starts[1:-1])
    for cell in range(OUTSIDE + 1, count):
        own = [[ring[:: 1 if sides[0] == cell else -1]] for ring, sides in zip(rings, cells.cells) if cell in sides]
        total += checked_volume(cells.vertices, own)
    assert count > 20
    assert total == pytest.approx(8)
