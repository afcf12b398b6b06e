from itertools import permutations

import flight_checks as checks
import numpy as np
import pytest
from shapely import affinity, box

from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.geometry.terrain.height_grid import HeightGrid
from sam_recon.methods.flight import CELL_M, Scene, Structure, plan_flight, working_area
from sam_recon.methods.flight.selection import pair_quality
from sam_recon.methods.flight.tour import short_tour
from sam_recon.spec.errors import BuildingError, InputError
from sam_recon.spec.planning.flight import SafetyOptions, ViewOptions

NEAR = ViewOptions(distance=20)
LOW = SafetyOptions(clearance=4, floor=5, ceiling=40)


def block(name, outline, height):
    mesh = surface_of(prism(outline, 0, height))
    return Structure(name, mesh, mesh.vertices)


HOUSE = block("house", box(0, 0, 12, 8), 7)


def planned(targets, others=(), surface=lambda x, y: 0 * x, take_off=None, safety=LOW, views=NEAR):
    take_off = None if take_off is None else np.array(take_off, float)
    grid = HeightGrid.unknown(working_area(targets, take_off, safety, views), CELL_M)
    grid = grid.holding(surface(*np.moveaxis(grid.centres(*np.indices(grid.heights.shape)), 2, 0)))
    return plan_flight(Scene([*targets, *others], grid, grid), targets, take_off, safety, views), grid


def route_of(flight):
    return checks.Route(flight.waypoints, *flight.aims_deg.T, flight.photos)


@pytest.mark.parametrize("seed", range(2))
def test_every_leg_keeps_the_clearance_and_the_limits(seed):
    rng = np.random.default_rng(seed)
    places, heights = rng.uniform(-20, 20, (5, 2)), rng.uniform(4, 55, 5)
    corner = box(0, 0, 12, 10) - box(4, 4, 12, 10)
    buildings = [
        block(str(n), affinity.translate(affinity.rotate(corner, rng.uniform(0, 360)), *xy), height)
        for n, (xy, height) in enumerate(zip(places, heights))
    ]
    safety = SafetyOptions(clearance=rng.uniform(1, 7), floor=3, ceiling=35)

    def slope_with_trees(x, y):
        return 0.03 * x + 16 * ((np.sin(x / 5) * np.sin(y / 6) > 0.85) & (x < 40))

    flight, surface = planned(buildings[:3], buildings[3:], slope_with_trees, (55, 3), safety)
    hulls = np.concatenate([checks.hull_of(own.proxy.triangles) for own in buildings])
    with_climb = np.vstack([flight.take_off.position, flight.waypoints])
    assert checks.least_distance(with_climb, hulls) >= safety.clearance
    assert safety.clearance <= checks.least_distance(flight.waypoints, surface.mesh().triangles) < safety.clearance + 4
    heights = flight.waypoints[:, 2] - flight.take_off.position[2]
    assert heights.min() >= 3 - 1e-9 and heights.max() <= 35 + 1e-9
    np.testing.assert_allclose(flight.waypoints[[0, -1], :2], [[55, 3], [55, 3]])


def test_the_route_goes_around_a_wall_that_is_higher_than_the_ceiling():
    wall = block("wall", box(40, -20, 42, 25), 60)
    flight, _ = planned([HOUSE], [wall], take_off=(55, 4))
    assert checks.least_distance(flight.waypoints, wall.proxy.triangles) >= 4
    assert (~flight.photos[1:-1]).sum() >= 2
    assert flight.is_covered.mean() > 0.95


def test_the_coverage_is_what_rays_against_the_triangles_find():
    neighbour = block("neighbour", box(-5, 10, 20, 11), 5)
    flight, _ = planned([HOUSE], [neighbour])
    points, normals = flight.samples.points + 0.05 * flight.samples.normals, flight.samples.normals
    both = np.concatenate([HOUSE.proxy.triangles, neighbour.proxy.triangles])
    counts = checks.view_counts(route_of(flight), (points, normals), both, 40)
    unhidden = checks.view_counts(route_of(flight), (points, normals), HOUSE.proxy.triangles, 40)
    assert np.abs(counts - flight.views).mean() < min(0.1, np.abs(unhidden - flight.views).mean() / 2)
    assert (counts >= 3).mean() == pytest.approx(flight.is_covered.mean(), abs=0.02)


def test_a_party_wall_is_not_sampled():
    flight, _ = planned([HOUSE], [block("next door", box(12, 0, 20, 8), 9)])
    assert not (flight.samples.normals[:, 0] > 0.9).any()
    assert (flight.samples.normals[:, 0] < -0.9).any()


def test_a_lone_shed_gets_its_photos_and_a_budget_is_kept():
    assert planned([block("shed", box(0, 0, 2, 2), 2)], views=ViewOptions())[0].is_covered.mean() > 0.9
    assert planned([HOUSE], views=ViewOptions(distance=20, max_photos=7))[0].photos.sum() == 7


def test_unknown_surface_is_an_obstacle():
    flight, _ = planned([HOUSE], surface=lambda x, y: np.where(x > 15, np.nan, 0), take_off=(-20, 0))
    unknown = surface_of(prism(box(18, -100, 100, 100), 0, LOW.unknown_height))
    assert checks.least_distance(flight.waypoints, unknown.triangles) >= 4
    assert 0 < flight.unknown_share < 1
    assert flight.waypoints[:, 2].min() < 15
    assert planned([HOUSE])[0].unknown_share == 0


@pytest.mark.parametrize(
    ("take_off", "cause"),
    [((14, 4), "A building stands .* nearest open ground"), ((-18, 0), "Something 12 m high"), ((-28, 0), "a crown")],
)
def test_a_take_off_without_a_free_climb_is_refused(take_off, cause):
    with pytest.raises(InputError, match=cause):
        planned([HOUSE], surface=lambda x, y: 12.0 * (np.hypot(x + 28, y) < 8), take_off=take_off)


def test_limits_that_leave_no_flight_are_named():
    with pytest.raises(InputError, match="above the ceiling"):
        planned([HOUSE], surface=lambda x, y: x * np.nan, safety=SafetyOptions(ceiling=25))
    with pytest.raises(BuildingError, match="No safe position"):
        planned([HOUSE], safety=SafetyOptions(floor=60))


def test_a_pair_is_best_at_a_moderate_angle():
    tiny, moderate, wide = pair_quality(np.radians([2, 22, 80]), 1, 1)
    assert tiny < 0.01 and moderate > 0.9 and wide < 0.01


def test_the_tour_is_close_to_the_shortest():
    orders = np.pad(list(permutations(range(1, 8))), ((0, 0), (1, 1)))
    for points in np.random.default_rng(0).random((10, 8, 3)):
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        tour = short_tour(distances)
        assert sorted(tour) == [0, *range(8)] and tour[0] == tour[-1] == 0
        assert distances[tour[:-1], tour[1:]].sum() <= 1.05 * distances[orders[:, :-1], orders[:, 1:]].sum(axis=1).min()
