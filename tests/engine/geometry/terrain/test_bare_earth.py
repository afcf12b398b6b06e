"""The terrain under clouds with buildings, slopes and mismatches."""

import numpy as np
import pytest

from sam_recon.geometry.terrain.bare_earth import bare_earth, strays

ORIGIN = np.array([187_400.0, 319_600.0, 70.0])
TERRAINS = {
    "flat": lambda x, y: 0 * x,
    "steep": lambda x, y: 0.3 * x + 0.1 * y,
    "hill": lambda x, y: 10 * np.exp(-(x**2 + y**2) / 60**2),
}
BLOCKS = ((-40, -40, 20, 20, 4), (20, 30, 6, 5, 3), (45, -30, 8, 8, 30), (74, 60, 7, 7, 6))  # x, y, half sides, height


def town(terrain, count):
    """Points, and how far each lies above the terrain. One block reaches the edge."""
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-80, 80, (2, count))
    above = np.zeros(count)
    for east, north, long, wide, height in BLOCKS:
        above[(abs(x - east) < long) & (abs(y - north) < wide)] = height
    return np.column_stack([x, y, TERRAINS[terrain](x, y) + above + rng.normal(0, 0.05, count)]) + ORIGIN, above


@pytest.mark.parametrize("count", [3000, 20_000])
@pytest.mark.parametrize("terrain", TERRAINS)
def test_roofs_stand_above_the_terrain_and_the_ground_lies_on_it(terrain, count):
    points, above = town(terrain, count)
    heights = points[:, 2] - bare_earth(points).at(points)
    assert np.mean(abs(heights[above == 0]) < 0.4) > 0.97
    assert np.mean(heights[above > 0] > 2) > 0.98


def test_points_far_under_the_ground_leave_no_pits():
    points, above = town("flat", 5000)
    sunk = points[above == 0][:40] - [0.3, 0.3, 6]
    assert abs(bare_earth(np.vstack([points, sunk])).at(sunk) - ORIGIN[2]).max() < 0.5


def test_strays_are_the_lone_points_and_not_the_sparse_ones():
    points, _ = town("flat", 3000)
    found = strays(np.vstack([points, ORIGIN + np.array([[0, 0, 40], [0, 0, -25]])]))
    assert found[-2:].all()
    assert found[:-2].mean() < 0.005


@pytest.mark.parametrize("count", [1, 2, 20])
def test_points_on_a_line_give_their_own_height(count):
    points = ORIGIN + np.outer(np.arange(count), [3.0, 0, 0])
    assert bare_earth(points).at(points + np.array([0, 5, 0])) == pytest.approx(ORIGIN[2])
